// A worker that calls native functions for the control thread, and passes native code's callbacks on to it.
import { workerData } from 'node:worker_threads';
import koffi from 'koffi';
import { cFunction, kernel32, onWindows } from '../windows/win32.ts';
import { ARITY, Line, type LineEnd } from './line.ts';

/** The answer to a request for address 0. */
export interface ThreadFacts {
  id: bigint;
  callbacks: bigint[];
}

const { end, callbackCount } = workerData as { end: LineEnd; callbackCount: number };
const prototype = koffi.proto('uint32', Array(ARITY).fill('uint64'));
const threadId = onWindows ? kernel32('uint32 GetCurrentThreadId()') : cFunction(null, 'uint64 pthread_self()');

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
