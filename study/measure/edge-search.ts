// Finds the straight edges that run down a picture, among whatever else it shows.
import { type Plane, rowOf } from './plane.ts';
import { fitLine, type Line, median, quantile, runningMedian } from './statistics.ts';

export interface Edge {
  /** x as a function of y. */
  line: Line;
  /** The rows in which it was seen. */
  rows: number[];
  /** From left to right. */
  rise: number;
}

/** Pixels on each side, whose means are compared. */
const REACH = 5;
/** Of the picture's range of values. */
const LEAST_RISE = 0.15;
const SIDEWAYS = 3;
const LONGEST_GAP = 4;
export const SHORTEST_EDGE = 16;

interface Crossing {
  x: number;
  y: number;
  rise: number;
}

function crossingsIn(plane: Plane, y: number, least: number): Crossing[] {
  // Without bad pixels, bad columns and drawn lines.
  const row = runningMedian(rowOf(plane, y), 2);
  const rises = new Float32Array(row.length);
  for (let x = REACH; x <= row.length - REACH; x++)
    for (let n = 0; n < REACH; n++) rises[x] += (row[x + n] - row[x - 1 - n]) / REACH;
  const found: Crossing[] = [];
  for (let x = 0; x < row.length; x++) {
    if (Math.abs(rises[x]) <= least) continue;
    let [weight, moment, rise] = [0, 0, rises[x]];
    for (; rises[x] * Math.sign(rise) > least; x++) {
      weight += rises[x] ** 4;
      moment += rises[x] ** 4 * (x - 0.5);
      if (Math.abs(rises[x]) > Math.abs(rise)) rise = rises[x];
    }
    found.push({ x: moment / weight, y, rise });
    x--;
  }
  return found;
}

function chainsIn(plane: Plane, least: number): Crossing[][] {
  const chains: Crossing[][] = [];
  let open: Crossing[][] = [];
  for (let y = 0; y < plane.height; y++) {
    open = open.filter((chain) => y - chain[chain.length - 1].y <= LONGEST_GAP);
    for (const crossing of crossingsIn(plane, y, least)) {
      const chain = open.find((points) => {
        const last = points[points.length - 1];
        return last.y < y && last.rise * crossing.rise > 0 && Math.abs(last.x - crossing.x) < SIDEWAYS + y - last.y - 1;
      });
      if (chain) chain.push(crossing);
      else open.push(chains[chains.push([crossing]) - 1]);
    }
  }
  return chains.filter(({ length }) => length >= SHORTEST_EDGE);
}

/** The line through most of the points, those points, and their usual distance from it. */
export function lineThrough<Point extends { x: number; y: number }>(
  points: Point[],
): { line: Line; kept: Point[]; scatter: number } {
  let [line, kept, scatter] = [{ intercept: 0, slope: 0 }, points, 0];
  for (let round = 0; round < 4; round++) {
    line = fitLine(
      kept.map(({ y }) => y),
      kept.map(({ x }) => x),
    );
    const distances = points.map(({ x, y }) => Math.abs(x - line.intercept - line.slope * y));
    scatter = median(distances);
    kept = points.filter((_, i) => distances[i] <= Math.max(0.25, 4 * scatter));
  }
  return { line, kept, scatter };
}

export function edgesIn(plane: Plane): Edge[] {
  const least = LEAST_RISE * (quantile(plane.values, 0.97) - quantile(plane.values, 0.03));
  return chainsIn(plane, least).flatMap((chain) => {
    const { line, kept, scatter } = lineThrough(chain);
    if (scatter > 1 || Math.abs(line.slope) > 1.05 || kept.length < SHORTEST_EDGE) return [];
    return [{ line, rows: kept.map(({ y }) => y), rise: median(kept.map(({ rise }) => rise)) }];
  });
}
