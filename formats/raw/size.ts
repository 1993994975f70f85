import { InputError } from '../../winbio/errors.ts';
import { MAX_SIDE } from '../limits.ts';
import type { Size } from '../read-options.ts';
import type { Bare } from './layout.ts';
import { rowLength, unlikeness } from './likeness.ts';
import { readValues, type Storage } from './storage.ts';

/** Bare pixels that lack a size, or were given one that does not fit. */
export class SizeError extends InputError {
  /** The size that the data shows. */
  readonly likely?: Size;

  constructor(cause: string, likely?: Size) {
    super(likely ? `${cause}. The data looks like --size ${likely.width}x${likely.height}` : cause);
    this.likely = likely;
  }
}

const USUAL: Storage[] = [
  { bits: 8, byteOrder: 'big' },
  { bits: 16, byteOrder: 'little' },
  { bits: 16, byteOrder: 'big' },
  { bits: 4, byteOrder: 'big' },
];
const WINDOW_BYTES = 2 ** 19;

/** Sensors' rows are multiples of 4. Without that, slanting ridges would make a row seem a pixel longer. */
const isCommonWidth = (width: number): boolean => width % 4 === 0 && width <= 640;

/** The size at which the bytes after `offset` are one picture: a whole one, or else one with a header. */
export function likelySize({ bytes, numbers }: Bare, offset = 0): Size | undefined {
  const length = bytes.length - offset;
  const window = bytes.subarray(offset + 8 * Math.max(0, Math.floor((length - WINDOW_BYTES) / 16)));
  const readings = (numbers && numbers.bits > 8 ? [numbers] : USUAL).flatMap((storage) => {
    const total = Math.floor((8 * length) / storage.bits);
    if (total <= 0) return [];
    const samples = readValues(window, Math.min(total, (8 * WINDOW_BYTES) / storage.bits), storage);
    const width = rowLength(samples, (width) => total % width === 0) ?? rowLength(samples, isCommonWidth);
    return width ? [{ width, height: Math.floor(total / width), unlikeness: unlikeness(samples, 1) }] : [];
  });
  const [best] = readings.filter(({ height }) => height <= MAX_SIDE).sort((a, b) => a.unlikeness - b.unlikeness);
  return best && { width: best.width, height: best.height };
}
