// The pixels of a text, at the size that the user or the text gives.
import { InputError } from '../../winbio/errors.ts';
import { type Bare, unitOf } from '../raw/layout.ts';
import { areAlike, betterRowLength, MIN_EVIDENCE, unlikeness } from '../raw/likeness.ts';
import { rawReader } from '../raw/reader.ts';
import { likelySize, SizeError } from '../raw/size.ts';
import { readValues } from '../raw/storage.ts';
import type { ReadOptions, Size } from '../read-options.ts';
import { type Reader, Report } from '../report.ts';
import type { SpeltPixels } from './index.ts';

const MIN_SIDE = 4;

const countOf = (bare: Bare): number => bare.bytes.length / unitOf(bare).size;

/** A table's rows are the picture's, unless they are a longer row wrapped, or hold a pixel's bytes one by one. */
function isPictureShape(bare: Bare, { width, height }: Size): boolean {
  if (!bare.numbers || Math.min(width, height) < MIN_SIDE) return false;
  const samples = readValues(bare.bytes, countOf(bare), bare.numbers);
  if (betterRowLength(samples, width)) return false;
  return height <= 4 * width || samples.length < MIN_EVIDENCE || (width > 32 && areAlike(samples, width));
}

function ownSize({ readings: [bare], stated, shape, flaw, tail }: SpeltPixels, options: ReadOptions): Size {
  const likely = (): Size | undefined => likelySize(bare, (options.offset ?? 0) * unitOf(bare).size);
  if (stated && (2 * countOf(bare)) % (stated.width * stated.height) === 0) return stated;
  if (shape && !options.offset && isPictureShape(bare, shape)) {
    // Rows of bytes may be rows of half as many words, or of twice as many half bytes.
    const other = bare.numbers?.bits === 8 ? likely() : undefined;
    if (other?.height !== shape.height || other.width === shape.width) return shape;
  }
  if (flaw) throw new InputError(flaw);
  const size = likely();
  if (tail && tail.width === size?.width) throw new InputError(`it seems to be cut off: ${tail.flaw}`);
  // A test pattern, or odd and even rows that differ, can look like longer rows that were wrapped.
  if (shape && size && shape.width > 32 && size.width !== shape.width && !options.offset)
    throw new SizeError(
      `its lines may not be the picture's rows. If they are, give --size ${shape.width}x${shape.height}`,
      size,
    );
  const { name } = unitOf(bare);
  throw new SizeError(
    `its ${countOf(bare)} ${name} are in no known format. If they are raw pixels, give their size with --size`,
    size,
  );
}

export function dumpReader(pixels: SpeltPixels, options: ReadOptions): Reader & { bytes: Uint8Array } {
  const { readings, flaw, assumed = [] } = pixels;
  const size = options.raw ?? ownSize(pixels, options);
  // A short line in the middle shifts all that follows, so it is let pass only if the total is right.
  if (flaw && (2 * (countOf(readings[0]) - (options.offset ?? 0))) % (size.width * size.height) !== 0)
    throw new InputError(flaw);
  const [printed, swapped] = readings.map((bare) => () => ({ ...rawReader(bare, size, options, assumed), ...bare }));
  const first = printed();
  // Pixels of one byte in words of several are in order in only one of the two readings.
  if (!swapped || first.bits >= 16 || options.byteOrder === 'big') return first;
  const second = swapped();
  if (options.byteOrder) return second;
  if (roughness(second) >= roughness(first)) return first;
  const guess = 'its words are taken to hold their pixels low byte first (--byte-order)';
  return { ...rawReader(readings[1], size, options, [...assumed, guess]), ...readings[1] };
}

function roughness({ bytes, read }: Reader & { bytes: Uint8Array }): number {
  const report = new Report(bytes);
  read(report);
  return unlikeness(report.images[0]().pixels, 1);
}
