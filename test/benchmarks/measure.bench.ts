// The measure command on frames of 500 x 500, beside reading the same files, and how often it errs on planted defects.
import { spawnSync } from 'node:child_process';
import { linkSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeImage } from '../../formats/image.ts';
import { readFrameFile } from '../../system/files/read.ts';
import { flatOf, frames, pgm, plantedSensor } from '../study/measure/frames.ts';
import { MAIN } from '../support/cli.ts';

const USAGE = `data:text/javascript,process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))`;
const sensor = { width: 500, height: 500, count: 20 };
const KINDS = {
  '8-bit PNG': frames({ ...sensor, scene: () => 120, noise: 2, pixel: 1 }).map((frame) =>
    writeImage({ ...frame, pixels: frame.samples }, 'png'),
  ),
  '12-bit PGM': frames({ ...sensor, depth: 12, scene: () => 2000, noise: 9, pixel: 5 }).map(pgm),
};

const scratch = mkdtempSync(join(tmpdir(), 'ridgebench-bench-'));
try {
  const rows = Object.entries(KINDS).flatMap(([kind, files]) =>
    [100, 400, 1600].map((count) => {
      const folder = join(scratch, `${kind} ${count}`);
      const paths = Array.from({ length: count }, (_, at) => join(folder, `${at}`));
      mkdirSync(folder);
      paths.forEach((path, at) => void (files[at] ? writeFileSync(path, files[at]) : linkSync(paths[at % 20], path)));
      const before = process.cpuUsage();
      for (const path of paths) Array.from(readFrameFile(path));
      const { user, system } = process.cpuUsage(before);
      const start = performance.now();
      const { stdout, stderr } = spawnSync(process.execPath, ['--import', USAGE, MAIN, 'measure', folder, '--json']);
      const seconds = (performance.now() - start) / 1000;
      const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(String(stderr).trim().split('\n').at(-1));
      return {
        kind,
        frames: JSON.parse(stdout).frames,
        seconds: seconds.toFixed(2),
        'CPU seconds': ((userCPUTime + systemCPUTime) / 1e6).toFixed(2),
        'reading alone': ((user + system) / 1e6).toFixed(2),
        'peak MB': Math.round(maxRSS / 1024),
      };
    }),
  );
  console.table(rows);
} finally {
  rmSync(scratch, { recursive: true });
}

const tally = { sensors: 0, 'with a false defect': 0, planted: 0, missed: 0, false: 0 };
for (let seed = 900_000; tally.sensors < 500; seed++, tally.sensors++) {
  const { frames, planted } = plantedSensor(seed);
  const flat = flatOf(frames);
  const [put, found] = [planted, flat].map(
    (from) => new Set(Object.keys(planted).flatMap((kind) => from[kind].map((at) => `${kind} ${at}`))),
  );
  tally.planted += put.size;
  tally.missed += put.difference(found).size;
  tally.false += found.difference(put).size;
  tally['with a false defect'] += Number(!found.isSubsetOf(put));
}
console.table([tally]);
