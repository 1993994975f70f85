import { type Output, writeFileSafely } from '../../system/files/write.ts';
import { sparedFiles } from '../spared-files.ts';
import type { Station } from './station.ts';

/** A file that was written, or that the browser is to download. */
export type Delivered = { path: string } | { bytes: Uint8Array };

/**
 * The path comes from a save dialog, which has already asked about replacing the file. The unit's own files are spared, and
 * whichever of `inputs` name a file or a folder.
 */
export function chosenOutput({ state }: Station, path: string, inputs: unknown[] = []): Output {
  return { ...sparedFiles(state.db, [...Object.values(state.choice), ...inputs]), path, force: true };
}

export function deliver(
  station: Station,
  path: string | undefined,
  content: Uint8Array | string,
  inputs?: unknown[],
): Delivered {
  if (!path) return { bytes: typeof content === 'string' ? new TextEncoder().encode(content) : content };
  writeFileSafely(chosenOutput(station, path, inputs), content);
  return { path };
}
