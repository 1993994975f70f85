import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { root } from './needs.ts';

export const MAIN = join(root, 'dist/cli/main.js');

/** Starts the command line as it is built. `wrapper` is a command to run it under, such as umockdev-run. */
export function startCli(args, { wrapper = [], ...options } = {}) {
  const [program, ...rest] = [...wrapper, process.execPath, MAIN, ...args.map(String)];
  const child = spawn(program, rest, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      seen[name] += text;
    });
  }
  const ended = once(child, 'close').then(([status, signal]) => ({
    ...seen,
    status,
    signal,
    get json() {
      return JSON.parse(seen.stdout);
    },
  }));
  return { child, seen, ended };
}

/** Runs the command line to its end: `{ status, stdout, stderr, json }`. */
export const cli = (args, options) => startCli(args, options).ended;
