// Fits engine/score-model.ts to the FVC sets in ../shared/prints and to synthetic fingers, and checks it on others.
// Run it after any change to the kernels: `npm run build && npx node scripts/fit-score.ts`.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { evidenceOf, type Terms, termsOf } from '../engine/evidence.ts';
import { extract, type FeatureSet } from '../engine/index.ts';
import { oddsOf, type ScoreModel, scoreOf } from '../engine/score.ts';
import { growFinger } from '../native-bridge/virtual/finger.ts';
import { touch } from '../native-bridge/virtual/touch.ts';
import { cropped } from '../study/what-if.ts';
import type { GreyImage } from '../winbio/bir.ts';
import {
  CROSSMATCH,
  distorted,
  errorsOf,
  FVC_SETS,
  IMPRESSIONS,
  meanOf,
  mirrored,
  noisy,
  type Pair,
  pairsOf,
  readSet,
} from './print-sets.ts';

type Example = Pair<Terms | undefined>;

const square = (side: number) => (image: GreyImage) => cropped(image, { width: side, height: side });

const VARIANTS: Record<string, (image: GreyImage, seed: number) => GreyImage> = {
  whole: (image) => image,
  '160 x 160': square(160),
  distorted,
  noisy,
};
/** This share of genuine pairs is taken to have nothing in common, so that those do not bend the weights. */
const HOPELESS = 0.003;

function termsFor(probe: FeatureSet, enrolled: FeatureSet): Terms | undefined {
  const evidence = evidenceOf(probe.print, enrolled.print);
  return evidence && termsOf(evidence);
}

const examplesOf = (images: GreyImage[]): Example[] =>
  pairsOf(
    images.map((image) => extract(image)),
    termsFor,
  );

