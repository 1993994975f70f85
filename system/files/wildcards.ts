// cmd.exe and PowerShell pass `*` and `?` on as they are.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../winbio/errors.ts';
import { byName } from './folder.ts';

/** The `?` of a Windows long path is none. */
export const hasWildcards = (path: string): boolean => /[*?]/.test(path.replace(/^\\\\\?\\/, '')) && !existsSync(path);

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort(byName);
  } catch {
    return [];
  }
}

/** What the wildcards match, in any letter case. A path that has none, or that exists as it is, stands for itself. */
export function matching(path: string): string[] {
  if (!hasWildcards(path)) return [path];
  const last = basename(path);
  const source = last.replace(/\*+|\W/g, (sign) => (sign[0] === '*' ? '.*' : sign === '?' ? '.' : `\\${sign}`));
  const pattern = new RegExp(`^${last.startsWith('.') ? '' : '(?!\\.)'}${source}$`, 'is');
  return matching(dirname(path)).flatMap((folder) =>
    namesIn(folder)
      .filter((name) => pattern.test(name))
      .map((name) => join(folder, name)),
  );
}

export function matchingFiles(path: string): string[] {
  if (!hasWildcards(path)) return [path];
  const files = matching(path).filter((found) => statSync(found, { throwIfNoEntry: false })?.isFile());
  if (files.length === 0) throw new InputError(`No file matches ${path}.`);
  return files;
}

/** For a command that takes one file or folder. */
export function onlyMatch(path: string): string {
  const found = matching(path);
  if (found.length === 1) return found[0];
  throw new InputError(
    found.length ? `${path} matches ${found.length} names, from ${found[0]} on. Give one.` : `Nothing matches ${path}.`,
  );
}
