// The window's long lists in real Electron: 10,000 captures and 10,000 templates, beside lists of 100.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron } from 'playwright-core';
import { Accounts, identityOf } from '../../database/accounts.ts';
import { Connection } from '../../database/connection.ts';
import { enroll } from '../../unit/handle/enroll.ts';
import { openHandle } from '../../unit/handle/unit-handle.ts';
import { APP_ARGUMENTS, ELECTRON, goTo, scrollThrough, untilReady } from '../support/window.ts';

const FRAMES = 200;

/** One real enrollment and its first capture, copied under other names. */
async function fill(path, rows) {
  const unit = await openHandle({ db: path, sensor: 'virtual:seed=1' });
  await enroll(unit, { identity: 'Person 0', finger: 2 });
  await unit.close();
  const db = new Connection(path);
  db.transaction(() => {
    for (let row = 1; row < rows; row++) {
      const identity = `Person ${row}`;
      new Accounts(db).remember(identity);
      db.run(
        'INSERT INTO records SELECT NULL, store, identity_type, ?, sub_factor, index_vector, payload, template FROM records WHERE id = 1',
        identityOf(identity).value,
      );
      db.run(
        'INSERT INTO captures SELECT NULL, time, sensor, purpose, ?, finger, quality, result, reject_detail, score, bir FROM captures WHERE id = 1',
        identity,
      );
    }
  });
  db.close();
}

async function timed(work) {
  const start = performance.now();
  await work();
  return Math.round(performance.now() - start);
}

const rowCount = async (list) => Number(await list.getAttribute('aria-rowcount')) - 1;

async function measure(page, screen, words) {
  const list = page.getByRole('main').locator('[aria-rowcount]');
  await goTo(page, 'Console');
  const opening = await timed(async () => {
    await goTo(page, screen);
    // A locator would look only every half second by then.
    await page.waitForFunction((label) => document.querySelector(`main [aria-label=${label}] .table-row`), screen);
  });
  const rows = await rowCount(list);
  const frames = await list.evaluate(scrollThrough, FRAMES);
  const filtering = await timed(async () => {
    await page.getByRole('searchbox').fill(words);
    await list.and(page.locator(`:not([aria-rowcount="${rows + 1}"])`)).waitFor();
  });
  return {
    list: screen,
    rows,
    'opening ms': opening,
    'median frame ms': Math.round(frames[FRAMES / 2]),
    '95th percentile ms': Math.round(frames[FRAMES * 0.95]),
    'filtering ms': filtering,
  };
}

async function run(rows) {
  const data = mkdtempSync(join(tmpdir(), 'ridgebench-window-'));
  await fill(join(data, 'ridgebench.db'), rows);
  const env = { ...process.env, RIDGEBENCH_DATA: data };
  const app = await _electron.launch({ executablePath: ELECTRON, args: APP_ARGUMENTS, env });
  try {
    const page = await app.firstWindow();
    page.setDefaultTimeout(120_000);
    await untilReady(page);
    return [await measure(page, 'Captures', 'person 7'), await measure(page, 'Templates', 'person 7')];
  } finally {
    await app.close();
    rmSync(data, { recursive: true });
  }
}

if (!existsSync(ELECTRON) || (process.platform === 'linux' && !process.env.DISPLAY)) {
  console.log('Skipped: it needs Electron and a display. Without a screen: xvfb-run -a npm run bench -- window');
} else {
  const results = [...(await run(100)), ...(await run(10_000))];
  console.table(results.sort((a, b) => a.list.localeCompare(b.list)));
  console.log('A frame takes 17 ms at best. The times to open and to filter include those of the test driver.');
}
