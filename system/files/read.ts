import { dirname } from 'node:path';
import { type Frame, readFrames } from '../../formats/frames.ts';
import { chosenImages } from '../../formats/image.ts';
import { inspectInf } from '../../formats/inf/inspect.ts';
import { isInf } from '../../formats/inf/syntax.ts';
import { inspect } from '../../formats/inspect.ts';
import type { Inspection } from '../../formats/inspection.ts';
import type { ReadOptions } from '../../formats/read-options.ts';
import { fileError, namingFile } from './file-error.ts';
import { firstViewNotice, type ImageFile, type ImageFileOptions, withNotices } from './notices.ts';
import { isInfName, listPackage } from './package-listing.ts';
import { readBytes } from './read-bytes.ts';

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
