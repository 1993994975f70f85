// Pixels whose noise over time departs from their neighbourhood's: far more of it, or none.
import { blocksOf, cropped, forEachIn, type Plane } from './plane.ts';
import { TILE } from './spots.ts';
import { mean, median, usualNoise } from './statistics.ts';

/** EMVA 1288's least temporal variance, in steps squared. Below it lies only rounding. */
export const QUANTISATION = 0.24;
/** A noisy pixel has at least three times the standard deviation of those around it. */
const LEAST_EXCESS = 9;
/** How many sound pixels in a frame may be taken for stuck by chance. */
const FALSE_ALARMS = 1e-4;

/** The ratio to its expectation that a variance from `frames` values exceeds as rarely as a normal value exceeds `z`. */
function varianceRatio(frames: number, z: number): number {
  const spread = 2 / (9 * (frames - 1));
  return (1 - spread + z * Math.sqrt(spread)) ** 3;
}

/** For each pixel, 1 if it is noisy, -1 if it never moves although it should, and otherwise 0. */
export function findFlicker(variance: Plane, frames: number, step: number): Int8Array {
  const { width, values } = variance;
  const excess = Math.max(LEAST_EXCESS, varianceRatio(frames, 6));
  const floor = QUANTISATION * step ** 2;
  const tiles = blocksOf(variance, TILE);
  const levels = tiles.map((tile) => {
    const within = cropped(variance, tile).values;
    const rough = Math.max(floor, median(within) / varianceRatio(frames, 0));
    return mean(within.filter((value) => value <= excess * rough));
  });
  const usual = usualNoise(levels);
  const marks = new Int8Array(values.length);
  tiles.forEach((tile, at) => {
    const most = excess * Math.max(floor, usual, levels[at]);
    const deviation = Math.sqrt(Math.max(0, Math.min(usual, levels[at]) - step ** 2 / 12));
    const chanceOfStill = Math.min(1, step / (deviation * Math.sqrt(2 * Math.PI))) ** (frames - 1);
    const mustMove = chanceOfStill * values.length < FALSE_ALARMS;
    forEachIn(tile, width, (i) => {
      marks[i] = Number(values[i] > most) - Number(mustMove && values[i] === 0);
    });
  });
  return marks;
}
