import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../support/scratch.ts';
import { answerDialogs, choose, click, expectAccessible, goTo, openWindow, panel } from '../../support/window.ts';

const measure = (page) => click(page.getByRole('main'), 'Measure');

test('a flat is measured, zoomed into and saved, and two edges stand side by side', async (context) => {
  const { app, page } = await openWindow(context);
  const results = panel(page, 'Results');
  await goTo(page, 'Measure');
  await click(page, 'Try a virtual flat');
  await results.getByText('Bad columns, as x from 0: 75.').waitFor();
  await results.getByText('40:50 dark').waitFor();
  await expectAccessible(page);
  for (let i = 0; i < 8; i++) await page.getByRole('application').press('+');
  const values = await page.locator('.plane-marks text').allTextContents();
  expect(values.filter((value) => Math.abs(value - 200) < 4).length).toBeGreaterThan(20);

  const report = join(scratch(), 'flat.html');
  await answerDialogs(app, report);
  await click(page, 'Save report');
  await page.getByText(`Saved ${report}`).waitFor();
  expect(readFileSync(report, 'utf8')).toContain('Bad columns, as x from 0: 75.');

  await choose(page, 'Edge');
  for (const [blur, outcome] of Object.entries({ 0.4: 'limits met', 0.9: 'limits missed' })) {
    await page.getByLabel('Virtual target', { exact: true }).fill(`size=120x120,blur=${blur}`);
    await measure(page);
    await results.locator('.callout').getByText(outcome).waitFor();
    await results.getByText('Lowest allowed').waitFor();
  }
  await page.getByLabel('Compare with').selectOption('2');
  await results.getByRole('columnheader', { name: 'Run 2' }).waitFor();
  const halves = await results.getByRole('row', { name: 'Half response' }).getByRole('cell').allInnerTexts();
  expect(halves.map((text) => Number.parseFloat(text))).toEqual([expect.closeTo(0.21, 1), expect.closeTo(0.47, 1)]);
  expect(await page.getByRole('application').count()).toBe(2);
  await expectAccessible(page);
});

test('the live view tells a sensor that needs a finger from a broken one, and keeps no frame', async (context) => {
  const { page } = await openWindow(context);
  await goTo(page, 'Measure');
  await click(page, 'Live view');
  await page.getByText('gives frames only under a finger').waitFor();
  await click(page, 'Press finger');
  await panel(page, 'Levels').getByText('Column profile').waitFor();
  await expectAccessible(page);

  await goTo(page, 'Captures');
  await page.getByText('No captures yet').waitFor();
  await goTo(page, 'Bench');
  await page.getByLabel('Sensor misbehaviour').selectOption('unplugged');
  await goTo(page, 'Measure');
  await click(page, 'Live view');
  await page.getByText('The sensor failed').waitFor();
});
