// What no output replaces, whatever the flags and by whatever link or spelling.
import { type BigIntStats, lstatSync, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { startOf } from './start.ts';

/** "RDGB" in the file's header tells our databases from other SQLite files. */
export const APPLICATION_ID = 0x52444742;
const APPLICATION_ID_OFFSET = 68;

/** SQLite's journals, the copy from before a migration, the virtual chip's folder, and the file of a vendor's storage adapter. */
const SIDE_FILE = /(-journal|-wal|-shm|\.v\d+\.backup|\.chip|(\.[\da-f-]{36}){2}\.dat)$/i;
const MAX_LINKS = 40;

export interface Spared {
  /** They need not exist yet. A sound database is recognised without being listed. */
  databases?: string[];
  /** The files and folders that the run reads. */
  inputs?: string[];
}

/** The path without links and short names, also where its last parts do not exist yet. */
export function realPath(path: string, links = 0): string {
  try {
    return realpathSync.native(path);
  } catch {
    const folder = dirname(path);
    if (folder === path) return resolve(path);
    const real = join(realPath(folder, links), basename(path));
    const isDangling = links < MAX_LINKS && quietly(() => lstatSync(real).isSymbolicLink());
    return isDangling ? realPath(resolve(dirname(real), readlinkSync(real)), links + 1) : real;
  }
}

function quietly<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

const statOf = (path: string): BigIntStats | undefined => quietly(() => statSync(path, { bigint: true }));

/** Equal for all names of one file. Some network shares give no file numbers. */
export function identityOf(path: string): string {
  const found = statOf(path);
  if (found?.ino) return `${found.dev}:${found.ino}`;
  return process.platform === 'linux' ? realPath(path) : realPath(path).toLowerCase();
}

function isOurDatabase(path: string): boolean {
  const start = quietly(() => startOf(path)) ?? '';
  const id = Buffer.from(start.slice(APPLICATION_ID_OFFSET, APPLICATION_ID_OFFSET + 4).padEnd(4), 'latin1');
  return start.startsWith('SQLite format 3\0') && id.readUInt32BE() === APPLICATION_ID;
}

/** Why the path belongs to a database, if it does. */
export function databaseAt(path: string, { databases = [] }: Spared): string | undefined {
  const listed = new Set(databases.map(identityOf));
  const isDatabase = (file: string): boolean => listed.has(identityOf(file)) || isOurDatabase(file);
  if (isDatabase(path)) return 'it is a Ridgebench database';
  const owner = [path, realPath(path)].map((name) => name.replace(SIDE_FILE, '')).find(isDatabase);
  return owner && `it belongs to the database ${owner}`;
}

/** The input that the path is. With `within`, also the folder that holds it or a link to it. */
export function inputAt(path: string, { inputs = [] }: Spared, { within }: { within: boolean }): string | undefined {
  const wanted = identityOf(path);
  const visited = new Set<string>();
  function holds(place: string): boolean {
    const identity = identityOf(place);
    if (identity === wanted) return true;
    if (!within || visited.has(identity)) return false;
    visited.add(identity);
    return (quietly(() => readdirSync(place)) ?? []).some((name) => holds(join(place, name)));
  }
  return inputs.find(holds);
}
