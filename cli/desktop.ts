import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { messageOf } from '../winbio/errors.ts';
import { serveUntilInterrupted } from './commands/serve.ts';
import { say } from './output.ts';

const ROOT = dirname(createRequire(import.meta.url).resolve('#package'));
const DOWNLOAD_WAIT_MS = 180_000;
/** An app that fails this soon never showed its window. */
const START_UP_MS = 10_000;

/** Opens the desktop app. Where it cannot open, says why and serves the bench to a browser. */
export async function openDesktop(flags: { db?: string }): Promise<void> {
  try {
    await runElectron(flags.db ? [`--db=${flags.db}`] : []);
  } catch (error) {
    say(`The desktop app cannot open: ${messageOf(error)}`);
    await serveUntilInterrupted(flags);
  }
}

async function runElectron(args: string[]): Promise<void> {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    throw new Error('there is no display.');
  if (process.getuid?.() === 0) throw new Error("Chromium's sandbox does not run as root.");
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  const app = spawn(electronPath(), [ROOT, ...args], { env, stdio: 'inherit' });
  const pass = (): void => void app.kill();
  process.on('SIGINT', pass).on('SIGTERM', pass);
  const started = Date.now();
  const [status, signal] = await once(app, 'exit');
  if (status !== 0 && !app.killed && Date.now() - started < START_UP_MS)
    throw new Error(`Electron ended at once (${signal ?? `status ${status}`}).`);
  process.exitCode = status ?? 0;
}

/** The electron package downloads its binary when first asked, and may print or exit while it does, so a child asks it. */
function electronPath(): string {
  const { stdout } = spawnSync(process.execPath, ['-p', "require('electron')"], {
    cwd: join(ROOT, 'dist'),
    encoding: 'utf8',
    timeout: DOWNLOAD_WAIT_MS,
  });
  const path = stdout.trim().split('\n').at(-1) ?? '';
  if (!existsSync(path))
    throw new Error(
      'Electron is missing or could not be downloaded. `npm install electron` beside Ridgebench adds it.',
    );
  return path;
}
