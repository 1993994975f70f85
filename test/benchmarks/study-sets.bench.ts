// A whole `evaluate` on one thread for each set of real prints, in T for each image. An argument names one set.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeImage } from '../../formats/image.ts';
import { CROSSMATCH, dpiOf, FVC_SETS, IMPRESSIONS, PRINTS, readSet } from '../../scripts/print-sets.ts';
import { cropped } from '../../study/what-if.ts';
import { MAIN } from '../support/cli.ts';
import { lackOfYardstick, median, rounded, timedRun, yardstick } from './timing.ts';

const SMALLER = 'smaller';

/** 520 smaller optical images, with fewer minutiae: the middles of three sets. */
function writeSmaller(folder) {
  mkdirSync(folder);
  const images = [CROSSMATCH, 'fvc2002-db1-b', 'fvc2000-db1-b'].flatMap(readSet).slice(-520);
  for (const [i, image] of images.entries()) {
    const name = `${Math.floor(i / IMPRESSIONS)}_${i % IMPRESSIONS}.png`;
    writeFileSync(join(folder, name), writeImage(cropped(image, { width: 280, height: 320 }), 'png'));
  }
  return folder;
}

function measure(scratch, set) {
  const folder = set === SMALLER ? writeSmaller(join(scratch, set)) : join(PRINTS, set);
  const command = [process.execPath, MAIN, 'evaluate', folder, '--threads', 1, '--force-dpi', dpiOf(set), '--json'];
  const env = { ...process.env, RIDGEBENCH_DATA: scratch };
  const runs = [1, 2, 3].map(() => ({ t: yardstick(folder), ...timedRun(command, { env }) }));
  const { samples, comparisons, latencyMs, eer } = JSON.parse(runs[0].stdout);
  return {
    set,
    samples,
    comparisons,
    'T ms': rounded(median(runs.map(({ t }) => t))),
    'CPU s': rounded(median(runs.map(({ cpu }) => cpu)) / 1000),
    'T an image': rounded(median(runs.map(({ cpu, t }) => cpu / t)) / samples),
    'median pair µs': rounded(1000 * latencyMs.comparison.p50),
    'EER %': rounded(100 * eer.rate),
  };
}

const scratch = mkdtempSync(join(tmpdir(), 'ridgebench-bench-'));
try {
  const lack = lackOfYardstick();
  const sets = process.argv[2] ? [process.argv[2]] : [CROSSMATCH, SMALLER, ...FVC_SETS];
  console.log(lack ?? `With the start of the command (target: 0.35 T on ${CROSSMATCH}, and 0.6 T on ${SMALLER})`);
  if (!lack) console.table(sets.map((set) => measure(scratch, set)));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
