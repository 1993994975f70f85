import { InputError } from '../../winbio/errors.ts';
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

/** The size at which the bytes after `offset` are one whole picture, if there is such a size. */
export function likelySize({ bytes, numbers }: Bare, offset = 0): Size | undefined {
  const length = bytes.length - offset;
  const window = bytes.subarray(offset + 8 * Math.max(0, Math.floor((length - WINDOW_BYTES) / 16)));
  const readings = (numbers && numbers.bits > 8 ? [numbers] : USUAL).flatMap((storage) => {
    const total = (8 * length) / storage.bits;
    if (!Number.isInteger(total) || total <= 0) return [];
    const samples = readValues(window, Math.min(total, (8 * WINDOW_BYTES) / storage.bits), storage);
    const width = rowLength(samples, total);
    return width ? [{ width, height: total / width, unlikeness: unlikeness(samples, 1) }] : [];
  });
  const [best] = readings.sort((a, b) => a.unlikeness - b.unlikeness);
  return best && { width: best.width, height: best.height };
}
