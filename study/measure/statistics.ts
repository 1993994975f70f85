// Plain estimates, and ones that a few defects do not move.
import { type Plane, rowOf, transposed } from './plane.ts';

type Numbers = ArrayLike<number>;

// A copy costs less than a loop that meets several kinds of array.
export function mean(given: Numbers): number {
  const values = new Float64Array(given);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

export function variance(given: Numbers, divisor: number = given.length - 1): number {
  const values = new Float64Array(given);
  const centre = mean(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) ** 2;
  return sum / divisor;
}

/** Hoare's selection of the value that sorting would put at `rank`. It reorders them. */
function select(values: Float32Array, rank: number): number {
  for (let low = 0, high = values.length - 1; low < high; ) {
    const pivot = values[rank];
    let [i, j] = [low, high];
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const kept = values[i];
      values[i++] = values[j];
      values[j--] = kept;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
  return values[rank];
}

/** The least value that `share` of them do not exceed. */
export const quantile = (values: Numbers, share: number): number =>
  select(new Float32Array(values), Math.max(0, Math.ceil(share * values.length - 1e-9) - 1));

export const median = (values: Numbers): number => quantile(values, 0.5);

/** The usual one of the tiles' noise figures. A clipped area has none, and says nothing about the rest. */
export function usualNoise(tiles: number[]): number {
  const alive = tiles.filter((noise) => noise > 0);
  return median(alive.length > tiles.length / 5 ? alive : tiles);
}

/** Deviations from the median beyond this many times their own median are outliers. For normal values that is 3.4 σ. */
const OUTLYING = 5;

/**
 * The mean and the standard deviation without the outliers. Unlike a median, they resolve less than one `step`, which is the
 * distance between two grey levels.
 */
export function typical(given: Numbers, step: number): { centre: number; spread: number } {
  const values = new Float32Array(given);
  const middle = median(values);
  const deviations = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) deviations[i] = Math.abs(values[i] - middle);
  const reach = OUTLYING * (median(deviations) + step / 2);
  let [count, sum, squares] = [0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    if (deviations[i] > reach) continue;
    count++;
    sum += values[i] - middle;
    squares += deviations[i] ** 2;
  }
  return { centre: middle + sum / count, spread: Math.sqrt(Math.max(0, squares / count - (sum / count) ** 2)) };
}

/** The end values are repeated outwards, so that a slope or a step comes through unchanged, right up to the ends. */
export function runningMedian(
  values: Float32Array,
  radius: number,
  into: Float32Array = new Float32Array(values.length),
): Float32Array {
  const last = values.length - 1;
  const window = new Float32Array(2 * radius + 1).fill(values[0]);
  for (let i = -radius; i <= last; i++) {
    const entering = values[Math.min(last, i + radius)];
    let at = window.indexOf(values[Math.max(0, i - radius - 1)]);
    for (; at > 0 && window[at - 1] > entering; at--) window[at] = window[at - 1];
    for (; at < 2 * radius && window[at + 1] < entering; at++) window[at] = window[at + 1];
    window[at] = entering;
    if (i >= 0) into[i] = window[radius];
  }
  return into;
}

/** Along the rows, and then along the columns. It removes spots, and keeps slopes and rims. */
export function medianFiltered(plane: Plane, radius: number): Plane {
  const alongRows = (from: Plane): Plane => {
    const to = { ...from, values: new Float32Array(from.values.length) };
    for (let y = 0; y < from.height; y++) runningMedian(rowOf(from, y), radius, rowOf(to, y));
    return to;
  };
  return transposed(alongRows(transposed(alongRows(plane))));
}

export interface Line {
  intercept: number;
  slope: number;
}

export function fitLine(xs: Numbers, ys: Numbers): Line {
  const [meanX, meanY] = [mean(xs), mean(ys)];
  let [products, squares] = [0, 0];
  for (let i = 0; i < xs.length; i++) {
    products += (xs[i] - meanX) * (ys[i] - meanY);
    squares += (xs[i] - meanX) ** 2;
  }
  const slope = squares ? products / squares : 0;
  return { intercept: meanY - slope * meanX, slope };
}

/** Linear between the points of a curve whose x rises, and level beyond its ends. */
export function interpolate(curve: [x: number, y: number][], x: number): number {
  const next = curve.findIndex(([at]) => at >= x);
  if (next <= 0) return curve[next < 0 ? curve.length - 1 : 0][1];
  const [[x0, y0], [x1, y1]] = [curve[next - 1], curve[next]];
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}
