import { connectRpc, type Rpc } from '../system/rpc.ts';
import { startWorker } from '../system/start-worker.ts';
import { Fault, messageOf } from '../winbio/errors.ts';
import type { WorkerFunctions } from './worker.ts';

export type Thread = Rpc<WorkerFunctions>;

/**
 * Gives each item to whichever hand is free. The results are in the items' order. A failure ends the handing out,
 * and is thrown once every hand is idle.
 */
export async function shareOut<Hand, Item, Result>(
  hands: Hand[],
  items: Item[],
  work: (hand: Hand, item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  let next = 0;
  const failures: unknown[] = [];
  await Promise.all(
    hands.map(async (hand) => {
      while (next < items.length && failures.length === 0) {
        const index = next++;
        try {
          results[index] = await work(hand, items[index]);
        } catch (error) {
          failures.push(error);
        }
      }
    }),
  );
  if (failures.length) throw failures[0];
  return results;
}

/** The threads end with `work`, or at once when `signal` aborts. */
export async function withThreads<T>(
  count: number,
  signal: AbortSignal | undefined,
  work: (threads: Thread[]) => Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();

  const workers = Array.from({ length: count }, () => startWorker('worker', import.meta.url));
  const threads = workers.map((worker) =>
    connectRpc<WorkerFunctions>(
      { send: (message) => worker.postMessage(message), onMessage: (listener) => worker.on('message', listener) },
      {},
    ),
  );
  let failure: Error | undefined;
  const fail = (error: Error): void => {
    failure ??= error;
    for (const thread of threads) thread.$close(error);
  };
  const abort = (): void => fail(signal?.reason);
  signal?.addEventListener('abort', abort);
  for (const worker of workers)
    worker.on('error', (error) => fail(new Fault(`A thread of the study failed: ${messageOf(error)}`)));
  try {
    return await work(threads);
  } catch (error) {
    throw failure ?? error;
  } finally {
    signal?.removeEventListener('abort', abort);
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
