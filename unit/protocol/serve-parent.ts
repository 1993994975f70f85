// The child's side of a supervised process.
import { writeSync } from 'node:fs';
import { join } from '../../system/link.ts';
import { connectRpc, type Rpc } from '../../system/rpc.ts';
import { RECORD_SEPARATOR, type TraceLine } from './trace-entry.ts';

const pause = new Int32Array(new SharedArrayBuffer(4));

/** Synchronous, so that the line is out before a crash in the call that it announces. */
export function writeTraceLine(line: TraceLine): void {
  let rest = Buffer.from(`${RECORD_SEPARATOR}${JSON.stringify(line)}\n`);
  while (rest.length) {
    try {
      rest = rest.subarray(writeSync(1, rest));
    } catch (error) {
      // Any other error means that the parent has gone.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
      Atomics.wait(pause, 0, 0, 1);
    }
  }
}

/** Offers `functions` to the parent. When the parent hangs up or dies, `release` runs and the process ends. */
export function serveParent<Parent extends object>(functions: object, release: () => unknown): Rpc<Parent> {
  const link = join(process.env.RIDGEBENCH_PARENT ?? '');
  // Ctrl-C reaches the whole process group, and it is for the parent to end things in order.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
  void link.closed.then(release).finally(() => process.exit(0));
  return connectRpc<Parent, object>(link, functions);
}
