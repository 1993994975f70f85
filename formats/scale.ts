// Finds black and white for samples whose file does not say where they are.
import type { Levels, Values } from './decoded.ts';
import { areAlike, probe } from './raw/likeness.ts';

/** The depths that converters have. */
const DEPTHS = [8, 10, 12, 14, 16, 18, 20, 24, 32];
/** Room for a marker word or two in every row. */
const MAX_STRAY_SHARE = 0.04;
/** A picture in fewer grey levels than this would be lost in 8 bits. */
const MIN_GREY_LEVELS = 16;

export interface Scaled {
  pixels: Uint8Array;
  levels: Levels;
  assumed?: string[];
}

/** The least depth that holds all the samples but a few strays, which lie well apart from the rest. */
export function depthOf(samples: Values, isSigned = false): number {
  const allowed = Math.floor(MAX_STRAY_SHARE * samples.length);
  const holds = (depth: number): boolean => {
    const limit = 2 ** (isSigned ? depth - 1 : depth);
    let [strays, highest, nearestStray] = [0, 0, Infinity];
    for (let i = 0; i < samples.length; i++) {
      const size = isSigned && samples[i] < 0 ? -1 - samples[i] : samples[i];
      if (size >= limit) {
        if (++strays > allowed) return false;
        if (size < nearestStray) nearestStray = size;
      } else if (size > highest) highest = size;
    }
    return nearestStray - highest > limit / 10;
  };
  return DEPTHS.find(holds) ?? 32;
}

/** The least and the greatest value, without those far from all the others. */
function rangeOf(samples: Values): [number, number] {
  const some = Float32Array.from(
    { length: Math.min(samples.length, 2048) },
    (_, n) => samples[probe(n, samples.length)],
  )
    .filter(Number.isFinite)
    .sort();
  const cut = Math.floor(MAX_STRAY_SHARE * some.length);
  const [first, last] = [some[cut] ?? 0, some.at(-1 - cut) ?? 0];
  const reach = last - first || Infinity;
  let [low, high] = [first, last];
  for (let i = 0; i < samples.length; i++) {
    const value = samples[i];
    if (value < low && value > first - reach) low = value;
    if (value > high && value < last + reach) high = value;
  }
  return [low, high];
}

/** A lone negative value, such as -1, is a marker. */
function hasNegatives(samples: Values): boolean {
  if (!(samples instanceof Float32Array)) return false;
  const negatives = samples.filter((value) => value < 0);
  return negatives.length > MAX_STRAY_SHARE * samples.length || negatives.some((value) => value !== negatives[0]);
}

/** Deep samples give their top 8 bits, which undoes both ways of widening a byte: shifting it and scaling it. */
function toPixels(samples: Values, black: number, white: number, isDeep: boolean): Uint8Array {
  if (samples instanceof Uint8Array && black === 0 && white === 255) return samples;
  const [gain, rounding] = isDeep ? [256 / (white - black + 1), 0] : [255 / (white - black), 0.5];
  const pixels = new Uint8Array(samples.length);
  for (let i = 0; i < pixels.length; i++)
    pixels[i] = Math.max(0, Math.min(255, (samples[i] - black) * gain + rounding));
  return pixels;
}

function atDepth(samples: Values, depth: number, isSigned: boolean): Scaled {
  const black = isSigned ? -(2 ** (depth - 1)) : 0;
  const white = black + 2 ** depth - 1;
  return { pixels: toPixels(samples, black, white, depth > 8), levels: { samples, depth, black, white } };
}

const shown = (value: number): number => Number(value.toPrecision(6));
const stretch = (black: number, white: number): string =>
  `${shown(black)} is taken to be black and ${shown(white)} white (--depth)`;

/** Grey levels for samples of `depth` bits, or else of the depth that they show. */
export function scaled(samples: Values, depth?: number): Scaled {
  const isSigned = hasNegatives(samples);
  const found = depth ? atDepth(samples, depth, isSigned) : guessScale(samples, isSigned);
  const { black, white } = found.levels;
  let outside = 0;
  if (found.pixels !== samples)
    for (let i = 0; i < samples.length; i++) if (!(samples[i] >= black && samples[i] < white + 1)) outside++;
  if (outside === 0) return found;
  const clipped = `${outside} of its values ${outside > 1 ? 'are' : 'is'} off the scale of ${shown(black)} to ${shown(white)}, and clipped (--depth)`;
  return { ...found, assumed: [...(found.assumed ?? []), clipped] };
}

function guessScale(samples: Values, isSigned: boolean): Scaled {
  const [low, high] = rangeOf(samples);
  const isFractional = samples instanceof Float32Array && samples.some((value) => Math.abs(value % 1) > 0);
  // Fractions of full scale, volts or farads, and not counts.
  if (isFractional && Math.max(-low, high) < 2 * MIN_GREY_LEVELS) {
    const isUnit = low >= -1 && high <= 1 && high - low > 0.1;
    const [black, white] = isUnit ? [low < 0 ? -1 : 0, 1] : [low, high > low ? high : low + 1];
    const levels = { samples, depth: 32, black, white };
    return { pixels: toPixels(samples, black, white, false), levels, assumed: [stretch(black, white)] };
  }
  const isPicture = areAlike(samples, 1);
  const shallow = isPicture && low >= 0 && (high === 1 ? 1 : high >= 12 && high < 16 && 4);
  const depth = shallow || (samples instanceof Uint8Array ? 8 : depthOf(samples, isSigned));
  const found = atDepth(samples, depth, isSigned);
  if (depth > 8 && isPicture && high > low && high - low < MIN_GREY_LEVELS * 2 ** (depth - 8))
    return { ...found, pixels: toPixels(samples, low, high, false), assumed: [stretch(low, high)] };
  const isPlain = depth === 16 || (depth === 8 && !(samples instanceof Uint16Array));
  return isPlain ? found : { ...found, assumed: [`its values are taken to have ${depth} bits (--depth)`] };
}
