import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SCREEN_IDS, SCREEN_TITLES } from '../../../bench/api/commands.ts';
import { readImage } from '../../../formats/image.ts';
import { toHex } from '../../../winbio/bytes.ts';
import { birOf, print } from '../../support/prints.ts';
import { scratch } from '../../support/scratch.ts';
import {
  answerDialogs,
  choose,
  click,
  enrollVirtualFinger,
  expectAccessible,
  goTo,
  openWindow,
  panel,
  rowsOf,
  useMenu,
} from '../../support/window.ts';

const MARKUP = '<img src=x onerror=alert(1)><b>=1+1</b>';

test('every screen opens from the menu, fits 1024 x 700 and passes axe', async (context) => {
  const { app, page } = await openWindow(context);
  await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setSize(1024, 700));
  await expect.poll(() => page.evaluate('innerWidth')).toBe(1024);
  for (const screen of SCREEN_IDS) {
    await useMenu(app, screen);
    await page.getByRole('heading', { level: 1, name: SCREEN_TITLES[screen] }).waitFor();
    const overflowing = await page
      .locator('html, .screen-header, .panel-header, .panel-body')
      .evaluateAll((all) => all.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.textContent));
    expect(overflowing, screen).toEqual([]);
    await expectAccessible(page);
  }
});

test('templates, captures and the trace are listed, exported and deleted, and a name stays text', async (context) => {
  const { app, page } = await openWindow(context);
  const dialog = page.getByRole('dialog');
  await enrollVirtualFinger(page, MARKUP);

  await goTo(page, 'Templates');
  await page.getByRole('gridcell', { name: MARKUP }).click();
  await page.getByRole('application', { name: 'Map of the finger' }).waitFor();
  await expectAccessible(page);
  await page.keyboard.press('Delete');
  await dialog.getByText(`Delete the template of ${MARKUP}, right index?`).waitFor();
  expect(await page.locator('img[src=x], :is(main, dialog) b').count()).toBe(0);
  await expectAccessible(page);
  await page.keyboard.press('Escape');
  expect(await rowsOf(page)).toHaveLength(1);
  await click(page, 'Delete');
  await click(dialog, 'Delete');
  await page.getByText('Nothing is enrolled').waitFor();

  await goTo(page, 'Captures');
  await page.getByRole('gridcell', { name: MARKUP }).first().click();
  await page.keyboard.press('Shift+ArrowDown');
  await expectAccessible(page);
  const folder = scratch();
  await answerDialogs(app, folder);
  for (const outcome of [/Exported 2 files/, /already. Choose another folder, or replace that export\.$/]) {
    await click(page, 'Export 2…');
    await choose(dialog, 'Folder');
    await dialog.getByLabel('Format').selectOption('png');
    await click(dialog, 'Export');
    await page.getByText(outcome).waitFor();
  }
  await click(dialog, 'Cancel');
  expect(readdirSync(folder).filter((name) => name.endsWith('.png'))).toHaveLength(2);
  expect(readFileSync(join(folder, 'manifest.json'), 'utf8')).toContain(MARKUP);

  await click(page, 'History…');
  await dialog.getByLabel('Keep the newest').fill('1');
  await click(dialog, 'Delete and save');
  await expect.poll(() => rowsOf(page)).toHaveLength(1);
  await click(page, 'History…');
  await dialog.getByLabel('Keep each touch').uncheck();
  await click(dialog, 'Delete and save');
  await page.getByText('The history is off').waitFor();

  await goTo(page, 'Trace');
  await page.getByLabel('Filter calls').fill('addrecord');
  await expect
    .poll(() => rowsOf(page))
    .toEqual(
      [/Enroll: commit/, /EngineAdapterCommitEnrollment/, /StorageAdapterAddRecord/].map((name) =>
        expect.stringMatching(name),
      ),
    );
  await page.getByRole('treegrid').press('End');
  await panel(page, 'Details').getByText('right-index').waitFor();
  await expectAccessible(page);
  const trace = join(folder, 'trace.jsonl');
  await answerDialogs(app, trace);
  await useMenu(app, 'save-trace');
  await page.getByText(`Saved ${trace}`).waitFor();
  expect(JSON.parse(readFileSync(trace, 'utf8').split('\n')[0])).toMatchObject({ name: 'Start-up', result: 'S_OK' });
});

