// 10,000 captures in a row, each identified and kept. The baseline is the same unit after its first 2,000. Linux only.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { enroll } from '../../unit/handle/enroll.ts';
import { TRACE_LIMIT, TraceLog } from '../../unit/handle/trace-log.ts';
import { openHandle } from '../../unit/handle/unit-handle.ts';
import { descendantsOf } from '../support/processes.ts';

const CAPTURES = 10_000;
const megabytes = (pid) => Math.round(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024);
const handles = (pid) => readdirSync(`/proc/${pid}/fd`).length;

setFlagsFromString('--expose-gc');
function liveMegabytes() {
  runInNewContext('gc')();
  return Math.round(process.memoryUsage().heapUsed / 2 ** 20);
}

const folder = mkdtempSync(join(tmpdir(), 'ridgebench-endurance-'));
const log = new TraceLog();
const unit = await openHandle(
  { db: join(folder, 'a.db'), sensor: 'virtual:seed=1,size=160x160' },
  { onTrace: log.add },
);
await enroll(unit, { identity: 'Ann', finger: 2 });
const [child] = descendantsOf(process.pid);
const rows = [];
for (let captures = 1; captures <= CAPTURES; captures++) {
  await unit.identify();
  if (captures % 2000) continue;
  rows.push({
    captures,
    'unit MB': megabytes(child),
    'unit handles': handles(child),
    'bench MB': megabytes(process.pid),
    'bench heap MB': liveMegabytes(),
    'bench handles': handles(process.pid),
    'trace entries': log.entries.length,
  });
}
await unit.close();
rmSync(folder, { recursive: true });
log.clear();
console.table(rows);
console.log(
  `The trace holds ${TRACE_LIMIT} entries at most, and the bench's memory rises until it does. Without it, the heap is ${liveMegabytes()} MB.`,
);
