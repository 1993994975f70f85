import type { Dirent } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { messageOf } from '../../winbio/errors.ts';
import { fileError } from './file-error.ts';
import { type Labelled, labelled, namingFor, type Rule, ruleFor } from './grouping.ts';

/** A collection's plan. */
export const PLAN_FILE = 'collection.json';

export type { Labelled };

export interface Skipped {
  name: string;
  reason: string;
}

const collator = new Intl.Collator('en', { numeric: true });

/** 2 comes before 10, and the order never depends on the file system's. */
export const byName = (a: string, b: string): number => collator.compare(a, b) || Number(a > b) - Number(a < b);

const HIDDEN = /^(\.|__MACOSX$)/;

export interface Listing {
  files: Labelled[];
  skipped: Skipped[];
  rule: Rule;
}

/** A folder's files, each with its finger. None is opened. `names` is the user's pattern. */
export async function listFolder(folder: string, names?: string, signal?: AbortSignal): Promise<Listing> {
  const paths: string[] = [];
  const skipped: Skipped[] = [];
  const visited = new Set<string>();

  async function walk(within: string): Promise<void> {
    const path = await realpath(join(folder, within));
    if (visited.has(path)) return void skipped.push({ name: within, reason: 'It links to a folder already read.' });
    visited.add(path);
    for (const entry of (await readdir(path, { withFileTypes: true })).sort((a, b) => byName(a.name, b.name))) {
      signal?.throwIfAborted();
      const name = posix.join(within, entry.name);
      const skip = (reason: string): void => void skipped.push({ name, reason });
      if (HIDDEN.test(entry.name)) skip('It is hidden.');
      else if (name !== PLAN_FILE)
        await take(name, entry, skip).catch((error) => skip(messageOf(fileError('read', name, error))));
    }
  }

  async function take(name: string, entry: Dirent, skip: (reason: string) => void): Promise<void> {
    const found = entry.isFile() ? entry : await stat(join(folder, name));
    if (found.isDirectory()) await walk(name);
    else if (found.isFile()) paths.push(name);
    else skip('It is not a regular file.');
  }

  await walk('').catch((error) => {
    throw fileError('read', folder, error);
  });
  signal?.throwIfAborted();
  const rule = ruleFor(paths, names);
  const files = labelled(paths, namingFor(rule));
  const named = new Set(files.map(({ name }) => name));
  const reason = `Its name is not of the form ${rule.names ?? 'FINGER_IMPRESSION.ext'}.`;
  for (const name of paths) if (!named.has(name)) skipped.push({ name, reason });
  return { files, skipped, rule };
}
