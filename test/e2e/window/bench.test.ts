import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Captures } from '../../../database/captures.ts';
import { Connection } from '../../../database/connection.ts';
import { readImage } from '../../../formats/image.ts';
import { scratch } from '../../support/scratch.ts';
import {
  answerDialogs,
  choose,
  click,
  enrollVirtualFinger,
  expectAccessible,
  openWindow,
  panel,
  pressFinger,
  untilReady,
  useMenu,
} from '../../support/window.ts';

async function dragFinger(page, shareOfPad) {
  const { x, y, width, height } = await page.getByRole('application', { name: 'Finger over the sensor' }).boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width * (0.5 + shareOfPad), y + height / 2, { steps: 3 });
  await page.mouse.up();
}

test('a newcomer enrolls, has a sample rejected, identifies, verifies and exports, and all is there after a restart', async (context) => {
  const { app, page, data } = await openWindow(context);
  await page.getByText('Your first match').waitFor();
  await expectAccessible(page);

  await dragFinger(page, -0.43);
  expect(await pressFinger(page)).toMatch(/Move it right.*WINBIO_FP_TOO_LEFT/s);
  await page.getByText('0 samples accepted, 1 rejected').waitFor();
  await expectAccessible(page);
  await click(page, 'Discard');
  await click(page, 'Centre the finger');
  await enrollVirtualFinger(page, 'Zoë');

  await click(page, 'Now identify this finger');
  await page.getByLabel('Angle').fill('40');
  expect(await pressFinger(page)).toMatch(/Match: Zoë, right index.*reaches threshold/s);
  expect(await panel(page, 'Print').locator('polyline').count()).toBeGreaterThan(5);
  await expectAccessible(page);

  const out = join(scratch(), 'touch.bir');
  await answerDialogs(app, out);
  await click(page, 'Export this capture');
  await click(page.getByRole('dialog'), 'Export');
  await page.getByText(`Saved ${out}`).waitFor();
  const db = new Connection(join(data, 'ridgebench.db'));
  const history = new Captures(db);
  expect(readFileSync(out).equals(history.bir(history.list().at(-1).id))).toBe(true);
  db.close();
  expect(readImage(readFileSync(out))).toMatchObject({ width: 288, height: 352 });

  await page.getByLabel('Secure identify').check();
  await page.getByLabel('Key (hex)').fill('not hex');
  expect(await pressFinger(page)).toContain('The key must be bytes in hexadecimal');
  await page.getByLabel('Key (hex)').fill('');
  expect(await pressFinger(page)).toContain('Match: Zoë');
  expect(await panel(page, 'Operation').innerText()).toMatch(/Authorization\s+[0-9a-f]{64}/);

  await choose(page, 'Verify');
  expect(await pressFinger(page)).toContain('Match: Zoë');
  await page.getByLabel('Threshold').fill('70');
  await expect.poll(() => readFileSync(join(data, 'settings.json'), 'utf8')).toContain('"threshold": 70');
  await choose(page, '2');
  expect(await pressFinger(page)).toMatch(/WINBIO_E_NO_MATCH.*misses threshold 70/s);
  await panel(page, 'Recent touches').getByRole('button', { name: 'Match: Zoë' }).first().click();
  await page.getByText('Matching template').waitFor();

  const bounds = { x: 20, y: 30, width: 1100, height: 720 };
  await app.evaluate(({ BrowserWindow }, bounds) => BrowserWindow.getAllWindows()[0].setBounds(bounds), bounds);
  await expect.poll(() => page.evaluate('innerWidth')).toBe(1100);
  await app.close();

  const again = await openWindow(context, { data });
  expect(await again.page.evaluate('innerWidth')).toBe(1100);
  await choose(again.page, 'Identify');
  expect(await pressFinger(again.page)).toMatch(/Match: Zoë.*threshold 70/s);
});

test('the keyboard enrolls, the viewer shows pixels and stages, and the sensor misbehaves on demand', async (context) => {
  const { app, page } = await openWindow(context);
  const result = panel(page, 'Result');
  const hasFocus = (name) => page.evaluate((name) => document.activeElement.textContent === name, name);
  await page.getByRole('application', { name: 'Finger over the sensor' }).focus();
  for (let step = 1; !(await result.innerText()).includes('S_OK'); step++) {
    await page.keyboard.press('Space');
    await page.locator(`[data-step="${step}"]`).waitFor();
  }
  expect(await hasFocus('Commit')).toBe(true);
  await page.keyboard.press('Enter');
  await expect.poll(() => hasFocus('Now identify this finger')).toBe(true);

  const print = panel(page, 'Print');
  const viewer = print.getByRole('application');
  await viewer.press('1');
  await print.getByText('100%').waitFor();
  const [, x, y, grey] = /(\d+), (\d+): grey (\d+)/.exec(await print.innerText()).map(Number);
  const drawn = (canvas, [x, y]) => canvas.getContext('2d').getImageData(x, y, 1, 1).data[0];
  expect(await viewer.locator('canvas').evaluate(drawn, [x, y])).toBe(grey);
  await viewer.press('ArrowRight');
  await print.getByText(`${x + 32}, ${y}: grey`).waitFor();
  await viewer.press('+');
  await print.getByText('150%').waitFor();
  await print.getByRole('img', { name: /Histogram: grey levels from \d+ to \d+/ }).waitFor();
  for (const layer of ['Mask', 'Orientation', 'Quality', 'Ridges']) await click(print, layer);
  expect(await viewer.locator('canvas').count()).toBe(4);
  expect(await viewer.locator('.orientation').getAttribute('d')).toMatch(/^M/);

  await useMenu(app, 'start-identify');
  await untilReady(page, /Identify: waiting for a finger/);
  await page.keyboard.press('Escape');
  await untilReady(page);

  const misbehaviour = page.getByLabel('Sensor misbehaviour');
  for (const [name, said] of [
    ['too-fast', /Swipe more slowly.*WINBIO_FP_TOO_FAST/s],
    ['uncalibrated', /Match: Alice/],
    ['short-reply', /too few for WINBIO_CAPTURE_DATA/],
    ['unplugged', /unplugged.*ERROR_DEVICE_NOT_CONNECTED/s],
  ]) {
    await misbehaviour.selectOption(name);
    expect(await pressFinger(page)).toMatch(said);
  }
  await click(page, 'Show it in the trace');
  await panel(page, 'Details').getByText('The virtual sensor is unplugged.').waitFor();
});
