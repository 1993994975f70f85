import { existsSync, statSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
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

/** `what` is the thing that Windows lacks, such as `signals`. */
export const needPosix = (context, what) => need(context, process.platform !== 'win32', `it needs POSIX ${what}`);

/** On Windows any other name is a POSIX tool, or a stranger: its own `convert` reformats a disk. */
const ON_WINDOWS_TOO = /^(git|x86_64-w64-mingw32-.*)$/;

export function needCommand(context, command) {
  if (!ON_WINDOWS_TOO.test(command)) needPosix(context, `tools, here ${command}`);
  const file = process.platform === 'win32' ? `${command}.exe` : command;
  const isInstalled = process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, file)));
  need(context, isInstalled, `${command} is not installed`);
}
