// The timeline's geometry: which lanes there are, what is in view, and what lies under a point.
import type { TraceEntry } from '../../unit/protocol/trace-entry.ts';
import { causeIn, isTrouble } from '../../unit/trace/health.ts';
import { LAYERS, type Layer } from '../../unit/trace/layers.ts';
import { MICROSECONDS, type Span, type Timeline, timelineOf } from '../../unit/trace/timeline.ts';
import { byOperation, type Trace } from '../../unit/trace/tree.ts';
import { RECOGNITION_MS } from '../../winbio/constants.ts';

/** A stretch of time, in microseconds since 1970. */
export interface Range {
  start: number;
  end: number;
}

export interface Lane {
  layer: Layer;
  /** Its first row among all, and how many it has. */
  top: number;
  rows: number;
}

export const BUDGET = RECOGNITION_MS * MICROSECONDS;
/** The axis, and the touches. */
export const HEAD_ROWS = 2;
const MAX_ROWS = 3;
const MARGIN = 0.03;
const SHORTEST = 50;
const ALWAYS_SHOWN: Layer[] = ['operation', 'sensor', 'engine', 'storage', 'ioctl'];

/** An operation, laid out. */
export interface Stretch extends Timeline {
  /** What is broken, or has not returned. */
  troubles: Span[];
  cause?: TraceEntry;
}

const finished = new WeakMap<TraceEntry, Stretch>();

/** Only the running operation is laid out again as calls come in. */
export const stretchesOf = (trace: Trace): Stretch[] =>
  byOperation(trace).map((operation) => {
    const known = finished.get(operation[0]);
    if (known?.spans.length === operation.length) return known;
    const timeline = timelineOf(operation);
    const troubles = timeline.spans.filter(({ health }) => isTrouble(health));
    const stretch = { ...timeline, troubles, cause: troubles.length ? causeIn(operation) : undefined };
    if (troubles.every(({ health }) => health !== 'unreturned')) finished.set(operation[0], stretch);
    return stretch;
  });

/** The index of the first call on a row that ends at that time or later. */
export function firstUntil(row: Span[], time: number, from = 0): number {
  let [low, high] = [from, row.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (row[middle].end < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function lanesOf(timelines: Timeline[]): Lane[] {
  let top = HEAD_ROWS;
  return (Object.keys(LAYERS) as Layer[]).flatMap((layer) => {
    const most = timelines.reduce(
      (most, { lanes }) => Math.max(most, lanes.get(layer)?.length ?? 0),
      +ALWAYS_SHOWN.includes(layer),
    );
    const rows = Math.min(most, MAX_ROWS);
    top += rows;
    return rows ? [{ layer, top: top - rows, rows }] : [];
  });
}

export const rowCount = (lanes: Lane[]): number => lanes.reduce((rows, lane) => rows + lane.rows, HEAD_ROWS);

export function rowFinder(lanes: Lane[]): (span: Span) => number {
  const byLayer = Object.fromEntries(lanes.map((lane) => [lane.layer, lane]));
  return ({ entry: { kind }, row }) => byLayer[kind].top + Math.min(row, byLayer[kind].rows - 1);
}

export const overlaps = (a: Range, b: Range): boolean => a.start <= b.end && b.start <= a.end;

export function withMargin({ start, end }: Range): Range {
  const margin = Math.max((end - start) * MARGIN, SHORTEST);
  return { start: start - margin, end: end + margin };
}

export const wholeOf = (timelines: Timeline[]): Range =>
  withMargin({
    start: timelines.reduce((first, { start }) => Math.min(first, start), timelines[0].start),
    end: timelines.reduce((last, { end }) => Math.max(last, end), 0),
  });

/** An operation without most of its wait for a finger, and with the time that its answer was allowed. */
export function focusOn({ start, end, touches }: Timeline): Range {
  const [first] = touches;
  if (!first) return withMargin({ start, end });
  return withMargin({ start: Math.max(start, first.start - BUDGET), end: Math.max(end, first.start + BUDGET) });
}

/** Keeps the time at `anchor`, from 0 to 1, in its place. */
export function zoomed({ start, end }: Range, factor: number, whole: Range, anchor = 0.5): Range {
  const longest = Math.max(2 * (whole.end - whole.start), 4 * BUDGET);
  const length = Math.min(Math.max((end - start) / factor, SHORTEST), longest);
  const from = start + (end - start - length) * anchor;
  return { start: from, end: from + length };
}

/** By a part of its own length. */
export const panned = ({ start, end }: Range, part: number): Range => ({
  start: start + (end - start) * part,
  end: end + (end - start) * part,
});

/** The nearest call on a row, if one is within reach. */
export function spanAt(
  timelines: Timeline[],
  lanes: Lane[],
  row: number,
  time: number,
  reach: number,
): Span | undefined {
  const rowOf = rowFinder(lanes);
  const near = { start: time - reach, end: time + reach };
  const distance = ({ start, end }: Span): number => Math.max(start - time, time - end, 0);
  return timelines
    .filter((timeline) => overlaps(timeline, near))
    .flatMap(({ spans }) => spans.filter((span) => overlaps(span, near) && rowOf(span) === row))
    .reduce<Span | undefined>((best, span) => (best && distance(best) < distance(span) ? best : span), undefined);
}