/** These are flawless and much alike, which teaches the model what the FVC sets hardly show: clear minutiae must pair. */
function syntheticSet(firstSeed: number, count: number): GreyImage[] {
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

/** Logistic regression, by Newton's method. */
function fitWeights(examples: Example[]): Terms {
  const weighed = examples.flatMap(({ isGenuine, result }) =>
    result ? { isGenuine, result, x: Object.values(result) } : [],
  );
  const names = Object.keys(weighed[0].result);
  let weights = names.map(() => 0);
  for (let step = 0; step < 16; step++) {
    const system = weights.map((_, i) => [...weights.map((_, k) => (i === k ? 0.01 : 0)), 0]);
    for (const { isGenuine, x } of weighed) {
      const p = 1 / (1 + Math.exp(-x.reduce((sum, value, i) => sum + value * weights[i], 0)));
      const share = isGenuine ? p / (p + HOPELESS) : 1;
      for (let i = 0; i < x.length; i++) {
        for (let k = 0; k < x.length; k++) system[i][k] += share * p * (1 - p) * x[i] * x[k];
        system[i][x.length] += share * (Number(isGenuine) - p) * x[i];
      }
    }
    weights = solve(system).map((change, i) => weights[i] + change);
  }
  return Object.fromEntries(names.map((name, i) => [name, Number(weights[i].toPrecision(4))])) as Terms;
}

/** The odds that impostors reach at this rate. */
function oddsAt(rate: number, examples: Example[], weights: Terms): number {
  const impostors = examples.filter(({ isGenuine }) => !isGenuine);
  const odds = Float64Array.from(impostors, ({ result }) => (result ? oddsOf(result, weights) : -Infinity)).sort();
  return odds[Math.round((1 - rate) * odds.length)];
}

/** The slope is that of all impostors, and the line is then lowered until it holds for the worst variant. */
function fitModel(sets: Example[][][], synthetic: Example[]): ScoreModel {
  const all = sets.flat(2);
  const weights = fitWeights(all.concat(synthetic));
  const slope = 10 / (oddsAt(1e-4, all, weights) - oddsAt(1e-3, all, weights));
  const worst = Math.max(
    ...sets[0].map((_, variant) =>
      oddsAt(
        1e-3,
        sets.flatMap((set) => set[variant]),
        weights,
      ),
    ),
  );
  return { weights, slope: Number(slope.toFixed(3)), intercept: Number((30 - slope * worst).toFixed(2)) };
}

const scored = (examples: Example[], model: ScoreModel): Pair<number>[] =>
  examples.map(({ isGenuine, result }) => ({
    isGenuine,
    result: result ? scoreOf(oddsOf(result, model.weights), 1, model) : 0,
  }));

function falseMatches(pairs: Pair<number>[]): Record<string, number> {
  const scores = pairs.filter(({ isGenuine }) => !isGenuine).map(({ result }) => result);
  const counts = [20, 30, 40, 50].map((threshold) => [
    `at ${threshold}`,
    scores.filter((score) => score >= threshold).length,
  ]);
  return { impostors: scores.length, ...Object.fromEntries(counts) };
}

function reportLeftOut(sets: Example[][][], synthetic: Example[]): void {
  const leftOut = sets.map((variants) => {
    const model = fitModel(
      sets.filter((other) => other !== variants),
      synthetic,
    );
    return variants.map((examples) => scored(examples, model));
  });
  const rows = Object.keys(VARIANTS).map((name, variant) => {
    const pairs = leftOut.map((variants) => variants[variant]);
    const mean = (key: 'eer' | 'fnmr') => Number(meanOf(pairs.map((set) => errorsOf(set)[key])).toFixed(2));
    const missed = pairs.flat().flatMap(({ isGenuine, result }) => (isGenuine ? Number(result < 50) : []));
    return [
      name,
      {
        'EER %': mean('eer'),
        'FNMR % at FMR 0.1 %': mean('fnmr'),
        'FNMR % at 50': Number((100 * meanOf(missed)).toFixed(2)),
        ...falseMatches(pairs.flat()),
      },
    ];
  });
  console.log('Each FVC set, scored by a model fitted on the other seven: one touch against one, and false matches');
  console.table(Object.fromEntries(rows));
}

/** Mirror images of the other fingers triple the number of impostors. */
function reportUnseen(model: ScoreModel): void {
  const images = readSet(CROSSMATCH);
  const rows = [Infinity, 160, 96].map((side) => {
    const cuts = images.map(square(side));
    const [samples, mirrors] = [cuts, cuts.map(mirrored)].map((list) => list.map((image) => extract(image)));
    const crossed = samples.flatMap((probe, i) =>
      mirrors
        .toSpliced(i - (i % IMPRESSIONS), IMPRESSIONS)
        .map((mirror) => ({ isGenuine: false, result: termsFor(probe, mirror) })),
    );
    return [
      side === Infinity ? 'whole' : `${side} x ${side}`,
      falseMatches(scored([...pairsOf(samples, termsFor), ...crossed], model)),
    ];
  });
  rows.push(['synthetic', falseMatches(scored(examplesOf(syntheticSet(0, 80)), model))]);
  console.log(`False matches among unseen fingers: ${CROSSMATCH} with its mirror images, and synthetic ones`);
  console.table(Object.fromEntries(rows));
}

const sets = FVC_SETS.map(readSet).map((images, set) =>
  Object.values(VARIANTS).map((vary) => examplesOf(images.map((image, i) => vary(image, 100 * set + i)))),
);
const touches = syntheticSet(1000, 36);
const synthetic = [touches, touches.map(square(160))].flatMap(examplesOf);
const model = fitModel(sets, synthetic);
const weights = Object.entries(model.weights).map(([name, weight]) => `    ${name}: ${weight},\n`);
writeFileSync(
  join(import.meta.dirname, '../engine/score-model.ts'),
  `// Written by scripts/fit-score.ts.
export const MODEL = {
  weights: {
${weights.join('')}  },
  slope: ${model.slope},
  intercept: ${model.intercept},
};
`,
);
reportLeftOut(sets, synthetic);
reportUnseen(model);
