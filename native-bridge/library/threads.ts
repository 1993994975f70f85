// A vendor's code runs on a thread of its own, the adapter thread, while the control thread waits for it and answers its
// callbacks. So it may block in any way it likes: on an event that a request will set, or on a thread of its own that
// calls a neighbour. Callbacks from such threads arrive through a second worker, the relay.
import { writeSync } from 'node:fs';
import { MessageChannel } from 'node:worker_threads';
import { startWorker } from '../../system/start-worker.ts';
import { HR } from '../../winbio/hresult.ts';
import type { Overlapped } from '../../winbio/wbdi.ts';
import { Line, type LineEnd, type Request } from './line.ts';
import type { ThreadFacts } from './native-thread.ts';
import { branchOnThread, canRunStubs } from './stubs.ts';

/** The caller stays blocked until `reply` is called, which may be later. */
export type Callback = (args: bigint[], reply: (result: number) => void) => void;

/** Enough for every slot of the three tables, and the device's functions. */
const CALLBACK_COUNT = 112;
const WATCH_INTERVAL_MS = 1;
const HEARTBEAT_MS = 2000;

const newBell = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));
const controlBell = newBell();
const callbacks: Callback[] = [];
const watched = new Map<() => void, Overlapped>();
const thrown: unknown[] = [];
let threads: { line: Line; facts: ThreadFacts }[] | undefined;
/** The thread whose callback is being answered. A call made meanwhile goes to it, as the other may be waiting for it. */
let caller: Line | undefined;
let lines: Line[] = [];
let lastHeard = 0;

function startThread(): Line {
  const { port1, port2 } = new MessageChannel();
  const end: LineEnd = { port: port2, ownBell: newBell(), otherBell: controlBell };
  startWorker('native-thread', import.meta.url, {
    workerData: { end, callbackCount: CALLBACK_COUNT },
    transferList: [port2],
    // By default a worker opens process.stdout, which makes the descriptor non-blocking, and printf lossy.
    stdout: true,
    stderr: true,
  }).unref();
  const line: Line = new Line({ port: port1, ownBell: controlBell, otherBell: end.ownBell }, (request, reply) =>
    answer(line, request, reply),
  );
  port1.unref();
  return line;
}

function answer(line: Line, { target, args }: Request, reply: (result: number) => void): void {
  const outer = caller;
  caller = line;
  try {
    callbacks[Number(target)](args, reply);
  } catch (error) {
    // An exception cannot cross the vendor's frames. It is thrown again when they have returned.
    thrown.push(error);
    reply(HR.E_UNEXPECTED);
  } finally {
    caller = outer;
  }
}

/** A hung call keeps the event loop from seeing that the bench has gone. Writing an empty line to it shows that. */
function endIfOrphaned(): void {
  if (Date.now() - lastHeard < HEARTBEAT_MS) return;
  lastHeard = Date.now();
  try {
    writeSync(1, '\n');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') process.kill(process.pid, 'SIGKILL');
  }
}

function work(): number {
  endIfOrphaned();
  for (const line of lines) line.receive();
  for (const [finish, overlapped] of watched) if (overlapped.signalled) finish();
  return watched.size ? WATCH_INTERVAL_MS : HEARTBEAT_MS;
}

function started(): NonNullable<typeof threads> {
  if (!threads) {
    lines = canRunStubs ? [startThread(), startThread()] : [startThread()];
    threads = lines.map((line) => ({ line, facts: line.request({ target: 0n, args: [] }, work) as ThreadFacts }));
  }
  return threads;
}

export function callNative(address: bigint, args: bigint[]): number {
  lastHeard = Date.now();
  const result = (caller ?? started()[0].line).request({ target: address, args }, work) as number;
  if (thrown.length) throw thrown.splice(0)[0];
  return result;
}

/**
 * The address of a C function that any thread may call. It lasts as long as the process. A vendor's own threads go
 * straight to `direct` if there is one: they may hold a lock that it takes, and the relay would wait for that for ever.
 */
export function nativeCallback(callback: Callback, direct?: bigint): bigint {
  const [adapter, relay] = started().map(({ facts }) => facts);
  const index = callbacks.push(callback) - 1;
  return relay
    ? branchOnThread(adapter.id, adapter.callbacks[index], direct ?? relay.callbacks[index])
    : adapter.callbacks[index];
}

/** Runs `then` once the event is signalled, even while the control thread is waiting for native code. */
export function watch(overlapped: Overlapped, then: () => void): void {
  const finish = (): void => {
    if (watched.delete(finish)) then();
  };
  watched.set(finish, overlapped);
  void overlapped.whenSignalled().then(finish);
}
