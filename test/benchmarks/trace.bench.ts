// A saved trace of 100,000 calls in real Electron, beside one of 200. It counts the page's CPU time.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron } from 'playwright-core';
import { enroll } from '../../unit/handle/enroll.ts';
import { TraceLog } from '../../unit/handle/trace-log.ts';
import { openHandle } from '../../unit/handle/unit-handle.ts';
import {
  APP_ARGUMENTS,
  answerDialogs,
  click,
  ELECTRON,
  goTo,
  panel,
  scrollThrough,
  untilReady,
} from '../support/window.ts';

const FRAMES = 200;

/** A real enrollment and identify. */
async function session(folder) {
  const log = new TraceLog();
  const unit = await openHandle({ db: join(folder, 'a.db'), sensor: 'virtual' }, { onTrace: log.add });
  await enroll(unit, { identity: 'Ann', finger: 2 });
  await unit.identify();
  await unit.close();
  return log.entries;
}

/** The session, over and over. */
function repeated(entries, calls) {
  const length = entries.at(-1).time - entries[0].time + 100;
  return Array.from({ length: calls }, (_, at) => {
    const [entry, round] = [entries[at % entries.length], Math.floor(at / entries.length)];
    const parent = entry.parent && entry.parent + round * entries.length;
    return { ...entry, id: at + 1, parent, time: new Date(entry.time + round * length).toISOString() };
  });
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

async function measure(app, page, folder, calls) {
  const [good, bad] = ['good', 'bad'].map((name) => `${name}-${calls.length}.jsonl`);
  const save = (name, calls) => writeFileSync(join(folder, name), calls.map((call) => JSON.stringify(call)).join('\n'));
  save(good, calls);
  save(bad, calls.with(-1, { ...calls.at(-1), result: 'E_FAIL' }));

  const devTools = await page.context().newCDPSession(page);
  await devTools.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busy = async () =>
    1000 * (await devTools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value;
  async function cpuOf(work, times = 1) {
    const before = await busy();
    await work();
    return Number((((await busy()) - before) / times).toPrecision(2));
  }
  async function withFile(name, button, done) {
    await answerDialogs(app, join(folder, name));
    return cpuOf(() => click(page, button).then(() => page.getByText(done).waitFor()));
  }

  const opening = await withFile(good, 'Open…', `${good} ·`);
  await click(page, 'Show the whole trace');
  const [timeline, list] = [panel(page, 'Timeline').getByRole('application'), page.getByRole('treegrid')];
  const result = {
    calls: calls.length,
    opening,
    'a frame of zooming': await cpuOf(() => timeline.evaluate(zoomThrough, FRAMES), FRAMES),
    'a frame of scrolling': await cpuOf(() => list.evaluate(scrollThrough, FRAMES), FRAMES),
    filtering: await cpuOf(async () => {
      await page.getByRole('searchbox').fill('addrecord');
      await page.getByText(/ of [\d,]+ calls/).waitFor();
    }),
    exporting: await withFile(`${good}.json`, 'Export for Perfetto…', `${good}.json`),
    comparing: await withFile(bad, 'Compare with…', 'Difference 1 of 1'),
  };
  await click(page, 'Stop comparing');
  return result;
}

if (!existsSync(ELECTRON) || (process.platform === 'linux' && !process.env.DISPLAY)) {
  console.log('Skipped: it needs Electron and a display. Without a screen: xvfb-run -a npm run bench -- trace');
} else {
  const folder = mkdtempSync(join(tmpdir(), 'ridgebench-trace-'));
  const entries = await session(folder);
  const env = { ...process.env, RIDGEBENCH_DATA: folder };
  const app = await _electron.launch({ executablePath: ELECTRON, args: APP_ARGUMENTS, env });
  try {
    const page = await app.firstWindow();
    page.setDefaultTimeout(120_000);
    await untilReady(page);
    await goTo(page, 'Trace');
    const results = [];
    for (const calls of [200, 100_000]) results.push(await measure(app, page, folder, repeated(entries, calls)));
    console.table(results);
    console.log("In milliseconds of the page's CPU time.");
  } finally {
    await app.close();
    rmSync(folder, { recursive: true });
  }
}
