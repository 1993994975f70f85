import { closeSync, openSync, readSync, statSync } from 'node:fs';

const START_BYTES = 4096;

/** Enough of a file to tell its kind, one character a byte. Nothing, if it is no regular file. */
export function startOf(path: string): string | undefined {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const file = openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(START_BYTES);
    return bytes.toString('latin1', 0, readSync(file, bytes));
  } finally {
    closeSync(file);
  }
}
