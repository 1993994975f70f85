// A study of Microsoft's size on two threads, with its report and scores file. An argument sets another number of fingers.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { compare, extract, templateOf } from '../../engine/index.ts';
import { writeImage } from '../../formats/image.ts';
import { growFinger } from '../../native-bridge/virtual/finger.ts';
import { touch } from '../../native-bridge/virtual/touch.ts';
import { evaluate } from '../../study/evaluate.ts';
import { count, interval, percent, rateText } from '../../study/report/figures.ts';
import { reportHtml } from '../../study/report/html.ts';
import { writeScores } from '../../study/scores-file.ts';
import { print } from '../support/prints.ts';

const FINGERS = Number(process.argv[2] ?? 280);
const IMPRESSIONS = 8;
const THREADS = 2;

const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

function cpuSecondsEach(items, work) {
  items.forEach(work);
  const start = cpuSeconds();
  items.forEach(work);
  return (cpuSeconds() - start) / items.length;
}

/** The same work in a bare loop on one core, from a sample of it. */
function bareEngineSeconds({ samples, comparisons }) {
  const images = Array.from({ length: 60 }, (_, finger) => print(finger, 1));
  const featureSets = images.map((image) => extract(image));
  const pairs = featureSets.flatMap((a) => featureSets.filter((b) => b !== a).map((b) => [a, templateOf(b)]));
  return (
    samples * cpuSecondsEach(images, (image) => extract(image)) +
    comparisons * cpuSecondsEach(pairs, ([a, b]) => compare(a, b))
  );
}

const scratch = mkdtempSync(join(tmpdir(), 'ridgebench-bench-'));
try {
  const folder = join(scratch, 'prints');
  mkdirSync(folder);
  for (let finger = 0; finger < FINGERS; finger++) {
    const field = growFinger(finger);
    for (let impression = 0; impression < IMPRESSIONS; impression++) {
      const image = touch(field, { seed: finger * IMPRESSIONS + impression });
      writeFileSync(join(folder, `${finger}_${impression}.png`), writeImage(image, 'png'));
    }
  }

  const delay = monitorEventLoopDelay();
  delay.enable();
  const [start, cpuAtStart] = [performance.now(), cpuSeconds()];
  const { study, ...scored } = await evaluate({ folder, threads: THREADS });
  await writeScores({ path: join(scratch, 'scores.csv') }, scored);
  writeFileSync(join(scratch, 'report.html'), await reportHtml(study));
  const [seconds, cpu] = [(performance.now() - start) / 1000, cpuSeconds() - cpuAtStart];
  delay.disable();
  const megabytes = process.resourceUsage().maxRSS / 1024;
  const bare = bareEngineSeconds(study);

  console.log(`A study of ${count(study.samples)} synthetic samples and ${count(study.comparisons)} comparisons, on ${THREADS} threads
  time                        ${seconds.toFixed(1)} s (target: under 120 s for 2,240 samples)
  CPU time                    ${cpu.toFixed(1)} s, ${(cpu / bare).toFixed(2)} times the ${bare.toFixed(1)} s of the engine in a bare loop
  peak memory                 ${megabytes.toFixed(0)} MB (target: under 500 MB)
  longest main-thread pause   ${(delay.max / 1e6).toFixed(0)} ms
  EER                         ${percent(study.eer.rate)} (interval ${interval(study.eer)})
  FMR at threshold ${study.threshold}         ${rateText(study.fmr)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
