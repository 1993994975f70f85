// A worker that calls native functions for the control thread, and passes native code's callbacks on to it.
import { workerData } from 'node:worker_threads';
import koffi from 'koffi';
import { cFunction, kernel32, onWindows } from '../windows/win32.ts';
import { ARITY, Line, type LineEnd } from './line.ts';
import { allowExceptions } from './stubs.ts';

/** The answer to a request for address 0. */
export interface ThreadFacts {
  id: bigint;
  callbacks: bigint[];
}

// As much as a thread has on Linux. Koffi's default is 2 MiB.
koffi.config({ sync_stack_size: 8 * 2 ** 20 });

const { end, callbackCount } = workerData as { end: LineEnd; callbackCount: number };
const prototype = koffi.proto('uint32', Array(ARITY).fill('uint64'));
const threadId = onWindows ? kernel32('uint32 GetCurrentThreadId()') : cFunction(null, 'uint64 pthread_self()');

allowExceptions();

const line = new Line(end, ({ target, args }, reply) =>
  reply(target ? koffi.call(target, prototype, ...Array.from({ length: ARITY }, (_, i) => args[i] ?? 0n)) : facts),
);

function receive(): number {
  line.receive();
  return Number.POSITIVE_INFINITY;
}

const facts: ThreadFacts = {
  id: threadId(),
  callbacks: Array.from({ length: callbackCount }, (_, index) =>
    koffi.register(
      (...args: (number | bigint)[]) => line.request({ target: BigInt(index), args: args.map(BigInt) }, receive),
      koffi.pointer(prototype),
    ),
  ),
};
