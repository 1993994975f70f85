// What the fits of the two score models share.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { oddsOf } from '../engine/score.ts';
import { growFinger } from '../native-bridge/virtual/finger.ts';
import { touch } from '../native-bridge/virtual/touch.ts';
import type { GreyImage } from '../winbio/bir.ts';
import { IMPRESSIONS, type Pair } from './print-sets.ts';

type Terms = Record<string, number>;

/** These are flawless and much alike, which teaches the model what the FVC sets hardly show: clear minutiae must pair. */
export function syntheticSet(firstSeed: number, count: number): GreyImage[] {
  const fingers = Array.from({ length: count }, (_, i) => growFinger(firstSeed + i));
  return fingers.flatMap((finger, i) =>
    Array.from({ length: IMPRESSIONS }, (_, k) => touch(finger, { seed: i * IMPRESSIONS + k })),
  );
}

/** Gauss-Jordan elimination of a positive definite system, whose last column is the right side. */
function solve(rows: number[][]): number[] {
  for (const [i, pivot] of rows.entries()) {
    for (const row of rows.filter((row) => row !== pivot)) {
      const factor = row[i] / pivot[i];
      for (const k of row.keys()) row[k] -= factor * pivot[k];
    }
  }
  return rows.map((row, i) => row[rows.length] / row[i]);
}

/**
 * Logistic regression, by Newton's method. Genuine pairs whose odds are far under `hopeless` are taken to have nothing
 * in common, so that those do not bend the weights.
 */
export function fitWeights<T extends Terms>(examples: Pair<T | undefined>[], hopeless: number): T {
  const weighed = examples.flatMap(({ isGenuine, result }) =>
    result ? { isGenuine, result, x: Object.values(result) } : [],
  );
  const names = Object.keys(weighed[0].result);
  let weights = names.map(() => 0);
  for (let step = 0; step < 16; step++) {
    const system = weights.map((_, i) => [...weights.map((_, k) => (i === k ? 0.01 : 0)), 0]);
    for (const { isGenuine, x } of weighed) {
      const p = 1 / (1 + Math.exp(-x.reduce((sum, value, i) => sum + value * weights[i], 0)));
      const share = isGenuine ? p / (p + hopeless) : 1;
      for (let i = 0; i < x.length; i++) {
        for (let k = 0; k < x.length; k++) system[i][k] += share * p * (1 - p) * x[i] * x[k];
        system[i][x.length] += share * (Number(isGenuine) - p) * x[i];
      }
    }
    weights = solve(system).map((change, i) => weights[i] + change);
  }
  return Object.fromEntries(names.map((name, i) => [name, Number(weights[i].toPrecision(4))])) as T;
}

/** The odds that impostors reach at this rate. */
export function oddsAt<T extends Terms>(rate: number, examples: Pair<T | undefined>[], weights: T): number {
  const impostors = examples.filter(({ isGenuine }) => !isGenuine);
  const odds = Float64Array.from(impostors, ({ result }) => (result ? oddsOf(result, weights) : -Infinity)).sort();
  return odds[Math.round((1 - rate) * odds.length)];
}

export function falseMatches(pairs: Pair<number>[]): Record<string, number> {
  const scores = pairs.filter(({ isGenuine }) => !isGenuine).map(({ result }) => result);
  const counts = [20, 30, 40, 50].map((threshold) => [
    `at ${threshold}`,
    scores.filter((score) => score >= threshold).length,
  ]);
  return { impostors: scores.length, ...Object.fromEntries(counts) };
}

function literalOf(value: number | object, indent = ''): string {
  if (typeof value === 'number') return String(value);
  const fields = Object.entries(value).map(
    ([name, field]) => `${indent}  ${name}: ${literalOf(field, `${indent}  `)},\n`,
  );
  return `{\n${fields.join('')}${indent}}`;
}

export function writeModel(script: string, path: string, name: string, model: object): void {
  const source = `// Written by scripts/${script}.\nexport const ${name} = ${literalOf(model)};\n`;
  writeFileSync(join(import.meta.dirname, '..', path), source);
}
