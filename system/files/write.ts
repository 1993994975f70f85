// The one rule for every output. It never replaces a database, its side files or an input of the same run. It replaces an
// earlier output of its own kind, and anything else only by force.
import { randomBytes } from 'node:crypto';
import {
  appendFileSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../winbio/errors.ts';
import { codeOf, namingFile } from './file-error.ts';
import type { OutputKind } from './output-kinds.ts';
import { onceReleased } from './retry.ts';
import { databaseAt, inputAt, realPath, type Spared } from './spared.ts';
import { startOf } from './start.ts';

/** Fingerprints are personal data, so only their owner may read them. */
export const OWNER_ONLY = { file: 0o600, folder: 0o700 };

/** A command gets one from `outputOption`, and a screen from `chosenOutput`. */
export interface Output extends Spared {
  path: string;
  kind?: OutputKind;
  /** False where there is no way to force it. */
  force?: boolean;
}

/** The file appears whole or not at all. */
export function writeFileSafely(output: Output, bytes: Uint8Array | string): void {
  namingFile('write', output.path, () => {
    if (isStream(output)) return writeFileSync(output.path, bytes);
    const partial = partialIn(dirname(targetFile(output)));
    try {
      writeFileSync(partial, bytes, { mode: OWNER_ONLY.file, flag: 'wx', flush: true });
      putInPlace(partial, output);
    } finally {
      remove(partial);
    }
  });
}

const appendable = new Set<string>();

/** For a log, which grows only out of nothing or out of one of its kind. No flag forces it. */
export function appendFileSafely(output: Output, text: string): void {
  namingFile('write', output.path, () => {
    if (!appendable.has(output.path) && !isStream(output)) targetFile({ ...output, force: false });
    appendable.add(output.path);
    appendFileSync(output.path, text, { mode: OWNER_ONLY.file });
  });
}

/** Throws what `writeFileSafely` would, so that nobody is asked for a touch that cannot be saved. */
export function checkWritable(output: Output): void {
  namingFile('write', output.path, () => isStream(output) || statSync(dirname(targetFile(output))));
}

/** Results may go to a terminal or a pipe, as in `--trace /dev/stderr`. */
function isStream({ path, kind }: Output): boolean {
  const found = kind && statSync(path, { throwIfNoEntry: false });
  return Boolean(found && (found.isCharacterDevice() || found.isFIFO()));
}

/** Applies the rule, and says where the bytes will go: a link is followed. */
export function targetFile(output: Output): string {
  const { path, kind, force } = output;
  refuseDatabase(output);
  if (!lstatSync(path, { throwIfNoEntry: false })) return path;
  const found = statSync(path, { throwIfNoEntry: false });
  if (found && !found.isFile())
    throw new InputError(found.isDirectory() ? 'it is a folder' : 'it is not a regular file');
  // A run that had nothing to write leaves an empty file, and so does mktemp.
  const isEarlier = kind && found && (found.size === 0 || kind.start.test(startOf(path) ?? ''));
  // An earlier result that was kept among the prints is not one of them.
  const input = inputAt(path, output, { within: !isEarlier });
  if (input) throw new InputError(`it is an input of this run (${input}), and is never replaced. Choose another name`);
  if (!isEarlier && !force) throw existsAlready(output);
  return found ? realPath(path) : path;
}

export function refuseDatabase(output: Output): void {
  const reason = databaseAt(output.path, output);
  if (reason) throw new InputError(`${reason}, and is never replaced. Choose another name`);
}

const existsAlready = ({ kind, force }: Output): InputError =>
  new InputError(
    `it exists already${kind ? `, and is not ${kind.name}` : ''}. Choose another name${force === false ? '' : ', or replace it with --force'}`,
  );

/** The rule is applied again, as the name may have been taken meanwhile. The caller deletes `partial` afterwards. */
export function putInPlace(partial: string, output: Output): void {
  const target = targetFile(output);
  if (lstatSync(target, { throwIfNoEntry: false })) {
    rename(partial, target);
    return;
  }
  try {
    // Unlike a rename, a link fails if the name is taken in this very moment.
    linkSync(partial, target);
  } catch {
    // FAT and some network shares have no links.
    rename(partial, targetFile(output));
  }
}

export const rename = (from: string, to: string): void => onceReleased(() => renameSync(from, to));

export const remove = (path: string): void => onceReleased(() => rmSync(path, { recursive: true, force: true }));

/** Asked to create a drive's root, Windows fails although it is there. */
export function makeFolder(path: string): void {
  if (!existsSync(path) || !statSync(path).isDirectory()) mkdirSync(path, { recursive: true, mode: OWNER_ONLY.folder });
}

/** A hidden name to build something under, on the same disk as its final one. */
export const partialIn = (folder: string): string =>
  join(folder, `.ridgebench-${process.pid}-${randomBytes(4).toString('hex')}.partial`);

/** Deletes what a killed process left half-written. */
export function sweepPartials(folder: string): void {
  for (const name of readdirSync(folder)) {
    const pid = /^\.ridgebench-(\d+)-[\da-f]{8}\.partial$/.exec(name)?.[1];
    if (pid && !isRunning(Number(pid))) remove(join(folder, name));
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}
