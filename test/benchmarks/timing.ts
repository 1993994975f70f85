// CPU time, which other work on the machine disturbs far less than the clock.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { PRINTS } from '../../scripts/print-sets.ts';

const YARDSTICK = join(PRINTS, '../tools/libfprint-extract');
const TIMED_IMAGES = 24;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const rounded = (value) => Number(value.toPrecision(3));
const cpuMs = () => (process.threadCpuUsage().user + process.threadCpuUsage().system) / 1000;

/** Of this thread, which is what the clock shows on an idle machine. */
export function cpuMsOf(work) {
  const start = cpuMs();
  work();
  return cpuMs() - start;
}

/** Runs a program, and gives the milliseconds that it took with all its children. It needs bash. */
export function timedRun(command, options = {}) {
  const start = performance.now();
  const { stdout, stderr, status, output } = spawnSync(
    'bash',
    ['-c', '"$@"; s=$?; times >&3; exit $s', '-', ...command.map(String)],
    {
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
      ...options,
    },
  );
  if (status !== 0) throw new Error(`${command.join(' ')} ended with ${status}: ${stderr}`);
  const times = [...output[3].matchAll(/(\d+)m(\d+)[.,](\d+)s/g)].slice(2);
  const cpu = times.reduce((sum, [, minutes, seconds, ms]) => sum + 60_000 * minutes + 1000 * seconds + Number(ms), 0);
  return { cpu, clock: performance.now() - start, stdout };
}

/** Why T cannot be measured here, if it cannot. */
export const lackOfYardstick = () =>
  spawnSync(YARDSTICK, [join(PRINTS, 'neurotech-crossmatch'), '1']).status === 0
    ? undefined
    : 'Skipped: it needs ../shared, with the real prints and the yardstick, and on Debian libfprint-2-2 and python3-pil.';

/** T: the milliseconds that libfprint's extractor takes for an image of a folder. Its own figure is by the clock. */
export function yardstick(folder) {
  const [one, many] = [1, TIMED_IMAGES].map((count) => timedRun([YARDSTICK, folder, count]));
  return Math.min(Number(many.stdout), (many.cpu - one.cpu) / (TIMED_IMAGES - 1));
}
