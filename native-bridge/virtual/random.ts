/** Gives a number from `low` up to `high`. */
export type Random = (low?: number, high?: number) => number;

function mix(value: number): number {
  const a = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  const b = Math.imul(a ^ (a >>> 15), 0x735a2d97);
  return (b ^ (b >>> 15)) >>> 0;
}

/** The same seeds give the same numbers on every machine. */
export function seededRandom(...seeds: number[]): Random {
  let state = seeds.reduce((sum, seed) => mix(sum + seed + 0x9e3779b9), 0);
  return (low = 0, high = 1) => {
    state = (state + 0x9e3779b9) | 0;
    return low + ((high - low) * mix(state)) / 2 ** 32;
  };
}

/** A value at every point of a plane. */
export type Field = (x: number, y: number) => number;

/** Noise from -1 to 1 that changes smoothly over about `scale` pixels. It repeats after `lattice` of those, a power of two. */
export function smoothNoise(random: Random, scale: number, lattice = 32): Field {
  const knots = Float32Array.from({ length: lattice * lattice }, () => random(-1, 1));
  const at = (column: number, row: number): number => knots[(row & (lattice - 1)) * lattice + (column & (lattice - 1))];
  const ease = (t: number): number => t * t * (3 - 2 * t);
  return (x, y) => {
    const column = Math.floor(x / scale);
    const row = Math.floor(y / scale);
    const u = ease(x / scale - column);
    const v = ease(y / scale - row);
    return (
      (at(column, row) * (1 - u) + at(column + 1, row) * u) * (1 - v) +
      (at(column, row + 1) * (1 - u) + at(column + 1, row + 1) * u) * v
    );
  };
}
