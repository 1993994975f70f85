import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeImage } from '../../../formats/image.ts';
import { frames, pgm } from '../../study/measure/frames.ts';
import { root } from '../../support/needs.ts';
import { print } from '../../support/prints.ts';
import { scratch } from '../../support/scratch.ts';
import { click, drop, expectAccessible, goTo, openWindow, panel } from '../../support/window.ts';

test('a dropped folder is grouped, studied and regrouped, or measured, and an INF becomes the package', async (context) => {
  const { page } = await openWindow(context);
  const prints = scratch();
  for (const touch of [1, 2, 3]) {
    const folder = join(prints, `the_prints_of_monday_morning_${touch}`);
    mkdirSync(folder);
    for (const finger of [1, 2, 3, 4])
      writeFileSync(join(folder, `${finger}.png`), writeImage(print(finger, touch), 'png'));
  }
  await drop(page, prints);
  await panel(page, 'Grouping of the next study').getByText('12 files of 3 fingers').waitFor();
  await expectAccessible(page);
  await click(page, 'Run study');
  await click(page, 'Run again with these names');
  await page.getByText('12 genuine and 54 impostor comparisons').waitFor();
  const overflows = (boxes) => boxes.some((box) => box.scrollWidth > box.clientWidth);
  expect(await page.locator('.panel-body').evaluateAll(overflows)).toBe(false);

  const inf = join(root, 'examples/package/example.inf');
  await page.getByLabel('Your package', { exact: true }).fill(inf);
  await page.getByLabel('Configuration').fill('7');
  await click(page, 'Run study');
  await page
    .getByRole('alert')
    .getByText(/configuration 7/i)
    .waitFor();

  const flats = scratch();
  for (const [at, frame] of frames({ width: 48, height: 40, count: 3, scene: () => 120, noise: 2 }).entries())
    writeFileSync(join(flats, `${at}.pgm`), pgm(frame));
  await goTo(page, 'Measure');
  await drop(page, flats);
  await page.getByText('3 frames of 48 × 40 pixels').waitFor();

  await goTo(page, 'Trace');
  await drop(page, inf);
  const failure = page.getByText('it is not a trace');
  await failure.waitFor();
  await goTo(page, 'Inspect');
  await drop(page, inf);
  await click(page, 'Use this package');
  expect(await page.getByLabel('Your package', { exact: true }).inputValue()).toBe(inf);
  await failure.waitFor({ state: 'detached' });
});
