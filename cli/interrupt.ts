import { ExitStatus } from './output.ts';

/** A command that has not ended this long after being asked to is ended by force. */
const GRACE_MS = 8_000;

/** Aborts on Ctrl-C or a request to end, so that the command can release what it holds. */
export function interruption(): AbortSignal {
  const abort = new AbortController();
  abort.signal.addEventListener('abort', () =>
    setTimeout(() => process.exit(ExitStatus.INTERRUPTED), GRACE_MS).unref(),
  );
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => abort.abort());
  return abort.signal;
}
