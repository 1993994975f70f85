// The true resolution and the geometry, from a ruling of equal bars.
import { type Plane, rowOf } from './plane.ts';
import { fitLine, mean, median, quantile, runningMedian } from './statistics.ts';

export interface Geometry {
  ppi: number;
  bars: number;
  /** Degrees from the pixel grid. */
  tilt: number;
  /** In inches: what 99 % of the errors over one cycle and over six do not exceed. Six need a sensor that wide. */
  oneBarError: number;
  sixBarError: number | null;
  /** In inches: what 99 % of the bars do not stray by, from side to side, within 1.5 in. It needs two strips. */
  wander: number | null;
}

/** Rows that are averaged to find the bars. So few are not smeared by a tilt. */
const SLICE = 4;
const STRIP_INCHES = 0.25;
const WANDER_STRIPS = 6;
export const MM_AN_INCH = 25.4;

interface Bar {
  x: number;
  y: number;
  width: number;
  isLight: boolean;
  /** Dark and light bars count alike, so two make a cycle. */
  index: number;
}

/** The dark and light bars that lie whole in a profile, between its crossings of the local mid-level. */
function barsIn(profile: Float32Array, y: number, reach: number): Bar[] {
  const crossings: { x: number; isRising: boolean }[] = [];
  let [side, before, latest] = [0, 0, 0];
  for (let x = 0; x < profile.length; x++) {
    const start = Math.max(0, Math.min(x - reach, profile.length - 2 * reach));
    let [low, high] = [Infinity, -Infinity];
    for (let i = start; i <= start + 2 * reach && i < profile.length; i++) {
      low = Math.min(low, profile[i]);
      high = Math.max(high, profile[i]);
    }
    const level = (profile[x] - (low + high) / 2) / (high - low || 1);
    if (x > 0 && level > 0 !== before > 0) latest = x - level / (level - before);
    before = level;
    if (Math.abs(level) < 0.2 || Math.sign(level) === side) continue;
    if (side) crossings.push({ x: latest, isRising: level > 0 });
    side = Math.sign(level);
  }
  return crossings.slice(1).map(({ x }, i) => {
    const { x: from, isRising } = crossings[i];
    return { x: (from + x) / 2, y, width: x - from, isLight: isRising, index: 0 };
  });
}

function profileOf(plane: Plane, top: number): Float32Array {
  const sums = new Float32Array(plane.width);
  for (let y = top; y < top + SLICE; y++) {
    const row = runningMedian(rowOf(plane, y), 1);
    for (let x = 0; x < sums.length; x++) sums[x] += row[x];
  }
  return sums;
}

/** Every regular bar of every slice, numbered so that a bar keeps its index all the way down. */
function followBars(plane: Plane): Bar[] {
  const tops = Array.from({ length: Math.floor(plane.height / SLICE) }, (_, i) => i * SLICE);
  const profiles = tops.map((top) => profileOf(plane, top));
  const rough = profiles.filter((_, i) => i % 4 === 0).flatMap((profile) => barsIn(profile, 0, plane.width >> 2));
  const [dark, light] = [false, true].map((kind) =>
    median(rough.filter(({ isLight }) => isLight === kind).map(({ width }) => width)),
  );
  if (!(dark + light >= 4)) return [];
  const slices = profiles.map((profile, i) =>
    barsIn(profile, tops[i] + (SLICE - 1) / 2, Math.ceil(0.75 * (dark + light))),
  );
  const half = (dark + light) / 2;
  const isRegular = ({ width, isLight }: Bar): boolean =>
    Math.abs(width - (isLight ? light : dark)) <= Math.max(0.75, 0.12 * half);
  const followed: Bar[] = [];
  let above: Bar[] = [];
  for (const slice of slices) {
    const bars = slice.filter(isRegular);
    if (bars.length < Math.max(3, (0.3 * plane.width) / half)) continue;
    bars.forEach((bar, i) => {
      const nearest = (above.length ? above : bars.slice(0, i)).reduce<Bar | undefined>(
        (best, other) => (best && Math.abs(best.x - bar.x) < Math.abs(other.x - bar.x) ? best : other),
        undefined,
      );
      const odd = Number(nearest?.isLight !== bar.isLight);
      if (nearest) bar.index = nearest.index + odd + 2 * Math.round(((bar.x - nearest.x) / half - odd) / 2);
    });
    followed.push(...bars);
    above = bars;
  }
  return new Set(followed.map(({ y }) => y)).size >= tops.length / 2 ? followed : [];
}

function groupsOf<Item>(items: Item[], keyOf: (item: Item) => number): Map<number, Item[]> {
  const groups = new Map<number, Item[]>();
  for (const item of items) groups.get(keyOf(item))?.push(item) ?? groups.set(keyOf(item), [item]);
  return groups;
}

/** For bars that run down the plane, `pitch` millimetres from one to the next. Nothing if there are none. */
export function measureRuling(plane: Plane, pitch: number): Geometry | undefined {
  const bars = followBars(plane);
  if (bars.length === 0) return undefined;
  const centred = [...groupsOf(bars, ({ index }) => index).values()].flatMap((bar) => {
    const [x, y] = [mean(bar.map(({ x }) => x)), mean(bar.map(({ y }) => y))];
    return bar.map((point) => [point.y - y, point.x - x]);
  });
  const { slope } = fitLine(
    centred.map(([y]) => y),
    centred.map(([, x]) => x),
  );
  const across = ({ x, y }: Bar): number => (x - slope * y) / Math.hypot(1, slope);
  const spacing = fitLine(
    bars.map(({ index }) => index),
    bars.map(across),
  );
  const astray = (bar: Bar): number => across(bar) - spacing.intercept - spacing.slope * bar.index;
  // A fingerprint's ridges are as regular in places, but never as straight.
  if (Math.abs(slope) > 1 || quantile(bars.map(astray).map(Math.abs), 0.9) > spacing.slope / 2) return undefined;

  const ppi = (2 * spacing.slope * MM_AN_INCH) / pitch;
  const stripCount = Math.max(1, Math.round(plane.height / (STRIP_INCHES * ppi)));
  const strips = [...groupsOf(bars, ({ y }) => Math.floor((y * stripCount) / plane.height)).values()].map(
    (strip) =>
      new Map([...groupsOf(strip, ({ index }) => index)].map(([index, bar]) => [index, mean(bar.map(astray)) / ppi])),
  );
  const worst = (errors: number[]): number | null => (errors.length ? quantile(errors, 0.99) : null);
  const errorsOver = (cycles: number): number[] =>
    strips.flatMap((strip) =>
      [...strip]
        .map(([index, at]) => Math.abs((strip.get(index + 2 * cycles) ?? Number.NaN) - at))
        .filter(Number.isFinite),
    );
  const indices = [...new Set(bars.map(({ index }) => index))];
  const wanders = indices.flatMap((index) =>
    strips.flatMap((_, first) => {
      const places = strips.slice(first, first + WANDER_STRIPS).flatMap((strip) => strip.get(index) ?? []);
      return places.length > 1 ? [Math.max(...places) - Math.min(...places)] : [];
    }),
  );
  const oneBarError = worst(errorsOver(1));
  if (oneBarError === null) return undefined;
  return {
    ppi,
    bars: Math.ceil(indices.length / 2),
    tilt: Math.abs((Math.atan(slope) * 180) / Math.PI),
    oneBarError,
    sixBarError: worst(errorsOver(6)),
    wander: worst(wanders),
  };
}
