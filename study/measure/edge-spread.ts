// The profile across one edge, at a fraction of a pixel. The slant puts each row at another phase.
import { type Edge, lineThrough, SHORTEST_EDGE } from './edge-search.ts';
import { type Plane, rowOf } from './plane.ts';
import { fitLine, type Line, mean, median, typical } from './statistics.ts';

export interface EdgeSpread {
  line: Line;
  rows: number[];
  /** The plain pixels used on each side. */
  reach: number;
  /** The levels to the left and to the right, at the edge. */
  sides: [number, number];
  /** Pixels from 10 to 90 % of the way. */
  width: number;
  /** From 0 on the left to 1 on the right, by the distance at right angles to the edge. */
  profile: [distance: number, share: number][];
}

const MOST_REACH = 60;
const LEAST_REACH = 6;
/** The standard's 4 blur a sharp edge by up to 0.015 at Nyquist. */
const BINS_A_PIXEL = 5;
/** Of the edge's height. Where a side bends by more, something else begins. */
const PLAIN = 0.04;
const LEAST_CONTRAST_TO_NOISE = 5;

const xAt = ({ intercept, slope }: Line, y: number): number => intercept + slope * y;

/** The median across the rows at each whole offset from the line, as far as most rows reach. */
function coarseSide(plane: Plane, { line, rows }: Edge, way: number): number[] {
  const levels: number[] = [];
  for (let offset = 0; offset <= MOST_REACH; offset++) {
    const values = rows.flatMap((y) => rowOf(plane, y)[Math.round(xAt(line, y)) + way * offset] ?? []);
    if (values.length < 0.6 * rows.length) break;
    levels.push(median(values));
  }
  return levels;
}

/** Where the edge has settled, and how far it then stays plain. */
function extentOf(levels: number[], rise: number): { settled: number; plain: number } {
  const tolerance = PLAIN * Math.abs(rise);
  const settled = levels.findIndex((level, at) => at > 0 && Math.abs(levels[at + 2] - level) < tolerance);
  if (settled < 0) return { settled: 0, plain: 0 };
  const end = levels.findIndex((level, at) => at > 2 * settled + 2 && Math.abs(level - levels[at - 3]) > 2 * tolerance);
  return { settled, plain: end < 0 ? levels.length - 1 : end - 4 };
}

/** Each row's centroid of the first difference, in a window about the line. */
function refined(plane: Plane, { line, rows, rise }: Edge, half: number): ReturnType<typeof lineThrough> {
  const points = rows.flatMap((y) => {
    const [row, centre] = [rowOf(plane, y), xAt(line, y)];
    let [weight, moment] = [0, 0];
    for (let x = Math.ceil(centre - half + 0.5); x - 0.5 <= centre + half; x++) {
      const part = (row[x] - row[x - 1]) * Math.cos(((Math.PI / 2) * (x - 0.5 - centre)) / half);
      weight += part;
      moment += part * (x - 0.5);
    }
    return weight / rise > 0.5 ? [{ x: moment / weight, y }] : [];
  });
  return lineThrough(points);
}

interface Sample {
  y: number;
  offset: number;
  value: number;
}

/** The light falls unevenly on most targets, so a side's level is a plane, fitted to its outer part. */
function levelOf(samples: Sample[]): { at(sample: Omit<Sample, 'value'>): number; noise: number } {
  let [across, along, noise, kept] = [{ intercept: 0, slope: 0 }, { intercept: 0, slope: 0 }, 0, samples];
  const at = ({ offset, y }: Omit<Sample, 'value'>): number => xAt(across, offset) + xAt(along, y);
  for (let round = 0; round < 4; round++) {
    const residuals = samples.map((sample) => sample.value - at(sample));
    const { centre, spread } = typical(residuals, 0);
    kept = samples.filter((_, i) => Math.abs(residuals[i] - centre) <= 4 * spread + 1e-6 * Math.abs(centre));
    along = fitLine(
      kept.map(({ y }) => y),
      kept.map(({ offset, value }) => value - xAt(across, offset)),
    );
    across = fitLine(
      kept.map(({ offset }) => offset),
      kept.map(({ y, value }) => value - xAt(along, y)),
    );
    noise = spread;
  }
  return { at, noise };
}

/** Nothing if the edge is not straight, or has no plain side. */
export function spreadOf(plane: Plane, edge: Edge): EdgeSpread | undefined {
  const extents = [-1, 1].map((way) => extentOf(coarseSide(plane, edge, way), edge.rise));
  const settled = Math.max(...extents.map(({ settled }) => settled));
  const reach = Math.min(...extents.map(({ plain }) => plain));
  if (reach < Math.max(LEAST_REACH, 1.5 * settled + 2)) return undefined;
  const half = Math.min(reach, 2 * settled + 2);
  const { line, kept, scatter } = refined(plane, { ...edge, line: refined(plane, edge, half).line }, half);
  const rows = kept.map(({ y }) => y);
  if (rows.length < SHORTEST_EDGE || scatter > 1) return undefined;

  const samples: Sample[] = [];
  for (const y of rows) {
    const [row, centre] = [rowOf(plane, y), xAt(line, y)];
    for (let x = Math.max(0, Math.ceil(centre - reach)); x <= Math.min(row.length - 1, centre + reach); x++)
      samples.push({ y, offset: x - centre, value: row[x] });
  }
  const inner = Math.min(reach - 3, Math.max(half, reach / 3));
  const [left, right] = [-1, 1].map((way) => levelOf(samples.filter(({ offset }) => way * offset > inner)));
  const middle = { offset: 0, y: mean(rows) };
  const sides: [number, number] = [left.at(middle), right.at(middle)];
  const noise = Math.max(left.noise, right.noise) / Math.abs(sides[1] - sides[0]);
  if (!(noise < 1 / LEAST_CONTRAST_TO_NOISE)) return undefined;

  const cos = 1 / Math.hypot(1, line.slope);
  const bins = Array.from({ length: 2 * reach * BINS_A_PIXEL + 1 }, (): [number, number][] => []);
  for (const sample of samples) {
    const share = (sample.value - left.at(sample)) / (right.at(sample) - left.at(sample));
    bins[Math.floor((sample.offset + reach) * BINS_A_PIXEL)].push([sample.offset * cos, share]);
  }
  const profile = bins.flatMap((bin, at): [number, number][] => {
    // A bad column fills a whole bin, so on the plain sides the bins around it are asked too.
    const span = Math.abs(at / BINS_A_PIXEL - reach) > half ? 2 * BINS_A_PIXEL : 0;
    const usual = median(
      bins.slice(Math.max(0, at - span), at + span + 1).flatMap((one) => one.map(([, share]) => share)),
    );
    const sound = bin.filter(([, share]) => Math.abs(share - usual) <= 5 * noise + (span ? 0.02 : 0.15));
    return sound.length ? [[mean(sound.map(([distance]) => distance)), mean(sound.map(([, share]) => share))]] : [];
  });
  const start = profile.findLast(([distance, share]) => distance < 0 && share < 0.1);
  const end = profile.find(([distance, share]) => distance > 0 && share > 0.9);
  return start && end && { line, rows, reach, sides, width: end[0] - start[0], profile };
}
