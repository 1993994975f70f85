// The window's long lists in real Electron: 10,000 captures, 10,000 templates and 100,000 calls, beside lists of 100.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron } from 'playwright-core';
import { Accounts, identityOf } from '../../database/accounts.ts';
import { Connection } from '../../database/connection.ts';
import { enroll } from '../../unit/handle/enroll.ts';
import { openHandle } from '../../unit/handle/unit-handle.ts';
import { APP_ARGUMENTS, answerDialogs, click, ELECTRON, goTo, panel, untilReady } from '../support/window.ts';

const FRAMES = 200;
const STEPS = 30;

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

/** Runs in the page. Scrolls from end to end, and gives the time of each frame. */
async function scrollThrough(list, frames) {
  const times = [];
  let last = await new Promise(requestAnimationFrame);
  for (let frame = 0; frame < frames; frame++) {
    // Two screens at least, so that a short list has to draw all its rows anew too.
    const range = list.scrollHeight - list.clientHeight;
    list.scrollTop = (frame * Math.max(range / frames, 2 * list.clientHeight)) % range;
    const now = await new Promise(requestAnimationFrame);
    times.push(now - last);
    last = now;
  }
  return times.sort((a, b) => a - b);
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
    await list.locator('.table-row').first().waitFor();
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

/** Runs in the page. Zooms the timeline in and out over the whole trace, a step each frame. */
async function zoomThrough(canvas, frames) {
  const { left, top, width } = canvas.getBoundingClientRect();
  for (let frame = 0; frame < frames; frame++) {
    const deltaY = frame % 20 < 10 ? -30 : 30;
    canvas.dispatchEvent(new WheelEvent('wheel', { deltaY, clientX: left + width / 2, clientY: top, bubbles: true }));
    await new Promise(requestAnimationFrame);
  }
}

/** Saves the trace on show, opens it, and compares it with a copy whose last call failed. It counts the page's CPU time. */
async function measureSaved(app, page, folder) {
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busy = async () =>
    1000 * (await devTools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value;
  async function cpuOf(work, times = 1) {
    const before = await busy();
    await work();
    return Number((((await busy()) - before) / times).toPrecision(2));
  }
  async function withFile(path, button, done) {
    await answerDialogs(app, path);
    return cpuOf(() => click(page, button).then(() => page.getByText(done).waitFor()));
  }
  const [good, bad] = ['good.jsonl', 'bad.jsonl'].map((name) => join(folder, name));
  await withFile(good, 'Save…', `Saved ${good}`);
  const lines = readFileSync(good, 'utf8').trim().split('\n');
  const failing = JSON.stringify({ ...JSON.parse(lines.at(-1)), result: 'E_FAIL' });
  writeFileSync(bad, lines.with(-1, failing).join('\n'));
  const opening = await withFile(good, 'Open…', 'good.jsonl ·');
  await click(page, 'Show the whole trace');
  const [timeline, list] = [panel(page, 'Timeline').getByRole('application'), page.getByRole('treegrid')];
  return {
    calls: lines.length,
    opening,
    'a frame of zooming': await cpuOf(() => timeline.evaluate(zoomThrough, FRAMES), FRAMES),
    'a frame of scrolling': await cpuOf(() => list.evaluate(scrollThrough, FRAMES), FRAMES),
    'a step to the next call': await cpuOf(async () => {
      for (let step = 0; step < STEPS; step++) await list.press(step ? 'ArrowUp' : 'End');
    }, STEPS),
    exporting: await withFile(join(folder, 'out.json'), 'Export for Perfetto…', 'out.json'),
    comparing: await withFile(bad, 'Compare with…', 'Difference 1 of 1'),
  };
}

const saved = [];

async function run(rows, calls) {
  const data = mkdtempSync(join(tmpdir(), 'ridgebench-window-'));
  await fill(join(data, 'ridgebench.db'), rows);
  const env = { ...process.env, RIDGEBENCH_DATA: data };
  const app = await _electron.launch({ executablePath: ELECTRON, args: APP_ARGUMENTS, env });
  try {
    const page = await app.firstWindow();
    page.setDefaultTimeout(120_000);
    await untilReady(page);
    const results = [await measure(page, 'Captures', 'person 7'), await measure(page, 'Templates', 'person 7')];
    // Each listing makes two calls for each template.
    for (let made = 2 * rows; made < calls; made += 2 * rows) {
      await click(page, 'List again');
      await untilReady(page, /List templates/);
      await untilReady(page);
    }
    results.push(await measure(page, 'Trace', 'nextrecord'));
    saved.push(await measureSaved(app, page, data));
    return results;
  } finally {
    await app.close();
    rmSync(data, { recursive: true });
  }
}

if (!existsSync(ELECTRON) || (process.platform === 'linux' && !process.env.DISPLAY)) {
  console.log('Skipped: it needs Electron and a display. Without a screen: xvfb-run -a npm run bench -- window');
} else {
  const results = [...(await run(100, 0)), ...(await run(10_000, 100_000))];
  console.table(results.sort((a, b) => a.list.localeCompare(b.list)));
  console.log('A frame takes 17 ms at best. The times to open and to filter include those of the test driver.');
  console.log("A saved trace, in milliseconds of the page's CPU time:");
  console.table(saved);
}
