// Bad pixels, rows, columns and clusters, from everything that can show them.
import { findFlicker } from './flicker.ts';
import { boundsOf, components, type Plane, type Region } from './plane.ts';
import { findSpots } from './spots.ts';
import type { Survey } from './survey.ts';

const KINDS = ['dark', 'light', 'stuck', 'noisy', 'weak', 'strong'] as const;

/** `weak` and `strong` are responses, from the dark flat to the light one. */
export type DefectKind = (typeof KINDS)[number];

export interface Defects {
  /** Without those that lie in a bad row or column. */
  badPixels: [x: number, y: number][];
  /** One for each of `badPixels`. */
  badPixelKinds: DefectKind[];
  badRows: number[];
  badColumns: number[];
  /** Bad pixels that touch, corners included. */
  clusters: (Region & { pixels: number })[];
  /** The lines at each border that step away from the interior. They are not counted as bad. */
  rim: { top: number; bottom: number; left: number; right: number };
}

export interface Evidence extends Survey {
  isResponse?: boolean;
  /** The ends of the scale, for a flat. */
  ends?: [black: number, white: number];
  overTime?: { variance: Plane; frames: number };
}

const codeOf = (kind: DefectKind): number => KINDS.indexOf(kind) + 1;

function markPixels(marks: Uint8Array, evidence: Evidence): void {
  const { plane, rows, columns, step, isResponse, ends = [-Infinity, Infinity], overTime } = evidence;
  const { width, height, values } = plane;
  const isInRim = (i: number): boolean => {
    const [x, y] = [i % width, Math.floor(i / width)];
    return y < rows.rim[0] || y >= height - rows.rim[1] || x < columns.rim[0] || x >= width - columns.rim[1];
  };
  const spots = findSpots(evidence, isInRim, step);
  const flicker = overTime && findFlicker(overTime.variance, overTime.frames, step);
  for (let i = 0; i < marks.length; i++) {
    if (marks[i]) continue;
    if (spots[i]) marks[i] = codeOf(spots[i] < 0 ? (isResponse ? 'weak' : 'dark') : isResponse ? 'strong' : 'light');
    else if (flicker?.[i] === 1) marks[i] = codeOf('noisy');
    // A clipped pixel is still for that reason, and a rim may be masked.
    else if (flicker?.[i] && values[i] > ends[0] && values[i] <= ends[1] - step && !isInRim(i))
      marks[i] = codeOf('stuck');
  }
}

const sorted = (lines: Iterable<number>): number[] => [...new Set(lines)].sort((a, b) => a - b);

export function findDefects(evidence: Evidence[]): Defects {
  const { width, height } = evidence[0].plane;
  const marks = new Uint8Array(width * height);
  for (const one of evidence) markPixels(marks, one);
  const [inRow, inColumn] = [new Uint32Array(height), new Uint32Array(width)];
  const marked: [x: number, y: number][] = [];
  marks.forEach((mark, i) => void (mark && marked.push([i % width, Math.floor(i / width)])));
  for (const [x, y] of marked) {
    inRow[y]++;
    inColumn[x]++;
  }
  const linesOf = (which: 'rows' | 'columns', counts: Uint32Array, length: number): number[] =>
    sorted([
      ...evidence.flatMap((one) => one[which].bad),
      ...[...counts.keys()].filter((line) => counts[line] >= length / 2),
    ]);
  const [badRows, badColumns] = [linesOf('rows', inRow, width), linesOf('columns', inColumn, height)];

  const [rows, columns] = [new Set(badRows), new Set(badColumns)];
  for (const [x, y] of marked) if (rows.has(y) || columns.has(x)) marks[y * width + x] = 0;
  const badPixels = marked.filter(([x, y]) => marks[y * width + x]);
  const isBad = (i: number): boolean => marks[i] > 0;
  const clusters = components({ width, height }, isBad, (_, to) => isBad(to), { diagonals: true })
    .filter(({ length }) => length > 1)
    .map((cluster) => ({ ...boundsOf(cluster, width), pixels: cluster.length }));
  const rimOf = (which: 'rows' | 'columns', end: number): number =>
    Math.max(...evidence.map((one) => one[which].rim[end]));
  return {
    badPixels,
    badPixelKinds: badPixels.map(([x, y]) => KINDS[marks[y * width + x] - 1]),
    badRows,
    badColumns,
    clusters,
    rim: { top: rimOf('rows', 0), bottom: rimOf('rows', 1), left: rimOf('columns', 0), right: rimOf('columns', 1) },
  };
}

/** 1 for each pixel that is bad, or lies in a bad row or column. */
export function maskOf({ badPixels, badRows, badColumns }: Defects, { width, height }: Plane): Uint8Array {
  const mask = new Uint8Array(width * height);
  for (const [x, y] of badPixels) mask[y * width + x] = 1;
  for (const y of badRows) mask.fill(1, y * width, (y + 1) * width);
  for (const x of badColumns) for (let i = x; i < mask.length; i += width) mask[i] = 1;
  return mask;
}
