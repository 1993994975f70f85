import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Frame, readFrames } from '../../formats/frames.ts';
import { readImage } from '../../formats/image.ts';
import { inspectInf } from '../../formats/inf/inspect.ts';
import { isInf } from '../../formats/inf/syntax.ts';
import { inspect } from '../../formats/inspect.ts';
import type { Inspection } from '../../formats/inspection.ts';
import { checkFileSize } from '../../formats/limits.ts';
import type { ReadOptions } from '../../formats/read-options.ts';
import { MAX_DPI } from '../../formats/resolution.ts';
import { DEFAULT_DPI, type GreyImage } from '../../winbio/bir.ts';
import { InputError } from '../../winbio/errors.ts';
import { fileError, namingFile } from './file-error.ts';
import { isInfName, listPackage } from './package-listing.ts';

const MIN_GIVEN_DPI = 100;

export interface ImageFileOptions extends ReadOptions {
  /** For a file that gives no plausible resolution. */
  dpi?: number;
  /** In place of the file's resolution. */
  forceDpi?: number;
}

export interface ImageFile {
  /** `dpi` is always set. */
  image: GreyImage;
  /** What the user should be told about the resolution. */
  notice?: string;
}

export function readImageFile(path: string, options: ImageFileOptions = {}): ImageFile {
  const image = namingFile('read', path, () => readImage(readBytes(path), options));
  return withResolution(image, path, options);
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

/** The file's resolution, or else the user's, or else the usual one. */
export function withResolution(image: GreyImage, name: string, options: ImageFileOptions): ImageFile {
  const dpi = options.forceDpi ?? options.dpi;
  if (dpi !== undefined && !(dpi >= MIN_GIVEN_DPI && dpi <= MAX_DPI))
    throw new InputError(`A resolution must be from ${MIN_GIVEN_DPI} to ${MAX_DPI} dpi, not ${dpi}.`);
  if (options.forceDpi) return { image: { ...image, dpi } };
  if (image.dpi && dpi && dpi !== image.dpi)
    return { image, notice: `${name} gives its own resolution, so ${image.dpi} dpi is used and not ${dpi}.` };
  if (image.dpi || dpi) return { image: { ...image, dpi: image.dpi ?? dpi } };
  return {
    image: { ...image, dpi: DEFAULT_DPI },
    notice: `${name} gives no plausible resolution, so ${DEFAULT_DPI} dpi is assumed.`,
  };
}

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
