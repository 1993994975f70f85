import { codeOf } from './file-error.ts';

const PAUSES_MS = [10, 20, 40, 80, 160, 320, 640, 1280];
const HELD = new Set(['EPERM', 'EACCES', 'EBUSY']);

/** On Windows a file cannot be renamed or deleted while a virus scanner or the indexer reads it, which they do to each new one. */
export function onceReleased(change: () => void): void {
  for (const pause of process.platform === 'win32' ? PAUSES_MS : []) {
    try {
      change();
      return;
    } catch (error) {
      if (!HELD.has(codeOf(error) ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  change();
}
