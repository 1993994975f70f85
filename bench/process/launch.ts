import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';

export interface Launched {
  stdout: Readable;
  stderr: Readable;
  /** Says how it ended, to follow the words "the process": `exited with status 1`. */
  ended: Promise<string>;
  kill(): void;
}

const describeEnd = (status: number | null, signal?: string | null): string =>
  signal ? `crashed (${signal})` : `exited with status ${status}`;

/** Runs one of our modules in a process of its own. */
export async function launch(
  module: URL,
  variables: Record<string, string>,
  _options: { wine?: boolean },
): Promise<Launched> {
  const path = fileURLToPath(module);
  const env = { ...process.env, ...variables };
  if (process.versions.electron) {
    // The packaged app cannot run as plain Node.
    const { utilityProcess } = await import('electron');
    const child = utilityProcess.fork(path, [], {
      env,
      stdio: 'pipe',
      serviceName: 'Ridgebench unit',
      allowLoadingUnsignedLibraries: true,
    });
    return {
      stdout: child.stdout as Readable,
      stderr: child.stderr as Readable,
      ended: new Promise((resolve) => child.once('exit', (status) => resolve(describeEnd(status)))),
      kill: () => void (child.pid && process.kill(child.pid, 'SIGKILL')),
    };
  }
  const child = spawn(process.execPath, [path], { env, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  return {
    stdout: child.stdout,
    stderr: child.stderr,
    ended: new Promise((resolve) => {
      child.once('error', (error) => resolve(`could not start (${error.message})`));
      child.once('exit', (status, signal) => resolve(describeEnd(status, signal)));
    }),
    kill: () => void child.kill('SIGKILL'),
  };
}

export const needsWine = (_options: import('../unit/options.ts').UnitOptions): boolean => false;
