import { spawnSync } from 'node:child_process';
import { existsSync, statSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Skips the test with its reason. In CI nothing may be missing, so there it fails. */
export function need(context, present, reason) {
  if (present) return;
  if (process.env.CI) throw new Error(`Cannot skip in CI: ${reason}`);
  context.skip(reason);
}

/** The path of a file or folder in ../shared. */
export function needShared(context, path) {
  const full = fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
  need(context, existsSync(full), `../shared/${path} is absent`);
  return full;
}

/** Makes a symbolic link and gives its path. Windows lets only some users do that. */
export function link(context, target, path) {
  try {
    symlinkSync(target, path, statSync(target, { throwIfNoEntry: false })?.isDirectory() ? 'junction' : 'file');
  } catch (error) {
    need(context, error.code !== 'EPERM', 'this user may not make symbolic links');
    throw error;
  }
  return path;
}

export function needCommand(context, command) {
  need(context, spawnSync('sh', ['-c', 'command -v "$0"', command]).status === 0, `${command} is not installed`);
}
