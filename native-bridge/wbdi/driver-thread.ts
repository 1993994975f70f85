// The driver thread. Devices do their I/O here, so the control thread may block while it waits for them.
import { type MessagePort, workerData } from 'node:worker_threads';
import { join } from '../../system/link.ts';
import { Fault, messageOf, packError } from '../../winbio/errors.ts';
import type { FromDriver } from './driver-protocol.ts';

const { port, posted, remote }: { port: MessagePort; posted: Int32Array; remote?: string } = workerData;

function send(message: FromDriver): void {
  port.postMessage(message);
  Atomics.add(posted, 0, 1);
  Atomics.notify(posted, 0);
}

// A blocked control thread would never see this thread's `error` and `exit` events.
const fail = (why: string): void => send({ type: 'failed', error: packError(new Fault(`The sensor's driver ${why}`)) });
process.on('uncaughtException', (error) => fail(`crashed: ${messageOf(error)}`));
process.on('exit', () => fail('has ended.'));

if (remote) {
  const link = join(remote);
  link.onMessage(send);
  port.on('message', link.send);
  void link.closed.then(() => fail('has ended.'));
} else {
  const { hostDriver } = await import('./driver-host.ts');
  port.on('message', hostDriver(send));
}
