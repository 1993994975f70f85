// In a picture, neighbours are alike. Every guess about bare pixels rests on that.
import type { Values } from '../decoded.ts';
import { MAX_SIDE } from '../limits.ts';

/** Fewer samples show nothing, so they are read in the plainest way. */
export const MIN_EVIDENCE = 256;
const ENOUGH_SAMPLES = 32_768;

/** Enough for a mean, and it bounds the time. */
const PROBES = 4096;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The `n`th of a series of places that spread evenly and never fall in step with the rows. */
export const probe = (n: number, length: number): number => Math.floor(((n * GOLDEN) % 1) * length);

/** Roots, so that a few marker words do not outweigh a picture. */
function meanDifference(samples: Values, span: number, partner: (at: number, n: number) => number): number {
  const count = Math.min(span, PROBES);
  let sum = 0;
  for (let n = 0; n < count; n++) {
    const at = span > PROBES ? probe(n, span) : n;
    sum += Math.sqrt(Math.abs(samples[at] - samples[partner(at, n)])) || 0;
  }
  return (sum / count) ** 2;
}

/** How much samples differ that lie `lag` apart. */
export const difference = (samples: Values, lag: number): number =>
  meanDifference(samples, samples.length - lag, (at) => at + lag);

/** Near 1 for noise, and well below for neighbours in a picture. */
export const unlikeness = (samples: Values, lag: number): number =>
  difference(samples, lag) /
  meanDifference(samples, samples.length, (_, n) => Math.floor(((n * n * Math.SQRT2) % 1) * samples.length));

export const areAlike = (samples: Values, lag: number): boolean =>
  samples.length >= MIN_EVIDENCE && unlikeness(samples, lag) < 0.75;

const MIN_ROW = 16;
const MIN_ROWS = 4;

/** The length of a row, if the samples are a picture's. By default they must be whole rows. */
export function rowLength(
  samples: Values,
  isPossible = (width: number) => samples.length % width === 0,
): number | undefined {
  let best: { width: number; difference: number } | undefined;
  for (let width = MIN_ROW; width <= Math.min(MAX_SIDE, samples.length / MIN_ROWS); width++) {
    if (!isPossible(width)) continue;
    const found = difference(samples, width);
    // Samples of one row are alike too, but the more so the nearer they are.
    const isDip = found < 0.75 * difference(samples, width >> 1);
    if (isDip && found < (best?.difference ?? Infinity)) best = { width, difference: found };
  }
  return best && areAlike(samples, best.width) ? best.width : undefined;
}

/** A row length that fits the samples far better than `width` does. */
export function betterRowLength(samples: Values, width: number): number | undefined {
  if (samples.length < Math.max(MIN_EVIDENCE, 2 * width) || unlikeness(samples, width) < 0.1) return undefined;
  const found = rowLength(samples);
  return found && difference(samples, found) < 0.6 * difference(samples, width) ? found : undefined;
}

const greatestDivisor = (a: number, b: number): number => (b ? greatestDivisor(b, a % b) : a);

/**
 * The bits that it takes to tell a whole-numbered sample from its neighbours to the left and above. Of several
 * readings of the same bytes, the true one takes the fewest. Differences wrap around, so the sign does not matter.
 */
export function codeLength(all: Values, width: number, bits: number): number {
  // The middle of a large frame tells as much as all of it.
  const cut = Math.max(0, all.length - Math.max(ENOUGH_SAMPLES, 96 * width)) >> 1;
  const samples = all.subarray(cut, all.length - cut);
  const range = 2 ** bits;
  // Low bits that are always zero cost next to nothing. A low byte that is constant otherwise is a high byte misread.
  let step = 0;
  for (let i = 0; i < samples.length && step !== 1; i++) step = greatestDivisor(Math.abs(samples[i]), step);
  const lags = samples.length >= 2 * width ? [1, width] : [1];
  const lengths = lags.map((lag) => {
    const counts = new Uint32Array(33);
    for (let i = lag; i < samples.length; i++) {
      const apart = Math.abs(samples[i] - samples[i - lag]);
      counts[32 - Math.clz32(Math.min(apart, range - apart) / (step || 1))]++;
    }
    const total = samples.length - lag;
    return counts.reduce((sum, count, size) => sum + (count && (count / total) * (size - Math.log2(count / total))), 0);
  });
  // Of readings that differ only by such zeros, the one without them is the likelier.
  return lengths.reduce((a, b) => a + b) / lags.length + Math.log2(step || 1) / 100;
}
