import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { FuseState, FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { recording } from '../native-bridge/hardware/replay.ts';
import { exampleAdapter, needRunner } from '../support/native.ts';
import { need, root } from '../support/needs.ts';
import { descendantsOf, isRunning } from '../support/processes.ts';
import { scratch } from '../support/scratch.ts';
import { choose, click, enrollVirtualFinger, panel, pressFinger, untilReady, watchErrors } from '../support/window.ts';

/** With the fuses set, only the page can be driven, through Chromium's own port. */
async function inApp(command, unit, work) {
  const data = scratch();
  writeFileSync(join(data, 'settings.json'), JSON.stringify({ unit }));
  const [program, ...args] = [...command, '--remote-debugging-port=0'];
  if (process.getuid() === 0) args.push('--no-sandbox');
  const app = spawn(program, args, { cwd: data, env: { ...process.env, RIDGEBENCH_DATA: data } });
  onTestFinished(() => void app.kill('SIGKILL'));
  let printed = '';
  app.stderr.on('data', (text) => {
    printed += text;
  });
  await expect.poll(() => printed).toMatch(/ws:\S+\n/);
  const [browser] = (await chromium.connectOverCDP(/ws:\S+/.exec(printed)[0])).contexts();
  const page = browser.pages()[0] ?? (await browser.waitForEvent('page'));
  watchErrors(page);
  await untilReady(page);
  await work(page);

  const children = descendantsOf(app.pid);
  app.kill();
  await once(app, 'exit');
  await expect.poll(() => children.filter(isRunning)).toEqual([]);
}

async function enrollAndIdentify(page) {
  await enrollVirtualFinger(page, 'Ann');
  await choose(page, 'Identify');
  expect(await pressFinger(page)).toMatch(/Ann/);
}

test('the packaged app works away from the checkout, also with USB and a DLL', {
  timeout: 600_000,
}, async (context) => {
  need(context, process.platform === 'linux' && process.env.DISPLAY, 'it needs Linux with a display');
  need(context, process.env.ELECTRON_OVERRIDE_DIST_PATH, 'ELECTRON_OVERRIDE_DIST_PATH is not set');
  needRunner(context, 'dll');
  const { wrapper } = recording(context, 'upek-tcs1s');
  await promisify(execFile)(process.execPath, ['scripts/run.js', 'package'], { cwd: root });
  const folder = scratch();
  cpSync(join(root, `out/Ridgebench-linux-${process.arch}`), folder, { recursive: true, verbatimSymlinks: true });
  const program = join(folder, 'ridgebench-app');
  const fuses = await getCurrentFuseWire(program);
  for (const fuse of ['RunAsNode', 'EnableNodeOptionsEnvironmentVariable', 'EnableNodeCliInspectArguments'])
    expect(fuses[FuseV1Options[fuse]], fuse).toBe(FuseState.DISABLE);

  await inApp([program], {}, enrollAndIdentify);
  await inApp([program], { sensorAdapter: await exampleAdapter(context, 'sensor', 'dll') }, enrollAndIdentify);
  await inApp([...wrapper, program], { sensor: 'usb:147e:2016' }, async (page) => {
    await choose(page, 'Capture');
    await click(page, 'Start capture');
    await panel(page, 'Print').getByText('192 × 270').waitFor();
  });
});
