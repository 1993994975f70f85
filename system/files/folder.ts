import { readdir, realpath, stat } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { messageOf } from '../../winbio/errors.ts';
import { fileError } from './file-error.ts';

/** A collection's plan. */
export const PLAN_FILE = 'collection.json';

export interface Labelled {
  /** The file's path within the folder, with forward slashes. */
  name: string;
  finger: string;
}

export interface Skipped {
  name: string;
  reason: string;
}

const collator = new Intl.Collator('en', { numeric: true });

/** 2 comes before 10, and the order never depends on the file system's. */
export const byName = (a: string, b: string): number => collator.compare(a, b) || Number(a > b) - Number(a < b);

const HIDDEN = /^(\.|__MACOSX$)/;

/** The files of a folder of `FINGER_IMPRESSION.ext` files, or of one subfolder a finger. None is opened. */
export async function listFolder(folder: string): Promise<{ files: Labelled[]; skipped: Skipped[] }> {
  const files: Labelled[] = [];
  const skipped: Skipped[] = [];
  const visited = new Set<string>();

  async function walk(within: string): Promise<void> {
    const path = await realpath(join(folder, within));
    if (visited.has(path)) return void skipped.push({ name: within, reason: 'It links to a folder already read.' });
    visited.add(path);
    for (const entry of (await readdir(path)).sort(byName)) {
      const name = posix.join(within, entry);
      const skip = (reason: string): void => void skipped.push({ name, reason });
      if (HIDDEN.test(entry)) skip('It is hidden.');
      else if (name !== PLAN_FILE)
        await take(name, skip).catch((error) => skip(messageOf(fileError('read', name, error))));
    }
  }

  async function take(name: string, skip: (reason: string) => void): Promise<void> {
    const found = await stat(join(folder, name));
    const finger = name.slice(0, Math.max(0, name.lastIndexOf(name.includes('/') ? '/' : '_')));
    if (found.isDirectory()) await walk(name);
    else if (!found.isFile()) skip('It is not a regular file.');
    else if (!finger) skip('Its name is not of the form FINGER_IMPRESSION.ext.');
    else files.push({ name, finger });
  }

  await walk('').catch((error) => {
    throw fileError('read', folder, error);
  });
  return { files, skipped };
}
