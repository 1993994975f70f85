/** How many of the sorted values lie below `limit`. */
export function countBelow(sorted: ArrayLike<number>, limit: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

export interface Percentiles {
  p50: number;
  p95: number;
  p99: number;
  max: number;
}

/** By nearest rank. All are 0 when there are no values. */
export function percentilesOf(values: ArrayLike<number>): Percentiles {
  const sorted = Float64Array.from(values).sort();
  const at = (share: number): number => sorted[Math.ceil(share * sorted.length) - 1] ?? 0;
  return { p50: at(0.5), p95: at(0.95), p99: at(0.99), max: at(1) };
}

/** Counts in bins of `step` from 0. The first and the last take whatever lies beyond them. */
export function histogramOf(sorted: ArrayLike<number>, step: number, bins: number): number[] {
  const below = (bin: number): number =>
    bin === 0 ? 0 : bin === bins ? sorted.length : countBelow(sorted, bin * step);
  return Array.from({ length: bins }, (_, bin) => below(bin + 1) - below(bin));
}

/** How often each value occurs, the commonest first. */
export function countsOf(values: string[]): Record<string, number> {
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return Object.fromEntries([...counts].sort(([, a], [, b]) => b - a));
}
