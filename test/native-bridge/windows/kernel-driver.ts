import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { runWine, spawnUnderWine } from '../../../native-bridge/windows/wine.ts';
import { buildNative, needRunner } from '../../support/native.ts';
import { birOf, print } from '../../support/prints.ts';
import { scratch } from '../../support/scratch.ts';

/** Each test file has a process, and so a driver, of its own. */
const NAME = `RidgebenchTest${process.pid}`;
export const SAMPLE = birOf(print(1, 1));
export const device = (kind) => `wbdi:\\\\.\\${NAME}${kind}`;

export const windows = (...args) => once(runWine(args), 'exit');

/** Runs a module under Wine, and gives the first thing that it prints. */
export async function runModule(source) {
  const module = join(scratch(), 'module.mjs');
  writeFileSync(module, source);
  const child = await spawnUnderWine(module, {});
  onTestFinished(() => void child.kill('SIGKILL'));
  return String((await once(child.stdout, 'data'))[0]);
}

export async function startDriver(context) {
  needRunner(context, 'dll');
  const source = readFileSync(new URL('driver.c', import.meta.url), 'utf8');
  const driver = await buildNative(context, 'driver.sys', {
    source: `#define NAME "${NAME}"\n#define SAMPLE ${SAMPLE.join()}\n${source}`,
    args: ['-nostdlib', '-Wl,--subsystem,native,--entry,DriverEntry', '-lntoskrnl'],
  });
  await windows('sc', 'create', NAME, 'type=', 'kernel', 'binPath=', `Z:${driver}`);
  onTestFinished(() => windows('sc', 'delete', NAME));
  await windows('sc', 'start', NAME);
}
