import { randomBytes } from 'node:crypto';
import {
  existsSync,
  linkSync,
  lstatSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../winbio/errors.ts';
import { codeOf, namingFile } from './file-error.ts';

/** Fingerprints are personal data, so only their owner may read them. */
export const OWNER_ONLY = { file: 0o600, folder: 0o700 };

export interface WriteOptions {
  overwrite?: boolean;
}

const EXISTS = 'it exists already. Choose another name, or replace it with --force';

/** The file appears whole or not at all. */
export function writeFileSafely(path: string, bytes: Uint8Array | string, options: WriteOptions = {}): void {
  namingFile('write', path, () => {
    const target = targetFile(path, options);
    const partial = partialIn(dirname(target));
    try {
      writeFileSync(partial, bytes, { mode: OWNER_ONLY.file, flag: 'wx', flush: true });
      putInPlace(partial, target, options);
    } finally {
      rmSync(partial, { force: true });
    }
  });
}

/** Throws what `writeFileSafely` would, so that nobody is asked for a touch that cannot be saved. */
export function checkWritable(path: string, options: WriteOptions = {}): void {
  namingFile('write', path, () => statSync(dirname(targetFile(path, options))));
}

/** Where the bytes will go: a link is followed, and anything but a file is refused. */
export function targetFile(path: string, { overwrite }: WriteOptions): string {
  if (!lstatSync(path, { throwIfNoEntry: false })) return path;
  const found = statSync(path, { throwIfNoEntry: false });
  if (found && !found.isFile())
    throw new InputError(found.isDirectory() ? 'it is a folder' : 'it is not a regular file');
  if (!overwrite) throw new InputError(EXISTS);
  return found ? realpathSync(path) : path;
}

/** A hidden name to build something under, on the same disk as its final one. */
export const partialIn = (folder: string): string =>
  join(folder, `.ridgebench-${process.pid}-${randomBytes(4).toString('hex')}.partial`);

/** Deletes what a killed process left half-written. */
export function sweepPartials(folder: string): void {
  for (const name of readdirSync(folder)) {
    const pid = /^\.ridgebench-(\d+)-[\da-f]{8}\.partial$/.exec(name)?.[1];
    if (pid && !isRunning(Number(pid))) rmSync(join(folder, name), { recursive: true, force: true });
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

/** The caller deletes `partial` afterwards. */
export function putInPlace(partial: string, path: string, { overwrite }: WriteOptions): void {
  if (overwrite) {
    renameSync(partial, path);
    return;
  }
  try {
    // Unlike a rename, a link fails if the name has been taken meanwhile.
    linkSync(partial, path);
  } catch (error) {
    if (codeOf(error) === 'EEXIST' || existsSync(path)) throw new InputError(EXISTS);
    // FAT and some network shares have no links.
    renameSync(partial, path);
  }
}
