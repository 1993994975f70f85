import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../support/scratch.ts';
import { answerDialogs, click, expectAccessible, goTo, openWindow, rowsOf } from '../../support/window.ts';

test('an operator collects by keyboard, resumes, evaluates, saves the report and erases a subject', async (context) => {
  const { app, page } = await openWindow(context);
  const folder = scratch();
  const prints = () => readdirSync(folder).filter((name) => name.endsWith('.png'));
  async function touch(key, subject, finger, number) {
    await page.keyboard.press(key);
    await page.getByRole('heading', { name: `${subject}, ${finger}, touch ${number}` }).waitFor();
  }

  await goTo(page, 'Collect');
  await page.getByLabel('Folder', { exact: true }).fill(folder);
  expect(await page.getByText('Resume').count()).toBe(0);
  for (const finger of ['Right thumb', 'Right middle', 'Left thumb', 'Left index', 'Left middle'])
    await page.getByLabel(finger).uncheck();
  await page.getByLabel('Touches of each finger').fill('2');
  await click(page, 'Begin collection');
  await page.getByText('Right index, touch 1 of 2').waitFor();
  await touch('Space', 'S001', 'right index', 1);
  const first = () => readFileSync(join(folder, prints()[0]), 'base64');
  const before = first();
  await page.keyboard.press('r');
  await expect.poll(() => first() !== before).toBe(true);

  await page.reload();
  await goTo(page, 'Collect');
  await click(page, 'Close');
  await page.getByRole('button', { name: /^Resume / }).click();
  await page.getByText('Right index, touch 2 of 2').waitFor();
  await touch('Space', 'S001', 'right index', 2);
  await page.keyboard.press('n');
  await page.getByRole('heading', { name: 'Subject S002' }).waitFor();
  for (const number of [1, 2]) await touch('Space', 'S002', 'right index', number);
  await expectAccessible(page);

  await click(page, 'Evaluate these');
  await page.getByLabel('Names').fill('{subject}_*_{finger}');
  await page.getByText('4 files of 4 fingers, 1 each').waitFor();
  await page.getByLabel('Names').fill('');
  await page.getByText('grouped as FINGER_IMPRESSION: 4 files of 2 fingers').waitFor();
  await click(page, 'Run study');
  await page.getByText('2 genuine and 4 impostor comparisons').waitFor();
  await page
    .getByRole('row', { name: /^False reject rate/ })
    .getByText('Not proven')
    .waitFor();
  await expectAccessible(page);
  await page
    .getByRole('button', { name: /^Open S001/ })
    .first()
    .click();
  await page
    .getByRole('dialog')
    .getByText(/pairs? of minutiae/)
    .waitFor();
  await page.keyboard.press('Escape');

  const report = join(scratch(), 'report.html');
  await answerDialogs(app, report);
  await click(page, 'Save report');
  await page.getByText('Saved').waitFor();
  expect(readFileSync(report, 'utf8')).toContain('Windows Hello');
  expect(readFileSync(report, 'utf8')).not.toContain('data:image');

  await goTo(page, 'Collect');
  await click(page, 'Erase subject');
  await click(page.getByRole('dialog'), 'Erase');
  await expect.poll(() => rowsOf(page)).toHaveLength(1);
  expect(prints()).toEqual(['S001_right-index_1.png', 'S001_right-index_2.png']);
  await goTo(page, 'Evaluate');
  await page.getByText('No study yet').waitFor();
});
