import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { SimulatedKey } from '../../native-bridge/hardware/simulated-key.ts';
import { startCli } from '../../support/cli.ts';
import { need, root } from '../../support/needs.ts';
import { scratch } from '../../support/scratch.ts';
import {
  choose,
  click,
  enrollVirtualFinger,
  goTo,
  panel,
  pressFinger,
  rowsOf,
  untilReady,
  watchErrors,
} from '../../support/window.ts';

const CHROMIUM = '/usr/bin/chromium';

test('a browser shows the same bench, downloads an export, and opens a simulated FIDO2 key with its PIN', async (context) => {
  need(context, existsSync(CHROMIUM), 'Chromium is not installed');
  const data = scratch();
  const key = join(scratch(), 'key.json');
  writeFileSync(key, JSON.stringify({ templates: [{ id: 'aa', name: 'Work' }] }));
  const preload = pathToFileURL(join(root, 'test/native-bridge/hardware/simulated-key-preload.ts'));
  const env = { ...process.env, RIDGEBENCH_DATA: data, NODE_OPTIONS: `--import=${preload}`, SIMULATED_KEY: key };
  const server = startCli(['serve'], { env });
  onTestFinished(() => server.child.kill() && server.ended);
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  watchErrors(page);
  await expect.poll(() => server.seen.stdout).toMatch(/\n/);
  await page.goto(server.seen.stdout.trim());
  await untilReady(page);

  await enrollVirtualFinger(page, 'Ann');
  await choose(page, 'Identify');
  expect(await pressFinger(page)).toContain('Match: Ann');
  await page.keyboard.press('Alt+4');
  await click(page, 'Export all…');
  const [download] = await Promise.all([page.waitForEvent('download'), click(page.getByRole('dialog'), 'Export')]);
  expect(Object.keys(unzipSync(readFileSync(await download.path())))).toContain('manifest.csv');

  await goTo(page, 'Trace');
  const [saved] = await Promise.all([page.waitForEvent('download'), click(page, 'Save…')]);
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), click(page, 'Compare with…')]);
  await chooser.setFiles(await saved.path());
  await page.getByText('The traces agree').waitFor();

  const { pin } = new SimulatedKey();
  async function listWithPin(typed) {
    await goTo(page, 'Unit');
    await page.getByRole('radio', { name: 'hid:1050:0402' }).check();
    await page.getByLabel('PIN', { exact: true }).fill(typed);
    await click(page, 'Open unit');
    await page.getByText('A sensor and three adapters').waitFor();
    await panel(page, 'Running now').getByText('FIDO2 key enrolls').waitFor();
    await goTo(page, 'Templates');
    await click(page, 'List templates');
  }
  await listWithPin('0000');
  await page.getByText('The PIN is wrong').waitFor();
  await listWithPin(pin);
  await expect.poll(() => rowsOf(page)).toEqual([expect.stringContaining('Work')]);
  expect(JSON.parse(readFileSync(key, 'utf8')).wrongPins).toBe(1);
  expect(
    readFileSync(join(data, 'settings.json'), 'utf8') + (await page.evaluate('JSON.stringify(localStorage)')),
  ).not.toContain(pin);

  server.child.kill();
  await page.getByText('The connection to the bench is lost').first().waitFor();
});
