import { writeFileSafely } from '../../system/files/write.ts';

/** A file that was written, or that the browser is to download. */
export type Delivered = { path: string } | { bytes: Uint8Array };

/** A path comes from a save dialog, which has already asked about replacing the file. */
export function deliver(path: string | undefined, content: Uint8Array | string): Delivered {
  if (!path) return { bytes: typeof content === 'string' ? new TextEncoder().encode(content) : content };
  writeFileSafely(path, content, { overwrite: true });
  return { path };
}
