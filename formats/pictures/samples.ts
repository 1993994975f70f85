// From the samples that a file stores to grey levels. Every reader ends here, so one print gives one result.
import type { Decoded } from '../decoded.ts';
import type { ReadOptions } from '../read-options.ts';
import { scaled } from '../scale.ts';

export type Samples = Uint8Array | Uint16Array;

export interface Packing {
  /** Samples in a row. */
  count: number;
  rows: number;
  /** Bits in a sample, from 1 to 16. */
  depth: number;
  /** Bytes from one row to the next. By default a row is padded to a whole byte. */
  stride?: number;
  littleEndian?: boolean;
}

export interface Raster {
  samples: Samples;
  /** Grey, grey and alpha, RGB, or RGB and alpha. */
  channels: number;
  /** The value of white. */
  max: number;
  /** The grey level of each value, when the samples are indices. */
  palette?: Uint8Array;
}

export const rowBytes = (count: number, depth: number): number => Math.ceil((count * depth) / 8);

export function unpackSamples(bytes: Uint8Array, packing: Packing): Samples {
  const { count, rows, depth, littleEndian, stride = rowBytes(count, depth) } = packing;
  const samples = depth > 8 ? new Uint16Array(count * rows) : new Uint8Array(count * rows);
  const [high, low] = littleEndian ? [1, 0] : [0, 1];
  for (let y = 0; y < rows; y++) {
    const row = bytes.subarray(y * stride);
    const start = y * count;
    if (depth === 8) samples.set(row.subarray(0, count), start);
    else if (depth === 16)
      for (let x = 0; x < count; x++) samples[start + x] = (row[2 * x + high] << 8) | row[2 * x + low];
    else
      for (let x = 0, bit = 0; x < count; x++, bit += depth) {
        const window = (row[bit >>> 3] << 16) | (row[(bit >>> 3) + 1] << 8) | row[(bit >>> 3) + 2];
        samples[start + x] = (window >> (24 - depth - (bit & 7))) & ((1 << depth) - 1);
      }
  }
  return samples;
}

/** The weights of ITU-R BT.601. They add up to one, so a grey stays as it is. */
export const luma = (red: number, green: number, blue: number): number =>
  (77 * red + 150 * green + 29 * blue + 128) >> 8;

export const overWhite = (grey: number, alpha: number): number => 255 - Math.round(((255 - grey) * alpha) / 255);

export function largest(samples: Samples): number {
  let found = 0;
  for (let i = 0; i < samples.length; i++) if (samples[i] > found) found = samples[i];
  return found;
}

/** The grey levels, and for a plain grey image the samples that they came from. */
export function greyOf(raster: Raster, { depth }: ReadOptions): Pick<Decoded, 'pixels' | 'levels' | 'assumed'> {
  const { samples, channels, max, palette } = raster;
  if (channels > 1 || palette) return { pixels: toGrey(raster) };
  // A sensor's 10 or 12 bits are often saved in 16 without scaling, which would leave the image black.
  if (depth || max === 0xffff) return scaled(samples, depth);
  return { pixels: toGrey(raster), levels: { samples, depth: Math.ceil(Math.log2(max + 1)), black: 0, white: max } };
}

export function toGrey({ samples, channels, max, palette }: Raster): Uint8Array {
  const level = palette ?? levels(max);
  const isIdentity = level.length === 256 && level.every((grey, value) => grey === value);
  if (channels === 1 && isIdentity && samples instanceof Uint8Array) return samples;
  const pixels = new Uint8Array(samples.length / channels);
  if (channels < 3) for (let i = 0; i < pixels.length; i++) pixels[i] = level[samples[i * channels]];
  else
    for (let i = 0, at = 0; i < pixels.length; i++, at += channels)
      pixels[i] = luma(level[samples[at]], level[samples[at + 1]], level[samples[at + 2]]);
  if (channels % 2 === 1) return pixels;
  const alpha = (i: number): number => samples[(i + 1) * channels - 1];
  const opacity = levels(max);
  // An alpha channel that is zero throughout was never filled in.
  return pixels.some((_, i) => alpha(i) > 0) ? pixels.map((grey, i) => overWhite(grey, opacity[alpha(i)])) : pixels;
}

/** As in `scaled`, deep samples give their top 8 bits. */
function levels(max: number): Uint8Array {
  const level = new Uint8Array(max > 255 ? 0x10000 : 0x100).fill(255);
  const isDeep = max > 255 && (max & (max + 1)) === 0;
  for (let value = 0; value < max; value++)
    level[value] = isDeep ? (value * 256) / (max + 1) : Math.round((value * 255) / max);
  return level;
}
