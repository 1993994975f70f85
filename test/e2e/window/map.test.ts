import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exampleAdapter } from '../../support/native.ts';
import { scratch } from '../../support/scratch.ts';
import {
  choose,
  click,
  enrollVirtualFinger,
  expectAccessible,
  goTo,
  openWindow,
  panel,
  pressFinger,
} from '../../support/window.ts';

function openWith(context, unit) {
  const data = scratch();
  writeFileSync(join(data, 'settings.json'), JSON.stringify({ unit }));
  return openWindow(context, { data });
}

const summaryOf = async (scope) => (await scope.getByText(/ mm²/).innerText()).match(/\d+/g).map(Number);

test('the map grows as the hints are followed, and Templates shows the one that is chosen', async (context) => {
  const { page } = await openWith(context, { sensor: 'virtual:seed=1,size=160x160' });
  const stage = panel(page, 'Print');
  await page.getByLabel('Vary each touch a little').uncheck();
  await pressFinger(page);
  const [, firstArea] = await summaryOf(stage);
  let result = await pressFinger(page);
  expect(result).toMatch(/enrolled already.*WINBIO_FP_TOO_/s);
  expect(await stage.locator('[data-role=refused]').count()).toBe(1);
  await page.getByText('or after 40 touches').waitFor();
  await expectAccessible(page);

  while (!result.includes('S_OK')) {
    const [, way] = /Move the finger (\w+)/.exec(result) ?? [];
    const pad = page.getByRole('application', { name: 'Finger over the sensor' });
    for (let i = 0; way && i < 4; i++) await pad.press(`Arrow${way[0].toUpperCase()}${way.slice(1)}`);
    result = await pressFinger(page);
  }
  const [touches, area] = await summaryOf(stage);
  expect(touches).toBeLessThan(20);
  expect(area).toBeGreaterThan(2.5 * firstArea);
  await click(page, 'Commit');

  await choose(page, '2');
  await page.getByLabel('Identity').fill('Bo');
  await pressFinger(page);
  await click(page, 'Commit');
  await page.getByText('Enrolled: Bo').waitFor();

  await goTo(page, 'Templates');
  await page.getByRole('gridcell', { name: 'Alice' }).click();
  const preview = panel(page, 'Alice, right index');
  expect(await summaryOf(preview)).toEqual([touches, area]);
  await click(preview, `Touch ${touches}`);
  expect(await preview.locator('[data-role=marked]').count()).toBe(1);
  await click(preview, 'Overlap');
  await expectAccessible(page);
  await page.getByRole('gridcell', { name: 'Bo' }).click();
  expect((await summaryOf(panel(page, 'Bo, right index')))[0]).toBe(1);
});

test("a vendor's template is shown as its bytes", async (context) => {
  const { page } = await openWith(context, { engineAdapter: await exampleAdapter(context, 'engine') });
  await enrollVirtualFinger(page, 'Ann');
  await goTo(page, 'Templates');
  await page.getByRole('gridcell', { name: 'Ann' }).click();
  await panel(page, 'Bytes').getByText('000010').waitFor();
  await expectAccessible(page);
});
