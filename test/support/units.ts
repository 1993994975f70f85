import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { TraceLog } from '../../unit/handle/trace-log.ts';
import { openHandle } from '../../unit/handle/unit-handle.ts';
import { scratch } from './scratch.ts';

/** A unit in its real process, on a scratch database. `calls()` gives what the unit itself called since the last time. */
export async function openTestUnit(options = {}, listeners = {}) {
  const log = new TraceLog();
  const unit = await openHandle(
    { sensor: 'virtual:seed=1', db: join(scratch(), 'bench.db'), ...options },
    { onTrace: log.add, ...listeners },
  );
  onTestFinished(() => unit.close());
  const calls = (depth = 1) => {
    const names = log.entries.filter((entry) => entry.depth === depth).map(({ name }) => name.replace('Adapter', ' '));
    log.clear();
    return names;
  };
  return { unit, log, calls };
}
