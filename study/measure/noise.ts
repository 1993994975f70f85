// Temporal and fixed-pattern noise, as EMVA 1288 defines them.
import type { Plane } from './plane.ts';
import type { Stack } from './stack.ts';
import { mean, variance } from './statistics.ts';

/** Standard deviations in grey levels. One frame cannot tell noise over time from a fixed pattern, so it gives nulls. */
export interface Noise {
  mean: number;
  temporalNoise: number | null;
  /** A variance that comes out negative has no root, and is given as 0. */
  fixedPatternNoise: { total: number; row: number; column: number; pixel: number } | null;
  /** Of the frames' means. It is part of the temporal noise, unless there are only two frames. */
  drift: number | null;
}

const root = (square: number): number => Math.sqrt(Math.max(0, square));

/** The pixels in `isBad` are left out, since one dead pixel can outweigh the noise of all others. */
export function noiseOf(stack: Stack, average: Plane, overTime: Plane | undefined, isBad: Uint8Array): Noise {
  const { width, height, values } = average;
  const isSound = (_: number, i: number): boolean => !isBad[i];
  const sound = values.filter(isSound);
  if (!overTime) return { mean: mean(sound), temporalNoise: null, fixedPatternNoise: null, drift: null };

  const lineMeans = (count: number, lineOf: (index: number) => number): number[] => {
    const [sums, counts] = [new Float64Array(count), new Float64Array(count)];
    for (let i = 0; i < values.length; i++) {
      if (isBad[i]) continue;
      sums[lineOf(i)] += values[i];
      counts[lineOf(i)]++;
    }
    return [...sums].flatMap((sum, line) => (counts[line] ? sum / counts[line] : []));
  };
  const rows = lineMeans(height, (i) => Math.floor(i / width));
  const columns = lineMeans(width, (i) => i % width);
  const [frames, m, n] = [stack.count, rows.length, columns.length];
  const temporal = Math.max(0, mean(overTime.values.filter(isSound)) - (frames === 2 ? stack.drift ** 2 : 0));
  const total = variance(sound) - temporal / frames;
  const column = variance(columns, n) - temporal / (frames * m);
  const row = variance(rows, m) - temporal / (frames * n);
  const pixel = ((total - column - row) * m * n) / (m * n - m - n);
  return {
    mean: mean(sound),
    temporalNoise: root(temporal),
    fixedPatternNoise: { total: root(total), row: root(row), column: root(column), pixel: root(pixel) },
    drift: stack.drift,
  };
}
