import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { constants } from 'node:os';
import { extname } from 'node:path';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { type Invitation, invite } from '../../system/link.ts';
import { modernNode } from '../../system/modern-node.js';

export interface Launched {
  stdout: Readable;
  stderr: Readable;
  /** Says how it ended, to follow the words "the process": `exited with status 1`. */
  ended: Promise<string>;
  kill(): void;
}

/** On Windows a crash is an exit with the exception's code. */
const EXCEPTIONS: Record<number, string | undefined> = {
  3221225477: 'access violation',
  3221225501: 'illegal instruction',
  3221225620: 'division by zero',
  3221225725: 'stack overflow',
  3221226356: 'heap corruption',
  3221226505: 'abort or stack buffer overrun',
  3765269347: 'C++ exception',
};

function describeEnd(status: number | null, signal?: string | null): string {
  const code = (status ?? 0) >>> 0;
  const isException = code >= 0x80000000 && code < 0xffff0000;
  const crash = signal ?? (isException ? (EXCEPTIONS[code] ?? `exception 0x${code.toString(16)}`) : undefined);
  return crash ? `crashed (${crash})` : `exited with status ${status}`;
}

const launched = (child: ChildProcessByStdio<null, Readable, Readable>): Launched => ({
  stdout: child.stdout,
  stderr: child.stderr,
  ended: new Promise((resolve) => {
    child.once('error', (error) => resolve(`could not start (${error.message})`));
    child.once('exit', (status, signal) => resolve(describeEnd(status, signal)));
  }),
  kill: () => void child.kill('SIGKILL'),
});

/** On Windows, Node can abort when a module reads `process.title` and the hidden console has none. */
const TITLE = process.platform === 'win32' ? ['--title=Ridgebench'] : [];

export const UNIT_PROCESS: URL = new URL(`../process/unit-process${extname(import.meta.url)}`, import.meta.url);

interface Invited {
  child: Launched;
  invitation: Invitation;
}

let ahead: Invited | undefined;

/** Starts a unit's process before it is asked for, so that it loads while the command does. Gives what ends it if it never is. */
export async function launchAhead(): Promise<() => void> {
  // The launch that follows will fail in the same way, and is reported.
  ahead = await launch(UNIT_PROCESS, {}).catch(() => undefined);
  return () => {
    ahead?.child.kill();
    ahead?.invitation.withdraw();
  };
}

/** Runs one of our modules in a process of its own, with an invitation to link. */
export async function launch(module: URL, { wine }: { wine?: boolean }): Promise<Invited> {
  if (ahead && module === UNIT_PROCESS && !wine) {
    const taken = ahead;
    ahead = undefined;
    return taken;
  }
  const invitation = await invite();
  try {
    return { child: await start(module, { RIDGEBENCH_PARENT: invitation.address }, wine), invitation };
  } catch (error) {
    invitation.withdraw();
    throw error;
  }
}

async function start(module: URL, variables: Record<string, string>, wine?: boolean): Promise<Launched> {
  const path = fileURLToPath(module);
  if (wine) {
    const { spawnUnderWine } = await import('../../native-bridge/windows/wine.ts');
    return launched(await spawnUnderWine(path, variables));
  }
  const env = { ...process.env, ...variables };
  if (!process.versions.electron)
    return launched(
      spawn(modernNode() ?? process.execPath, [...TITLE, path], {
        env,
        stdio: ['ignore', 'pipe', 'pipe'],
        windowsHide: true,
      }),
    );
  return launchUtility(path, env);
}

const GONE_WAIT_MS = 50;
let utilities = 0;

/** The packaged app cannot run as plain Node. */
async function launchUtility(path: string, env: NodeJS.ProcessEnv): Promise<Launched> {
  const { app, utilityProcess } = await import('electron');
  const serviceName = `Ridgebench unit ${++utilities}`;
  const child = utilityProcess.fork(path, [], { env, stdio: 'pipe', serviceName, allowLoadingUnsignedLibraries: true });
  // A signal's number comes as if it were an exit status. Only the app's event, which follows, tells them apart.
  let signal: string | undefined;
  const onGone = (_event: unknown, { name, reason, exitCode }: Electron.Details): void => {
    if (name === serviceName && process.platform !== 'win32' && (reason === 'crashed' || reason === 'killed'))
      signal = Object.entries(constants.signals).find(([, number]) => number === (exitCode & 0x7f))?.[0];
  };
  app.on('child-process-gone', onGone);
  // An exit follows a fatal error, which would otherwise be thrown here.
  child.on('error', () => {});
  return {
    stdout: child.stdout as Readable,
    stderr: child.stderr as Readable,
    ended: new Promise<number>((resolve) => child.once('exit', resolve)).then(async (status) => {
      if (status) await sleep(GONE_WAIT_MS);
      app.off('child-process-gone', onGone);
      return describeEnd(status, signal);
    }),
    kill: () => void (child.pid && process.kill(child.pid, 'SIGKILL')),
  };
}
