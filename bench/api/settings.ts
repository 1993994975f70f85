import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { makeFolder, writeFileSafely } from '../../system/files/write.ts';
import { DATA_FOLDER } from '../../unit/protocol/options.ts';
import { path } from './method.ts';
import { reading } from './reading.ts';

export const unitChoice = z
  .object({
    sensor: path,
    driver: path,
    trust: path,
    ...reading.shape,
    db: path,
    package: path,
    configuration: z.int().min(0).max(999),
    sensorMode: z.enum(['basic', 'advanced']),
    adapter: path,
    sensorAdapter: path,
    engineAdapter: path,
    storageAdapter: path,
    threshold: z.number().min(0).max(1000),
    hash: z.enum(['sha1', 'sha256']),
    deadline: z.number().min(0),
  })
  .partial();

/** A unit's options as the window keeps them: never with a PIN. */
export type UnitChoice = z.output<typeof unitChoice>;

const schema = z.object({
  version: z.literal(1).catch(1),
  unit: unitChoice.catch({}),
  recentDatabases: z.array(path).catch([]),
  recentAdapters: z.array(path).catch([]),
  /** Of the file dialogs, the latest first. */
  lastFolders: z.array(z.object({ dialog: z.string(), folder: path })).catch([]),
});

export type Settings = z.output<typeof schema>;

export const SETTINGS_FILE = join(DATA_FOLDER, 'settings.json');

/** A missing or damaged file gives the defaults. */
export function loadSettings(): Settings {
  try {
    return schema.parse(JSON.parse(readFileSync(SETTINGS_FILE, 'utf8')));
  } catch {
    return schema.parse({});
  }
}

const listeners: (() => void)[] = [];

export const onSettingsSaved = (listener: () => void): void => void listeners.push(listener);

export function saveSettings(settings: Settings): void {
  makeFolder(DATA_FOLDER);
  writeFileSafely({ path: SETTINGS_FILE, force: true }, JSON.stringify(settings, null, 2));
  for (const listener of listeners) listener();
}
