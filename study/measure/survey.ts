// A mean frame, or the difference of two, taken apart into its lines and what lies between them.
import { findLines, type Lines } from './lines.ts';
import { type Plane, rowOf, transposed } from './plane.ts';
import { type Relief, reliefOf } from './spots.ts';
import { median, typical } from './statistics.ts';

/** The relief is that of the plane with its bad lines painted over. */
export interface Survey extends Relief {
  rows: Lines;
  columns: Lines;
  step: number;
}

/** In grey levels, to either side. */
const LEAST_SWING = 4;
/** How many times a cliff is higher than the next step. */
const CLIFF = 8;

/** `ends` are the values at which the plane clips, if it does. */
export function survey(given: Plane, step: number, ends: number[] = []): Survey {
  const plane = withoutCheckerboard(given, step);
  const turned = transposed(plane);
  const [rows, columns] = [findLines(plane, step), findLines(turned, step)];
  const noiseOf = (line: Float32Array): number =>
    typical(
      line.subarray(1).map((value, i) => value - line[i]),
      0,
    ).spread;
  const isAlive = median([0.3, 0.5, 0.7].map((at) => noiseOf(rowOf(plane, Math.floor(at * plane.height))))) > step / 10;
  const isStuck = (line: Float32Array): boolean =>
    line.filter((value) => value === line[line.length >> 1]).length > 0.9 * line.length &&
    (isAlive || ends.includes(median(line)));
  rows.bad.push(...deadBands(rows, (y) => isStuck(rowOf(plane, y)), step));
  columns.bad.push(...deadBands(columns, (x) => isStuck(rowOf(turned, x)), step));
  judgeBorders([
    ...sidesOf(rows, (y) => isStuck(rowOf(plane, y))),
    ...sidesOf(columns, (x) => isStuck(rowOf(turned, x))),
  ]);

  const mended = paintedOver(transposed(paintedOver(turned, columns.bad)), rows.bad);
  const [alongY, alongX] = [rows, columns].map(
    ({ profile, bad }) => paintedOver({ width: 1, height: profile.length, values: profile }, bad).values,
  );
  return { rows, columns, step, ...reliefOf(mended, alongY, alongX) };
}

/** Many chips test themselves with one. Its two levels would leave a local median undecided. */
function withoutCheckerboard(plane: Plane, step: number): Plane {
  const { width, height, values } = plane;
  const signOf = (i: number): number => (((i % width) + Math.floor(i / width)) % 2 ? -1 : 1);
  const diagonal = Array.from({ length: Math.min(width, height) - 1 }, (_, n) => n * width + n);
  const swing = median(diagonal.map((i) => values[i] - values[i + 1] - values[i + width] + values[i + width + 1])) / 4;
  const agreeing = diagonal.filter((i) => (values[i] - values[i + 1]) * swing > 0);
  if (Math.abs(swing) < LEAST_SWING * step || agreeing.length < 0.9 * diagonal.length) return plane;
  return { ...plane, values: values.map((value, i) => value - swing * signOf(i)) };
}

/** Stuck lines beyond the rim, however many, that begin at a cliff. Lines that clip at the end of a slope do not. */
function deadBands({ profile, rim }: Lines, isStuck: (line: number) => boolean, step: number): number[] {
  const dead: number[] = [];
  const isCliff = (line: number, way: number): boolean =>
    Math.abs(profile[line + way] - profile[line]) >
    CLIFF * (step + Math.abs(profile[line + 2 * way] - profile[line + way]));
  for (let first = rim[0], end = first; first < profile.length - rim[1]; first = ++end) {
    while (end < profile.length - rim[1] && isStuck(end)) end++;
    if (end > first && (isCliff(first, -1) || isCliff(end - 1, 1))) for (; first < end; first++) dead.push(first);
  }
  return dead;
}

interface Side {
  /** Its lines that step away, from the outermost. */
  rim: number[];
  stuck: number[];
  /** How sharply the profile bends at the border. */
  bend: number;
  condemn(bad: number[]): void;
}

const sidesOf = (lines: Lines, isStuck: (line: number) => boolean): Side[] =>
  [0, 1].map((end) => {
    const { profile } = lines;
    const lineAt = (depth: number): number => (end ? profile.length - 1 - depth : depth);
    const rim = Array.from({ length: lines.rim[end] }, (_, depth) => lineAt(depth));
    return {
      rim,
      stuck: rim.filter(isStuck),
      bend: Math.abs(profile[lineAt(0)] - 2 * profile[lineAt(1)] + profile[lineAt(2)]),
      condemn(bad) {
        lines.bad.push(...bad);
        lines.rim[end] = rim.findLastIndex((line) => !lines.bad.includes(line)) + 1;
      },
    };
  });

/**
 * A bad line at the border has no line beyond it to come back to, and so looks like a rim. It is bad if it is all that
 * there is of a rim, or if it has one value throughout, unless all four borders have that: then they are a mask.
 */
function judgeBorders(sides: Side[]): void {
  if (sides.every(({ stuck }) => stuck.length > 0)) return;
  for (const side of sides) {
    const isAlone = sides.every((other) => other === side || (other.rim.length === 0 && 4 * other.bend < side.bend));
    side.condemn(isAlone && side.rim.length === 1 ? side.rim : side.stuck);
  }
}

/** Each bad row becomes a copy of the nearest sound one, which unlike a blend has the usual noise. */
function paintedOver(plane: Plane, bad: number[]): Plane {
  const mended = { ...plane, values: plane.values.slice() };
  const isBad = new Set(bad);
  for (const y of bad) {
    let from = y;
    for (let n = 1; n < 2 * plane.height && (isBad.has(from) || from < 0 || from >= plane.height); n++)
      from += n % 2 ? n : -n;
    rowOf(mended, y).set(rowOf(plane, from));
  }
  return mended;
}
