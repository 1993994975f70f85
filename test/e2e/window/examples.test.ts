import { expect, test } from 'vitest';
import { click, expectAccessible, goTo, openWindow } from '../../support/window.ts';

test('Inspect and Evaluate each fill with synthetic data at one click', async (context) => {
  const { page } = await openWindow(context);
  await goTo(page, 'Inspect');
  await click(page, 'Try a synthetic BIR');
  await page.getByRole('gridcell', { name: 'HeaderBlock' }).first().waitFor();
  await goTo(page, 'Evaluate');
  await click(page, 'Try it on synthetic prints');
  await page.getByText('Detection error trade-off').waitFor();
  expect(await page.getByLabel('Folder of prints', { exact: true }).inputValue()).toMatch(/synthetic-prints$/);
  await expectAccessible(page);
});
