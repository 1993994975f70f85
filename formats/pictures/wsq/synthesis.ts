// The inverse wavelet transform, for symmetric filters of odd or even length.
import type { Band, Span } from './subbands.ts';

/** The analysis filters as the file gives them: the right half of each, from its centre outwards. */
export interface Filters {
  lowpass: number[];
  highpass: number[];
  isEven: boolean;
}

/** One coefficient's share in one sample. */
interface Tap {
  from: number;
  weight: number;
}

/** Joins the band's four quarters, in place. */
export function synthesise(plane: Float32Array, width: number, { across, down }: Band, filters: Filters): void {
  const corner = down.start * width + across.start;
  const rowTaps = tapsOf(across, filters);
  const joined = new Float32Array(across.length * down.length);
  const row = new Float64Array(across.length);
  tapsOf(down, filters).forEach((taps, y) => {
    row.fill(0);
    for (const { from, weight } of taps)
      for (let x = 0, at = corner + from * width; x < row.length; x++) row[x] += weight * plane[at++];
    for (let x = 0; x < row.length; x++) {
      let sum = 0;
      for (const { from, weight } of rowTaps[x]) sum += weight * row[from];
      joined[y * row.length + x] = sum;
    }
  });
  for (let y = 0; y < down.length; y++)
    plane.set(joined.subarray(y * row.length, (y + 1) * row.length), corner + y * width);
}

/** The taps of each sample of a line. Each synthesis filter is the other analysis filter with alternate signs. */
function tapsOf({ length, isMirrored }: Span, { lowpass, highpass, isEven }: Filters): Tap[][] {
  const lows = Math.ceil(length / 2);
  const highs = length - lows;
  const [lowStart, highStart] = isMirrored ? [highs, 0] : [0, lows];
  const reach = Math.max(lowpass.length, highpass.length);
  const alternating = (half: number[], distance: number): number => (distance % 2 ? -1 : 1) * (half[distance] ?? 0);
  const wrap = (index: number, period: number): number => ((index % period) + period) % period;

  /** Low coefficients sit on the even samples and high ones on the odd. The line is reflected about its end samples. */
  const oddTaps = (sample: number, position: number): Tap[] => {
    const period = Math.max(1, 2 * length - 2);
    const inside = Math.min(wrap(position, period), period - wrap(position, period));
    const isHigh = inside % 2 === 1;
    const weight = alternating(isHigh ? lowpass : highpass, Math.abs(position - sample));
    return [{ from: (isHigh ? highStart : lowStart) + (inside >> 1), weight }];
  };

  /** Both coefficients sit between a pair of samples. The line is reflected beyond its ends, which negates the high one. */
  const evenTaps = (sample: number, position: number): Tap[] => {
    if (position % 2 !== 0) return [];
    const pair = wrap(position / 2, length);
    const inside = Math.min(pair, length - 1 - pair);
    const isAfter = sample > position;
    const distance = isAfter ? sample - position - 1 : position - sample;
    const sign = (isAfter ? -1 : 1) * (inside === pair ? 1 : -1);
    return [
      { from: lowStart + inside, weight: alternating(highpass, distance) },
      { from: highStart + inside, weight: inside < highs ? sign * alternating(lowpass, distance) : 0 },
    ];
  };

  return Array.from({ length }, (_, sample) => {
    const taps: Tap[] = [];
    for (let position = sample - reach; position <= sample + reach; position++)
      taps.push(...(isEven ? evenTaps : oddTaps)(sample, position));
    return taps.filter(({ weight }) => weight !== 0);
  });
}
