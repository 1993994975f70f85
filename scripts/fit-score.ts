// Fits engine/score-model.ts to the FVC sets in ../shared/prints and to synthetic fingers, and checks it on others.
// Run it after any change to the kernels: `npm run build && npx node scripts/fit-score.ts`.
import { evidenceOf, type Terms, termsOf } from '../engine/evidence.ts';
import { extract, type FeatureSet } from '../engine/index.ts';
import { oddsOf, type ScoreModel, scoreOf } from '../engine/score.ts';
import { cropped } from '../study/what-if.ts';
import type { GreyImage } from '../winbio/bir.ts';
import { falseMatches, fitWeights, oddsAt, syntheticSet, writeModel } from './fitting.ts';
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

/** The slope is that of all impostors, and the line is then lowered until it holds for the worst variant. */
function fitModel(sets: Example[][][], synthetic: Example[]): ScoreModel<Terms> {
  const all = sets.flat(2);
  const weights = fitWeights(all.concat(synthetic), HOPELESS);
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

const scored = (examples: Example[], model: ScoreModel<Terms>): Pair<number>[] =>
  examples.map(({ isGenuine, result }) => ({
    isGenuine,
    result: result ? scoreOf(oddsOf(result, model.weights), 1, model) : 0,
  }));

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
function reportUnseen(model: ScoreModel<Terms>): void {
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
writeModel('fit-score.ts', 'engine/score-model.ts', 'MODEL', model);
reportLeftOut(sets, synthetic);
reportUnseen(model);
