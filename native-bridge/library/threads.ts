// A vendor's code runs on a thread of its own, the adapter thread, while the control thread waits for it and answers its
// callbacks. So it may block in any way it likes: on an event that a request will set, or on a thread of its own that
// calls a neighbour. Callbacks from such threads arrive through a second worker, the relay.
import { writeSync } from 'node:fs';
import { MessageChannel } from 'node:worker_threads';
import { startWorker } from '../../system/start-worker.ts';
import { concatBytes } from '../../winbio/bytes.ts';
import { HR } from '../../winbio/hresult.ts';
import { u64 } from '../../winbio/struct.ts';
import type { Overlapped } from '../../winbio/wbdi.ts';
import { Line, type LineEnd, type Request } from './line.ts';
import { allocate, write } from './memory.ts';
import type { ThreadFacts } from './native-thread.ts';
import { branchOnThread, canRunStubs } from './stubs.ts';

/** The caller stays blocked until `reply` is called, which may be later. */
export type Callback = (args: bigint[], reply: (result: number) => void) => void;

/** Which thread the adapters are called on. Start-up and shut-down have the first. */
export interface AdapterThreads {
  /** Moves to the thread of a new activation. With `isNew` it is never one that has been used. */
  begin(isNew?: boolean): void;
  /** Moves back to the first thread. */
  end(): void;
  /** Makes the calls in `work` on the first thread. */
  aside(work: () => unknown): void;
}

interface Thread extends ThreadFacts {
  line: Line;
  stop(): void;
}

/** A thread costs more than most operations do, so after this many activations the last two take turns. */
const NEW_THREADS = 8;
/** Enough for every slot of the three tables, and the device's functions. */
const CALLBACK_COUNT = 112;
const WATCH_INTERVAL_MS = 1;
const HEARTBEAT_MS = 2000;

const newBell = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));
const controlBell = newBell();
const callbacks: Callback[] = [];
const watched = new Map<() => void, Overlapped>();
const thrown: unknown[] = [];
/** `slate` is native memory with the id and the callbacks of the `current` adapter thread. */
let threads: { first: Thread; relay?: Thread; current: Thread; slate: bigint } | undefined;
/** Of the last two activations, the older first. */
const recent: Thread[] = [];
let activations = 0;
/** The thread whose callback is being answered. A call made meanwhile goes to it, as the other may be waiting for it. */
let caller: Line | undefined;
const lines = new Set<Line>();
let lastHeard = 0;

/** Gives the function that waits until the thread is ready. */
function startThread(): () => Thread {
  const { port1, port2 } = new MessageChannel();
  const end: LineEnd = { port: port2, ownBell: newBell(), otherBell: controlBell };
  const worker = startWorker('native-thread', import.meta.url, {
    workerData: { end, callbackCount: CALLBACK_COUNT },
    transferList: [port2],
    // By default a worker opens process.stdout, which makes the descriptor non-blocking, and printf lossy.
    stdout: true,
    stderr: true,
  });
  worker.unref();
  const line: Line = new Line({ port: port1, ownBell: controlBell, otherBell: end.ownBell }, (request, reply) =>
    answer(line, request, reply),
  );
  port1.unref();
  lines.add(line);
  const stop = (): void => {
    lines.delete(line);
    void worker.terminate();
  };
  return () => ({ ...(line.request({ target: 0n, args: [] }, work) as ThreadFacts), line, stop });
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

const slateOf = ({ id, callbacks }: Thread): Uint8Array => concatBytes(...[id, ...callbacks].map(u64.encode));

function started(): NonNullable<typeof threads> {
  if (!threads) {
    const [first, relay] = (canRunStubs ? [startThread(), startThread()] : [startThread()]).map((ready) => ready());
    threads = { first, relay, current: first, slate: allocate(slateOf(first)) };
  }
  return threads;
}

function moveTo(thread: Thread): void {
  started().current = thread;
  write(started().slate, slateOf(thread));
}

export const adapterThreads: AdapterThreads = {
  begin(isNew = activations < NEW_THREADS) {
    // Without stubs, a callback belongs to the first thread for good.
    if (!canRunStubs) return;
    activations++;
    const older = recent.length === 2 ? recent.shift() : undefined;
    if (isNew) older?.stop();
    const next = older && !isNew ? older : startThread()();
    recent.push(next);
    moveTo(next);
  },
  end: () => moveTo(started().first),
  aside(work) {
    const { current, first } = started();
    moveTo(first);
    try {
      work();
    } finally {
      moveTo(current);
    }
  },
};

export function callNative(address: bigint, args: bigint[]): number {
  lastHeard = Date.now();
  const result = (caller ?? started().current.line).request({ target: address, args }, work) as number;
  if (thrown.length) throw thrown.splice(0)[0];
  return result;
}

/**
 * The address of a C function that any thread may call. It lasts as long as the process. A vendor's own threads go
 * straight to `direct` if there is one: they may hold a lock that it takes, and the relay would wait for that for ever.
 */
export function nativeCallback(callback: Callback, direct?: bigint): bigint {
  const { first, relay, slate } = started();
  const index = callbacks.push(callback) - 1;
  return relay
    ? branchOnThread(slate, slate + BigInt((1 + index) * u64.size), direct ?? relay.callbacks[index])
    : first.callbacks[index];
}

/** Runs `then` once the event is signalled, even while the control thread is waiting for native code. */
export function watch(overlapped: Overlapped, then: () => void): void {
  const finish = (): void => {
    if (watched.delete(finish)) then();
  };
  watched.set(finish, overlapped);
  void overlapped.whenSignalled().then(finish);
}
