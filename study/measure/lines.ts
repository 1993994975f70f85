// Bad rows, and the rim. A row is judged by its steps from the rows beside it, so no gradient counts against it.
import { type Plane, rowOf } from './plane.ts';
import { median, runningMedian, typical } from './statistics.ts';

export interface Lines {
  /** Each row's level, from the first row's. */
  profile: Float32Array;
  bad: number[];
  /** How many rows at the start and at the end step away from the rest and do not come back. */
  rim: [number, number];
}

/** A step counts from this many standard deviations of all steps, of single pixels, or grey levels, whichever is most. */
const STEP = { ofSteps: 5, ofPixels: 2, levels: 2.5 };
const WIDEST_BAND = 16;
const SLOPE_RADIUS = 7;

export function findLines(plane: Plane, step: number): Lines {
  const { height } = plane;
  const between = Array.from({ length: height - 1 }, (_, y) => {
    const above = rowOf(plane, y);
    return typical(
      rowOf(plane, y + 1).map((value, x) => value - above[x]),
      step,
    );
  });
  const rises = Float32Array.from(between, ({ centre }) => centre);
  const profile = new Float32Array(height);
  rises.forEach((rise, y) => {
    profile[y + 1] = profile[y] + rise;
  });

  // The slope is the interior's up to the ends, so that a rim's fall shows as steps.
  const radius = Math.min(SLOPE_RADIUS, Math.floor((height - 2) / 2));
  const slopes = runningMedian(rises, radius);
  const steps = rises.map((rise, y) => rise - slopes[Math.max(radius, Math.min(y, height - 2 - radius))]);
  const pixelNoise = median(between.map(({ spread }) => spread)) / Math.SQRT2;
  const least = Math.max(STEP.ofSteps * typical(steps, 0).spread, STEP.ofPixels * pixelNoise, STEP.levels * step);

  // Outwards from an ordinary row, so that a rim's inner step is never taken for the start of a band.
  const reach = Math.min(WIDEST_BAND, Math.floor(height / 4));
  const central = profile.subarray((height >> 1) - reach, (height >> 1) + reach + 1);
  const start = (height >> 1) - reach + central.indexOf(median(central));
  const before = bandsIn(steps.slice(0, start).reverse(), least, reach);
  const after = bandsIn(steps.slice(start), least, reach);
  return {
    profile,
    bad: [...before.bad.map((i) => start - 1 - i).reverse(), ...after.bad.map((i) => start + 1 + i)],
    rim: [before.rim, after.rim],
  };
}

/** `steps[i]` leads into line i. A band of bad lines begins with a step, and ends with the one that undoes it. */
function bandsIn(steps: Float32Array, least: number, widest: number): { bad: number[]; rim: number } {
  const bad: number[] = [];
  let rim = 0;
  for (let first = 0; first < steps.length; first++) {
    const opening = Math.abs(steps[first]);
    if (opening <= least) continue;
    const end = endOfBand(steps, first, least, widest);
    if (end) {
      for (; first < end; first++) bad.push(first);
    } else if (steps.length - first <= widest) rim ||= steps.length - first;
  }
  return { bad, rim };
}

function endOfBand(steps: Float32Array, first: number, least: number, widest: number): number | undefined {
  let offset = steps[first];
  for (let end = first + 1; end < Math.min(steps.length, first + widest + 1); end++) {
    const before = Math.abs(offset);
    offset += steps[end];
    const isSharp = Math.abs(steps[end]) > least / 2;
    if (isSharp && Math.abs(offset) < Math.max(least / 2, 0.45 * Math.min(before, Math.abs(steps[first])))) return end;
    // Lines that drift further away by smaller steps are a rim's slope, and whatever follows is judged by itself.
    if (isSharp && steps[end] / steps[first] > 0.25 && Math.abs(steps[end]) < 3 * least) return undefined;
  }
  return undefined;
}
