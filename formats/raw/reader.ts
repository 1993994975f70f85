// Bare pixels as frames, with all that was guessed about them.
import { InputError } from '../../winbio/errors.ts';
import type { Decoded, Values } from '../decoded.ts';
import { checkImageSize, checkViewCount } from '../limits.ts';
import type { ReadOptions, Size } from '../read-options.ts';
import type { Reader, Report } from '../report.ts';
import { depthOf, scaled } from '../scale.ts';
import { type Bare, type Layout, layoutOf, unitOf } from './layout.ts';
import { betterRowLength } from './likeness.ts';
import { signOf } from './sign.ts';
import { likelySize, SizeError } from './size.ts';
import { asSigned, describeStorage, readValues } from './storage.ts';

const GROUP = 'Raw pixels';

function fitted(bare: Bare, size: Size, options: ReadOptions): Layout {
  try {
    return layoutOf(bare, size, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const likely = likelySize(bare, (options.offset ?? 0) * unitOf(bare).size);
    const isGiven = likely?.width === size.width && likely.height === size.height;
    throw new SizeError(error.message, isGiven ? undefined : likely);
  }
}

/** Throws an InputError if frames of this size do not fit. `assumed` is what was guessed on the way here. */
export function rawReader(
  bare: Bare,
  size: Size,
  options: ReadOptions,
  assumed: string[] = [],
): Reader & { bits: number } {
  checkImageSize(size.width, size.height);
  const layout = fitted(bare, size, options);
  const { storage, offset, frameBytes, frames } = layout;
  checkViewCount(frames);
  const end = offset + frames * frameBytes;
  const guesses = [...assumed, ...guessesOf(bare, layout, options)];
  return {
    format: GROUP,
    bits: storage.bits,
    takes: ['raw', 'offset', 'depth', 'byteOrder', 'signed'],
    read(report: Report): void {
      if (offset > 0) report.span(GROUP, 'Header', 0, offset, 'Skipped');
      const meaning = `Pixels of ${storage.bits} bits, row by row from the top left`;
      report.span(GROUP, 'ImageData', offset, end - offset, meaning);
      if (end < bare.bytes.length) report.span(GROUP, 'Trailer', end, bare.bytes.length - end, 'Skipped');
      for (let frame = 0; frame < frames; frame++)
        report.images.push(() => {
          const image = decodeFrame(bare, layout, frame, size, options);
          return { ...image, assumed: [...guesses, ...(image.assumed ?? [])] };
        });
    },
  };
}

function guessesOf(bare: Bare, { storage, offset, frameBytes, frames }: Layout, options: ReadOptions): string[] {
  const unit = unitOf(bare);
  const after = bare.bytes.length - offset - frames * frameBytes;
  const isAsPrinted = storage.bits === bare.numbers?.bits && storage.byteOrder === bare.numbers.byteOrder;
  const skipped = [
    options.offset === undefined && offset > 0 && `a header of ${offset / unit.size} ${unit.name}`,
    after > 0 && `the last ${after / unit.size} ${unit.name}`,
  ].filter(Boolean);
  return [
    storage.bits !== 8 &&
      !isAsPrinted &&
      !(options.byteOrder && options.depth) &&
      `its pixels are taken to be ${describeStorage(storage)} (${options.byteOrder ? '--depth' : '--byte-order'})`,
    frames > 1 && `it is taken to hold ${frames} frames (--size, --depth)`,
    skipped.length > 0 && `it is read without ${skipped.join(' and ')} (--offset)`,
  ].filter((guess) => typeof guess === 'string');
}

function decodeFrame(bare: Bare, layout: Layout, frame: number, size: Size, options: ReadOptions): Decoded {
  const { storage, offset, frameBytes } = layout;
  const { width, height } = size;
  const stored = readValues(bare.bytes.subarray(offset + frame * frameBytes), width * height, storage);
  const isPrintedSigned = bare.numbers?.kind === 'signed' && bare.numbers.bits === storage.bits;
  const { signedBits, isInDoubt } = signedBitsOf(stored, storage.bits, isPrintedSigned, options);
  const samples = signedBits ? asSigned(stored, signedBits) : stored;
  const depth = options.depth ?? (storage.bits % 8 !== 0 ? storage.bits : undefined);
  const { assumed = [], ...grey } = scaled(samples, depth);
  if (
    options.signed === undefined &&
    storage.bits <= 16 &&
    (signedBits > 0 !== isPrintedSigned || (isInDoubt && !bare.numbers))
  )
    assumed.unshift(`its values are taken to be ${signedBits ? 'signed (--unsigned)' : 'unsigned (--signed)'}`);
  // Frames of a stack were checked when it was taken for one.
  const better = layout.frames === 1 && betterRowLength(samples, width);
  if (better)
    assumed.push(
      `its rows seem to be ${better} pixels long, not ${width} (--size ${better}x${samples.length / better})`,
    );
  const byteOrder = storage.bits === 8 ? undefined : storage.byteOrder;
  const reading = { depth: grey.levels.depth, byteOrder, offset: offset / unitOf(bare).size, signed: signedBits > 0 };
  return { width, height, ...grey, assumed, reading };
}

/** The bits of the two's complement, or 0. A converter's sign is not always extended to the whole word. */
function signedBitsOf(
  samples: Values,
  stored: number,
  isPrintedSigned: boolean,
  options: ReadOptions,
): { signedBits: number; isInDoubt?: boolean } {
  if (stored > 16 || options.signed === false || (stored < 8 && !options.signed)) return { signedBits: 0 };
  const ofWord = signOf(samples, stored);
  if (isPrintedSigned) return { signedBits: (options.signed ?? ofWord !== 'unsigned') ? stored : 0 };
  if (ofWord === 'signed') return { signedBits: stored };
  const used = Math.min(stored, options.depth ?? depthOf(samples));
  const sign = used < stored && used >= 8 ? signOf(samples, used) : ofWord;
  return { signedBits: options.signed || sign === 'signed' ? used : 0, isInDoubt: sign === 'doubtful' };
}
