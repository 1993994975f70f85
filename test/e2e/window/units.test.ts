import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readImage } from '../../../formats/image.ts';
import { recording } from '../../native-bridge/hardware/replay.ts';
import { changedAdapter, exampleAdapter } from '../../support/native.ts';
import { root } from '../../support/needs.ts';
import { examplePackage, STAND_IN } from '../../support/package.ts';
import { scratch } from '../../support/scratch.ts';
import {
  answerDialogs,
  choose,
  click,
  drop,
  enrollVirtualFinger,
  expectAccessible,
  goTo,
  openWindow,
  panel,
  pressFinger,
  rowsOf,
  untilReady,
  useMenu,
} from '../../support/window.ts';

async function openUnit(page, model) {
  await click(page, 'Open unit');
  await panel(page, 'Running now').getByText(model).waitFor();
}

async function openSensor(page, name, model = name) {
  await goTo(page, 'Unit');
  await page.getByRole('radio', { name }).check();
  await openUnit(page, model);
}

async function capture(page) {
  await goTo(page, 'Bench');
  await choose(page, 'Capture');
  await click(page, 'Start capture');
  await panel(page, 'Result').getByText('Captured').waitFor();
}

test('a recorded USB sensor gives its picture with no pixel different', async (context) => {
  const { wrapper, folder } = recording(context, 'uareu-4500');
  const { page } = await openWindow(context, { wrapper });
  await openSensor(page, 'U.are.U');
  await capture(page);
  await panel(page, 'Sensor').getByText('If you know better, set it on the Unit screen.').waitFor();
  const shown = await panel(page, 'Print')
    .locator('canvas')
    .evaluate((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((_, index) => index % 4 === 0).join();
    });
  expect(shown === readImage(readFileSync(join(folder, 'capture.png'))).pixels.join()).toBe(true);
});

test("a sensor vanishes and returns as it is plugged, and captures through a vendor's driver", async (context) => {
  const { device, sysPath, traffic } = recording(context, 'elan-0c26');
  const host = [process.execPath, join(import.meta.dirname, 'plug-host.ts'), device, sysPath, traffic];
  const { app, page } = await openWindow(context, {
    wrapper: ['umockdev-wrapper', ...host],
    env: { TMPDIR: scratch() },
  });
  await goTo(page, 'Unit');
  const listed = page.getByRole('radio', { name: 'usb:04f3:0c26' });
  await listed.waitFor();
  for (const state of ['detached', 'visible']) {
    app.process().kill('SIGUSR2');
    await listed.waitFor({ state });
  }
  await page.getByLabel('Driver module', { exact: true }).fill(join(root, 'examples/driver/my-sensor.mjs'));
  await openUnit(page, 'My sensor');
  await capture(page);
  expect(await panel(page, 'Print').innerText()).toContain('216 ×');
});

test('a chip is erased only after a confirmation, and enrolls with its own reject details', async (context) => {
  const { page } = await openWindow(context, { wrapper: recording(context, 'synaptics-00bd').wrapper });
  await openSensor(page, 'Synaptics');
  await goTo(page, 'Templates');
  await click(page, 'Erase the chip…');
  const dialog = page.getByRole('dialog');
  expect(await dialog.getByRole('button', { name: 'Erase' }).isDisabled()).toBe(true);
  await dialog.getByLabel('I understand').check();
  await click(dialog, 'Erase');
  await page.getByText('Erased every template').waitFor();

  await goTo(page, 'Bench');
  await page.getByLabel('Identity').fill('FP1-00000000-0-00000000-nobody');
  await page.getByLabel('Finger', { exact: true }).selectOption('right-thumb');
  await click(page, 'Start enroll');
  await page.getByText('8 samples accepted, 1 rejected').waitFor();
  await click(page, 'Commit');
  await page.getByText('Enrolled:').waitFor();
});

test('an adapter that crashes is named with its call, and its fixed build reloads in one click', async (context) => {
  const source =
    'static HRESULT Crash(void *pipeline) { puts("<b>attaching</b>"); fflush(stdout); int *volatile nowhere = 0; return *nowhere; }';
  const library = join(scratch(), 'my & engine.so');
  copyFileSync(await changedAdapter(context, 'engine', { source, change: 'table.Attach = (void *)Crash;' }), library);
  const fixed = await exampleAdapter(context, 'engine');
  const { app, page } = await openWindow(context);
  await answerDialogs(app, library);
  await useMenu(app, 'load-adapter');
  const banner = page.getByRole('alert');
  await banner.getByText('The engine adapter crashed (SIGSEGV) in EngineAdapterAttach.').waitFor();
  await click(banner, 'Show the trace');
  await page.getByRole('row', { selected: true }).getByText('EngineAdapterAttach').waitFor();
  await expect.poll(async () => (await rowsOf(page)).at(-1)).toContain('<b>attaching</b>');
  await expectAccessible(page);

  copyFileSync(fixed, library);
  await banner.getByText('my & engine.so has changed since it was loaded.').waitFor();
  await click(banner, 'Reload');
  await untilReady(page);
  await goTo(page, 'Bench');
  await enrollVirtualFinger(page, 'Ann');
  await choose(page, 'Identify');
  expect(await pressFinger(page)).toContain('Match: Ann');
  expect(await page.getByRole('banner').innerText()).toMatch(/Engine\s+my & engine.so/);

  const recent = (id) =>
    app.evaluate(
      ({ Menu }, id) =>
        Menu.getApplicationMenu()
          .getMenuItemById(id)
          .submenu.items.map(({ label }) => label),
      id,
    );
  expect(await recent('recent-adapter')).toEqual([library.replace('&', '&&')]);
  await answerDialogs(app, library);
  await useMenu(app, 'open-database');
  await banner.getByText(/not a Ridgebench database|not a database/).waitFor();
  expect(readFileSync(library).equals(readFileSync(fixed))).toBe(true);
  await app.evaluate(({ Menu }) => Menu.getApplicationMenu().getMenuItemById('recent-db').submenu.items[0].click());
  await untilReady(page);
});

test('a dropped package says what it lacks, runs behind its stand-in, and is recorded and replayed', async (context) => {
  const folder = await examplePackage(context);
  const { app, page } = await openWindow(context);
  await goTo(page, 'Unit');
  await drop(page, folder);
  await expect.poll(() => page.getByLabel('Your package', { exact: true }).inputValue()).toBe(folder);
  await click(page, 'Open unit');
  await page.getByText('IOCTL 0x220000 was refused').first().waitFor();
  await drop(page, STAND_IN);
  await openUnit(page, 'example.inf, configuration 0');
  await expectAccessible(page);

  const recorded = join(scratch(), 'recording.jsonl');
  await answerDialogs(app, recorded);
  await click(page, 'Restart and record…');
  await page.getByRole('button', { name: 'Stop recording' }).waitFor();
  await goTo(page, 'Bench');
  await choose(page, 'Identify');
  expect(await pressFinger(page)).toContain('WINBIO_E_UNKNOWN_ID');
  expect(await panel(page, 'Print').innerText()).toContain('288 ×');

  await goTo(page, 'Unit');
  await page.getByRole('radio', { name: 'Recording' }).check();
  await page.getByLabel('Recorded file', { exact: true }).fill(recorded);
  await click(page, 'Open unit');
  await page.getByRole('button', { name: 'Stop recording' }).waitFor({ state: 'detached' });
  await untilReady(page);
  await capture(page);
  expect(await panel(page, 'Print').innerText()).toContain('288 ×');
});
