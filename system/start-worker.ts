import { extname } from 'node:path';
import { Worker, type WorkerOptions } from 'node:worker_threads';

/** Runs the module `name` that lies beside the module at `neighbour`, as source or as built. */
export function startWorker(name: string, neighbour: string, options: WorkerOptions = {}): Worker {
  const module = JSON.stringify(new URL(name + extname(neighbour), neighbour));
  // Node 20, which Electron 33 has, can deadlock in a worker whose event loop is empty while its modules load.
  const source = `const busy = setInterval(() => {}, 2 ** 30); import(${module}).finally(() => clearInterval(busy));`;
  return new Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`), options);
}
