// Pixels whose level departs from their neighbourhood's. Suspects are gathered generously, and those that merely continue
// a slope or a rim are then cleared.
import { blocksOf, boundsOf, components, cropped, difference, forEachIn, type Plane } from './plane.ts';
import { median, medianFiltered, typical, usualNoise } from './statistics.ts';

/** A pixel is bad from this many standard deviations of its surroundings, or grey levels, whichever is more. */
const DEPARTURE = { deviations: 6, levels: 4 };
const RADIUS = 7;
export const TILE = 16;
/** A larger patch in a corner is part of the sensor's outline. */
const LARGEST_IN_CORNER = 36;
/** Steep shading can cut a whole stretch of a rim off from the interior, so there only small patches count. */
const LARGEST_IN_RIM = 4;

export interface Relief {
  plane: Plane;
  /** The plane without its row and column profiles. */
  levelled: Plane;
  /** What is left of that after its local median is taken away. */
  detail: Plane;
}

export function reliefOf(plane: Plane, rows: Float32Array, columns: Float32Array): Relief {
  const { width, height } = plane;
  const values = new Float32Array(plane.values);
  for (let y = 0, i = 0; y < height; y++) for (let x = 0; x < width; x++) values[i++] -= rows[y] + columns[x];
  const levelled = { width, height, values };
  return { plane, levelled, detail: difference(levelled, medianFiltered(levelled, RADIUS)) };
}

/** How far each pixel may depart. Noise grows with the signal, so it is taken tile by tile. */
function tolerances({ plane, detail }: Relief, step: number): Float32Array {
  const tiles = blocksOf(plane, TILE);
  // The difference of differences holds no slope and no line.
  const spreads = tiles.map((tile) => {
    const { width, values } = cropped(plane, tile);
    const twists = values
      .subarray(width + 1)
      .map((value, i) => value - values[i + width] - values[i + 1] + values[i])
      .filter((_, i) => (i + 1) % width > 0);
    return typical(twists, step).spread / 2;
  });
  const usual = usualNoise(spreads);
  // It also misses noise that neighbours share, as after a filter.
  const shared = usualNoise(tiles.map((tile) => typical(cropped(detail, tile).values, step).spread));
  const allowed = new Float32Array(plane.values.length);
  tiles.forEach((tile, at) => {
    const spread = Math.max(usual, spreads[at]) + Math.max(0, shared - usual);
    const tolerance = Math.max(DEPARTURE.deviations * spread, DEPARTURE.levels * step);
    forEachIn(tile, plane.width, (i) => {
      allowed[i] = Math.max(allowed[i], tolerance);
    });
  });
  return allowed;
}

/** For each pixel, 1 if it is too light, -1 if it is too dark, and otherwise 0. */
export function findSpots(relief: Relief, isInRim: (index: number) => boolean, step: number): Int8Array {
  const { plane, levelled, detail } = relief;
  const { width, height, values } = plane;
  const allowed = tolerances(relief, step);
  const spots = new Int8Array(values.length);
  for (let i = 0; i < spots.length; i++) spots[i] = Number(Math.abs(detail.values[i]) > allowed[i]);
  // A median cannot see a patch that fills its window, or one in a corner. These are found by the cliff around them.
  const isGentle = (from: number, to: number): boolean =>
    Math.abs(levelled.values[from] - levelled.values[to]) <= allowed[from];
  for (const patch of components(plane, () => true, isGentle))
    if (patch.length < values.length / 5)
      for (const i of patch) if (patch.length <= LARGEST_IN_RIM || !isInRim(i)) spots[i] = 1;
  clearContinuations(spots, relief, allowed);

  const isSpot = (i: number): boolean => spots[i] !== 0;
  for (const patch of components(plane, isSpot, (_, to) => isSpot(to))) {
    const box = boundsOf(patch, width);
    const isInCorner = (box.x === 0 || box.x + box.width === width) && (box.y === 0 || box.y + box.height === height);
    const [x, y] = [Math.max(0, box.x - 2), Math.max(0, box.y - 2)];
    const size = { width: Math.min(width - x, box.width + 4), height: Math.min(height - y, box.height + 4) };
    const around: number[] = [];
    forEachIn({ x, y, ...size }, width, (i) => void (isSpot(i) || around.push(values[i])));
    const level = median(around);
    for (const i of patch) spots[i] = isInCorner && patch.length > LARGEST_IN_CORNER ? 0 : values[i] > level ? 1 : -1;
  }
  return spots;
}

const DIRECTIONS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

/** From the outside in, clears each suspect that its sound neighbours foretell. What has a cliff all round it remains. */
function clearContinuations(suspects: Int8Array, { plane, levelled }: Relief, allowed: Float32Array): void {
  const { width, height } = plane;
  const isWithin = (x: number, y: number): boolean => x >= 0 && y >= 0 && x < width && y < height;
  /** Anything else gives NaN, which foretells nothing. */
  const sound = ({ values }: Plane, x: number, y: number): number =>
    isWithin(x, y) && !suspects[y * width + x] ? values[y * width + x] : Number.NaN;

  function isForetold(i: number, x: number, y: number, [dx, dy]: number[]): boolean {
    const [value, close] = [plane.values[i], allowed[i] / 2];
    const [next, second, third] = [1, 2, 3].map((n) => sound(plane, x + n * dx, y + n * dy));
    if (Math.abs(value - next) <= close || Math.abs(value - second) <= close) return true;
    if (Math.abs(levelled.values[i] - sound(levelled, x + dx, y + dy)) <= close) return true;
    const slope = next - second;
    const isSteep = Math.abs(slope) > close / 2 && (second - third) / slope > 0.25;
    if (isSteep && Math.abs(value - next - slope) <= close + Math.abs(slope) / 2) return true;
    // Where two rims cross, they add up or multiply.
    const [beside, across] = [sound(plane, x - dy, y + dx), sound(plane, x + dx - dy, y + dy + dx)];
    if (!(Math.min(Math.abs(next - across), Math.abs(beside - across)) > close)) return false;
    return [next + beside - across, (next * beside) / across].some((fit) => Math.abs(value - fit) <= 1.5 * close);
  }

  /** It stands out from sound pixels on both sides. Then it is no matter that the next line of a rim has its value. */
  function standsOut(i: number, x: number, y: number, [dx, dy]: number[]): boolean {
    return [plane, levelled].every((from) => {
      const [a, b] = [1, -1].map((way) => {
        let value = Number.NaN;
        for (let n = way; Number.isNaN(value) && Math.abs(n) <= RADIUS; n += way)
          value = sound(from, x + n * dx, y + n * dy);
        return value;
      });
      return Math.abs(from.values[i] - (a + b) / 2) > allowed[i] + 1.5 * Math.abs(a - b);
    });
  }

  const queue: number[] = [];
  suspects.forEach((isSuspect, i) => void (isSuspect && queue.push(i)));
  for (const i of queue) {
    const [x, y] = [i % width, Math.floor(i / width)];
    if (!suspects[i] || !DIRECTIONS.some((direction) => isForetold(i, x, y, direction))) continue;
    if (DIRECTIONS.slice(0, 2).some((direction) => standsOut(i, x, y, direction))) continue;
    suspects[i] = 0;
    for (const [dx, dy] of DIRECTIONS)
      if (isWithin(x + dx, y + dy) && suspects[i + dy * width + dx]) queue.push(i + dy * width + dx);
  }
}
