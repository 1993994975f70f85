import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Frame, readFrames } from '../../formats/frames.ts';
import { chosenImages } from '../../formats/image.ts';
import { inspectInf } from '../../formats/inf/inspect.ts';
import { isInf } from '../../formats/inf/syntax.ts';
import { inspect } from '../../formats/inspect.ts';
import type { Inspection } from '../../formats/inspection.ts';
import { checkFileSize } from '../../formats/limits.ts';
import type { ReadOptions } from '../../formats/read-options.ts';
import { fileError, namingFile } from './file-error.ts';
import { firstViewNotice, type ImageFile, type ImageFileOptions, withNotices } from './notices.ts';
import { isInfName, listPackage } from './package-listing.ts';

export type { ImageFileOptions };

/** `bytes` are the file's, where they have been read already. */
export function readImageFile(path: string, options: ImageFileOptions = {}, bytes?: Uint8Array): ImageFile {
  const images = namingFile('read', path, () => chosenImages(bytes ?? readBytes(path), options));
  const file = withNotices(namingFile('read', path, images[0]), path, options);
  return { ...file, notices: [...file.notices, ...firstViewNotice(path, images.length, options)] };
}

/** A file's frames at their own depth, one at a time. `dpi` is absent where neither the file nor the user gives one. */
export function* readFrameFile(path: string, options: ImageFileOptions = {}): Generator<Frame> {
  try {
    for (const frame of readFrames(readBytes(path), options))
      yield { ...frame, dpi: options.forceDpi ?? frame.dpi ?? options.dpi };
  } catch (error) {
    throw fileError('read', path, error);
  }
}

export const inspectFile = (path: string, options: ReadOptions = {}): Inspection =>
  namingFile('read', path, () => {
    const bytes = readBytes(path);
    // An INF may be too broken to be known by its content, and the files beside it are part of what it says.
    return isInfName(path) || isInf(bytes) ? inspectInf(bytes, listPackage(dirname(path))) : inspect(bytes, options);
  });

/** A pipe does not tell its size, so the limit is checked while reading too. */
export function readBytes(path: string): Uint8Array {
  const file = openSync(path, 'r');
  try {
    const { size } = fstatSync(file);
    checkFileSize(size);
    const chunks: Uint8Array[] = [];
    for (let total = 0; ; ) {
      const chunk = new Uint8Array(Math.max(size - total, 0x10000));
      const length = readSync(file, chunk);
      if (length === 0) return chunks.length === 1 ? chunks[0] : new Uint8Array(Buffer.concat(chunks));
      total += length;
      checkFileSize(total);
      chunks.push(length === chunk.length ? chunk : chunk.slice(0, length));
    }
  } finally {
    closeSync(file);
  }
}
