// A study of the example engine, beside that engine's own time in the same run. An argument sets the number of fingers.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { COMPILERS, compile, LIBRARIES, prepare } from '../../examples/adapters/build.ts';
import { MAIN } from '../support/cli.ts';
import { printFile } from '../support/prints.ts';
import { rounded, timedRun } from './timing.ts';

const SIZES = process.argv[2] ? [Number(process.argv[2])] : [16, 51];
const IMPRESSIONS = 8;

/** The example's matcher, which notes the CPU time of each extraction and comparison in $TIMES. */
const SOURCE = `#include <stdio.h>
#include <time.h>
#define Extract PlainExtract
#define Compare PlainCompare
#include "minutiae.c"
#undef Extract
#undef Compare
static double Now(void) { struct timespec t; clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t); return t.tv_sec * 1e3 + t.tv_nsec / 1e6; }
static int Note(char kind, double start, int result) {
  static FILE *times;
  if (!times) setvbuf(times = fopen(getenv("TIMES"), "a"), NULL, _IOLBF, 0);
  fprintf(times, "%c %f\\n", kind, Now() - start);
  return result;
}
int Extract(const uint8_t *p, int w, int h, Features *f) { double start = Now(); return Note('E', start, PlainExtract(p, w, h, f)); }
int Compare(const Features *a, const Features *b) { double start = Now(); return Note('C', start, PlainCompare(a, b)); }
`;
/** The example's template holds so many. */
const TOUCHES = 3;

function study(scratch, engine, fingers) {
  const [folder, log] = [join(scratch, `${fingers}`), join(scratch, `${fingers}.log`)];
  mkdirSync(folder);
  for (let i = 0; i < fingers * IMPRESSIONS; i++) printFile(folder, Math.floor(i / IMPRESSIONS), i % IMPRESSIONS);
  const env = { ...process.env, TIMES: log, RIDGEBENCH_DATA: scratch };
  const { cpu, clock, stdout } = timedRun(
    [process.execPath, MAIN, 'evaluate', folder, '--engine-adapter', engine, '--json'],
    { env },
  );
  const { samples, vendor } = JSON.parse(stdout);
  const calls = Object.groupBy(readFileSync(log, 'utf8').trim().split('\n'), ([kind]) => kind);
  const meanOf = (lines) => lines.reduce((sum, line) => sum + Number(line.slice(2)), 0) / lines.length;
  const pairs = vendor.far.trials + vendor.frr.trials;
  const own = samples * meanOf(calls.E) + pairs * TOUCHES * meanOf(calls.C);
  return {
    samples,
    pairs,
    extractions: calls.E.length,
    "engine's own s": rounded(own / 1000),
    'CPU s': rounded(cpu / 1000),
    'CPU / own': rounded(cpu / own),
    'cores busy': `${rounded(cpu / clock)} of ${availableParallelism()}`,
  };
}

const scratch = mkdtempSync(join(tmpdir(), 'ridgebench-bench-'));
try {
  prepare(scratch);
  writeFileSync(join(scratch, 'timed.c'), SOURCE);
  const sources = [join(scratch, 'timed.c'), ...LIBRARIES.engine.filter((path) => !path.endsWith('minutiae.c'))];
  const engine = await compile(COMPILERS.so, scratch, 'engine.so', sources);
  console.log(
    "The whole command, with the reference engine's study, over one extraction a sample and one verify a pair (target: 1.3)",
  );
  console.table(SIZES.map((fingers) => study(scratch, engine, fingers)));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
