import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../support/scratch.ts';
import * as ui from '../../support/window.ts';

test('the virtual chip enrolls, and a refused connection is shown, saved and inspected', async (context) => {
  const { app, page } = await ui.openWindow(context);
  await ui.goTo(page, 'Unit');
  await page.getByRole('radio', { name: 'Virtual secure chip' }).check();
  await ui.click(page, 'Open unit');
  await ui.panel(page, 'Running now').getByText('Virtual secure chip').waitFor();
  await ui.goTo(page, 'Bench');
  await ui.enrollVirtualFinger(page, 'Ann');
  await ui.choose(page, 'Identify');
  expect(await ui.pressFinger(page)).toContain('Ann');

  await ui.goTo(page, 'Unit');
  await page.getByLabel('Flaw').selectOption('virtual:chip=wrong-device-signature');
  await ui.click(page, 'Open unit');
  await page.getByText('A sensor and three adapters').waitFor();
  await ui.untilReady(page);
  await ui.click(page, 'Test the secure connection');
  const dialog = page.getByRole('dialog', { name: 'The connection is refused' });
  await dialog.getByText('Device signature: failed').waitFor();
  await ui.expectAccessible(page);
  await ui.answerDialogs(app, join(scratch(), 'reply.bin'));
  await ui.click(dialog, 'Save the reply…');
  await page.getByText(/^Saved/).waitFor();
  await ui.click(dialog, 'Close');

  await ui.goTo(page, 'Inspect');
  await ui.click(page, 'Open…');
  await ui.panel(page, 'Secure connection').getByText('Device signature: failed').waitFor();
});