test('a dropped BIR, a pasted dump and a reply in the console are decoded beside their bytes', async (context) => {
  const { app, page } = await openWindow(context);
  const folder = scratch();
  const image = print(1, 1, { size: { width: 64, height: 48 } });
  const bir = birOf(image);
  const devTools = await page.context().newCDPSession(page);
  async function drop(name, bytes) {
    writeFileSync(join(folder, name), bytes);
    const data = { items: [], files: [join(folder, name)], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await devTools.send('Input.dispatchDragEvent', { type, x: 500, y: 300, data });
  }

  await drop('touch.bir', bir);
  await page.getByText('touch.bir · BIR').waitFor();
  await page.getByRole('gridcell', { name: 'StandardDataBlock' }).click();
  const marked = await panel(page, 'Bytes').locator('[data-marked]').allTextContents();
  expect(marked.join('').replaceAll(' ', '')).toBe(toHex(bir.subarray(8, 16)));
  await panel(page, 'Bytes').locator('.hex-bytes > span').nth(0x22).click();
  await page.getByRole('row', { selected: true }).getByText('HeaderVersion').waitFor();
  await expectAccessible(page);

  await answerDialogs(app, join(folder, 'touch.png'));
  await click(page, 'Save as…');
  await click(page.getByRole('dialog'), 'Save');
  await page.getByText('Saved').waitFor();
  expect(readImage(readFileSync(join(folder, 'touch.png'))).pixels).toEqual(image.pixels);

  await drop('pixels.raw', Buffer.from(Uint16Array.from(image.pixels, (grey) => grey << 4).buffer).swap16());
  await page.getByText('a frame of 64 x 48').waitFor();
  await page.getByLabel('Byte order').getByText('Auto: High first').waitFor({ state: 'attached' });
  await page.getByLabel('Frame width').fill('60');
  await page.getByLabel('Frame height').fill('60');
  await page.getByText('This cannot be read').waitFor();
  await page.getByLabel('Frame width').fill('64');
  await page.getByLabel('Frame height').fill('48');
  await page.getByLabel('Depth, bits').fill('13');
  await page.getByLabel('Force dpi').fill('1000');
  await page.getByText('is read at 1000 dpi, but its ridges').waitFor();
  await expectAccessible(page);
  await answerDialogs(app, join(folder, 'frame.png'));
  await click(page, 'Save as…');
  await click(page.getByRole('dialog'), 'Save');
  await page.getByText(/Saved.*frame.png/).waitFor();
  const saved = readImage(readFileSync(join(folder, 'frame.png')));
  expect(saved).toMatchObject({ dpi: 1000, pixels: image.pixels.map((grey) => grey >> 1) });

  await click(page, 'Paste text…');
  await page.getByRole('textbox', { name: 'Text' }).fill(toHex(bir).replace(/../g, '$& '));
  await click(page.getByRole('dialog'), 'Inspect');
  await page.getByText('BIR · from a hex dump').waitFor();

  await goTo(page, 'Console');
  await click(page, 'Send');
  await page.getByRole('region', { name: 'GET_ATTRIBUTES' }).getByText('Virtual sensor').waitFor();
  await page.getByLabel('IOCTL', { exact: true }).selectOption({ label: 'CAPTURE_DATA' });
  await click(page, 'Send');
  await panel(page, 'Image').getByText('288 × 352').waitFor();
  await expectAccessible(page);
  await page.getByLabel('Control code').fill('0x442004');
  await click(page, 'Send');
  await page.getByRole('region', { name: 'Reply to' }).getByText('ERROR_INVALID_FUNCTION').waitFor();
});
