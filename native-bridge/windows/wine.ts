// Runs our modules as Windows programs on Linux: the Windows build of Node, under Wine.
import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, extname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { Fault, InputError } from '../../winbio/errors.ts';
import { FOLDER, hasRuntime, installRuntime, npmArguments, PACKAGES, windowsNode } from './runtime.ts';

const OWN_PREFIX = join(FOLDER, 'prefix');
export const WINE_PREFIX: string = process.env.WINEPREFIX || OWN_PREFIX;
const PREFIX_IS_READY = join(OWN_PREFIX, '.ridgebench');

const findWine = (): string | undefined =>
  ['wine', 'wine64']
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);

/** What has to be installed before a DLL can run here, if anything. */
export function missingForWine(): string | undefined {
  const missing = [
    !findWine() && 'Wine is not installed: on Debian or Ubuntu, run "sudo apt install wine wine64".',
    !hasRuntime() &&
      `The Windows Node runtime is not installed: run "ridgebench setup-wine", or "npm ${npmArguments().join(' ')}".`,
  ].filter(Boolean);
  return missing.length ? `A DLL or a wbdi: sensor needs Wine and Node for Windows. ${missing.join(' ')}` : undefined;
}

function environment(variables: Record<string, string> = {}): NodeJS.ProcessEnv {
  // Without a display no dialog can hold up a unit. Options that were meant for this Node may not suit that one.
  const { DISPLAY: _x11, WAYLAND_DISPLAY: _wayland, NODE_OPTIONS: _options, ...inherited } = process.env;
  return {
    WINEDEBUG: '-all',
    // No offer to fetch Mono or Gecko, no entries in the user's menus, and no debugger that keeps a crash alive.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe,winedbg.exe=d',
    ...inherited,
    ...variables,
    WINEPREFIX: WINE_PREFIX,
    // Wine decodes file names by the locale.
    LC_ALL: 'C.UTF-8',
    NODE_PATH: `Z:${PACKAGES}`,
    NODE_COMPILE_CACHE: `Z:${join(FOLDER, 'compiled')}`,
    // The user's own prefix may pass for Windows 7.
    NODE_SKIP_PLATFORM_CHECK: '1',
  };
}

/** Runs a Windows program. All that it prints comes on stdout, and the files that it makes are private. */
export const runWine = (
  args: string[],
  variables?: Record<string, string>,
): ChildProcessByStdio<null, Readable, Readable> =>
  spawn('/bin/sh', ['-c', 'umask 077; exec "$@" 2>&1', 'sh', findWine() ?? 'wine', ...args], {
    env: environment(variables),
    stdio: ['ignore', 'pipe', 'pipe'],
    // Wine ends a program at once on Ctrl-C, and it is for the parent to end things in order.
    detached: true,
  });

async function prepareWine(): Promise<void> {
  const missing = missingForWine();
  if (missing) throw new InputError(missing);
  if (process.env.WINEPREFIX || existsSync(PREFIX_IS_READY)) return;
  const winecfg = spawn(findWine() ?? 'wine', ['winecfg', '-v', 'win10'], { env: environment(), stdio: 'ignore' });
  const [status] = await once(winecfg, 'exit');
  if (status !== 0 || !existsSync(OWN_PREFIX))
    throw new Fault(`Wine could not make its prefix in ${OWN_PREFIX}. Is its 64-bit part, wine64, installed?`);
  writeFileSync(PREFIX_IS_READY, '');
}

export async function spawnUnderWine(
  module: string,
  variables: Record<string, string>,
): Promise<ReturnType<typeof runWine>> {
  await prepareWine();
  const preload = new URL(`./wine-preload${extname(import.meta.url)}`, import.meta.url);
  const args = ['--no-warnings', '--import', `file:///Z:${preload.pathname}`, `Z:${module}`];
  return runWine([windowsNode(), ...args], variables);
}

/** Fetches the Windows runtime, unless it is there, and makes the prefix. Gives the folder of both. */
export async function setUpWine(): Promise<string> {
  await installRuntime();
  await prepareWine();
  return FOLDER;
}
