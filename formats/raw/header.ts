// Where a frame starts among more samples than it needs.
import type { Values } from '../decoded.ts';

const BINS = 32;

/** The evidence, in bits, that it takes to believe in a trailer and no header, and in both. */
const DOUBT = { trailer: 6, both: 14 };

/** For each column, how much more the samples change on entering it than on entering its neighbours. Rows meet there. */
function seamsOf(samples: Values, width: number): number[] {
  const steps = new Float64Array(width);
  for (let i = 1; i < samples.length; i++) steps[i % width] += Math.log2(1 + Math.abs(samples[i] - samples[i - 1]));
  const around = (x: number): number => Math.max(steps[(x + 1) % width], steps[(x + width - 1) % width]);
  return Array.from(steps, (step, x) => Math.max(0, step - around(x)));
}

/** How unusual a value is among the pixels, in bits. */
function surpriseAmong(pixels: Values): (value: number) => number {
  let [low, high] = [Infinity, -Infinity];
  for (const value of pixels) [low, high] = [Math.min(low, value), Math.max(high, value)];
  const binOf = (value: number): number => Math.floor(((value - low) * BINS) / (high - low + 1));
  const counts = new Uint32Array(BINS);
  for (const value of pixels) counts[binOf(value)]++;
  return (value) => -Math.log2((counts[binOf(value)] ?? 0) / pixels.length + 2 ** -12);
}

/**
 * The likeliest number of samples before the frame. `isClear` says whether the rest is seen to be no part of the
 * picture, as it would be if the size were wrong.
 */
export function findStart(samples: Values, width: number, count: number): { start: number; isClear: boolean } {
  const spare = samples.length - count;
  const surprise = surpriseAmong(samples.subarray(spare, count));
  const apart = (at: number, lag: number): number => Math.abs(samples[at] - samples[at + lag]) || 0;
  const oddness = (at: number, lag: number): number =>
    surprise(samples[at]) + (spare <= width ? Math.log2(1 + apart(at, lag)) : 0);
  const seams = seamsOf(samples, width);

  let [start, best] = [spare, -Infinity];
  for (let at = spare, evidence = 0; at >= 0; at--) {
    const score = evidence + seams[at % width] - (at === spare ? 0 : at === 0 ? DOUBT.trailer : DOUBT.both);
    if (score > best) [start, best] = [at, score];
    if (at > 0) evidence += oddness(at - 1 + count, -width) - oddness(at - 1, width);
  }

  /** Whether the samples next to the frame differ from its edge far more than the edge does from the row within. */
  const breaksOff = (from: number, to: number, lag: number): boolean => {
    let [outside, inside] = [0, 0];
    for (let at = from; at < to; at++) [outside, inside] = [outside + apart(at, lag), inside + apart(at + lag, lag)];
    return outside > 2 * inside + 2 * (to - from);
  };
  const end = start + count;
  const isClear =
    breaksOff(Math.max(0, start - width), start, width) ||
    breaksOff(end, Math.min(samples.length, end + width), -width) ||
    (spare % width !== 0 && seams[start % width] > (0.5 * count) / width);
  return { start, isClear };
}
