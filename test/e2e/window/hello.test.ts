import { expect, test } from 'vitest';
import { choose, click, expectAccessible, openWindow, pressFinger } from '../../support/window.ts';

test('the wizard enrolls a new finger at 245, refuses a known one, and an unlock follows', async (context) => {
  const { page } = await openWindow(context);
  await page.getByLabel('As Windows Hello').check();
  expect(await pressFinger(page)).toMatch(/New finger.*WINBIO_E_UNKNOWN_ID/s);
  await page.getByText('0 samples accepted').waitFor();
  await expectAccessible(page);
  await pressFinger(page);
  await click(page, 'Commit');
  await page.getByText('Enrolled: Alice, 245').waitFor();

  expect(await pressFinger(page)).toMatch(/Already enrolled.*asks for another/s);
  await page.getByText('The wizard needs a finger that is not enrolled yet.').waitFor();
  await click(page, 'Discard');

  await choose(page, 'Identify');
  expect(await pressFinger(page)).toContain('Match: Alice, 245');
});
