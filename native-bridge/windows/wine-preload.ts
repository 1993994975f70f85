// Runs first in a process under Wine, and in each of its workers.
import { writeSync } from 'node:fs';
import { registerHooks } from 'node:module';
import { Writable } from 'node:stream';
import { isMainThread } from 'node:worker_threads';

/** Node cannot open its standard streams on a pipe here, but it can write to their descriptors. */
const streamTo = (descriptor: number): Writable =>
  new Writable({
    write(chunk, _encoding, done) {
      writeSync(descriptor, chunk);
      done();
    },
  });

if (isMainThread) {
  Object.defineProperties(process, { stdout: { value: streamTo(1) }, stderr: { value: streamTo(2) } });
  // Left to itself, better-sqlite3 prefers an addon that was compiled on this machine, and so for Linux.
  registerHooks({
    resolve: (name, context, next) => next(name === 'better-sqlite3' ? 'better-sqlite3/win32-x64' : name, context),
  });
}
