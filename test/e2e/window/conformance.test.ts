import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { planted } from '../../conformance/plant.ts';
import { scratch } from '../../support/scratch.ts';
import {
  answerDialogs,
  choose,
  click,
  expectAccessible,
  goTo,
  openWindow,
  panel,
  rowsOf,
  untilReady,
} from '../../support/window.ts';

const CRASHING = {
  'storage.nextRecord':
    'HRESULT hr = PLAIN; return hr == WINBIO_E_DATABASE_NO_RESULTS ? printf("<b>end</b>\\n"), Crash() : hr;',
};

test('a run shows a crash with its calls, is saved, and can be cancelled', async (context) => {
  const data = scratch();
  const storageAdapter = await planted(context, [CRASHING], CRASHING);
  writeFileSync(join(data, 'settings.json'), JSON.stringify({ unit: { storageAdapter } }));
  const { app, page } = await openWindow(context, { data });
  const state = page.getByRole('status', { name: 'State of the checks' });
  await goTo(page, 'Conformance');
  await choose(page, 'Storage');
  await click(page, 'Run checks');
  await state.getByText(/^Failed: \d+ passed, 1 failed/).waitFor({ timeout: 150_000 });
  expect((await rowsOf(page))[0]).toMatch(/Failed\s+storage.next-record.no-results/);
  expect(await panel(page, 'Details').innerText()).toMatch(/crashed.* in StorageAdapterNextRecord/);
  await panel(page, 'Calls that led there').getByText('<b>end</b>').waitFor();
  await expectAccessible(page);

  await page.getByLabel('Show').selectOption('all');
  await page.getByLabel('Filter checks').fill('next-record.last');
  await page.getByRole('row', { name: /next-record.last/ }).click();
  await click(page, 'Run again');
  await state.getByText(/^Failed: \d+ passed, 1 failed/).waitFor();
  await panel(page, 'Calls that led there').getByText('WINBIO_E_DATABASE_NO_MORE_RECORDS').waitFor();
  await click(page, 'Close the details');
  await page.getByRole('row', { name: /On the last record.*\(documented\)/ }).waitFor();

  const junit = join(data, 'results.xml');
  await answerDialogs(app, junit);
  await click(page, 'Save JUnit');
  await page.getByText('Saved ').waitFor();
  expect(readFileSync(junit, 'utf8')).toContain('failures="1"');

  await choose(page, 'All suites');
  await click(page, 'Run checks');
  await state.getByRole('progressbar').waitFor();
  await click(page, 'Cancel');
  await state.getByText(/^Cancelled/).waitFor();
  await untilReady(page);
});
