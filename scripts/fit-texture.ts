// Fits engine/texture/score-model.ts to the real small sensor in ../shared/prints, to crops of the FVC sets and to
// synthetic fingers. Run it after fit-score.ts, and after any change to the texture path. The search goes by the
// weights too, so run it again if they change much. `npm run bench -- small-sensors` checks the result on other fingers.
import { type JoinedTerms, joinedTermsOf, minutiaOddsOf } from '../engine/comparison.ts';
import { DEFAULT_THRESHOLD, templateOf } from '../engine/index.ts';
import { oddsOf, type ScoreModel, scoreOf } from '../engine/score.ts';
import { bestAlignment } from '../engine/texture/search.ts';
import type { Size } from '../study/options.ts';
import { falseMatches, fitWeights, writeModel } from './fitting.ts';
import { CAPACITIVE, FVC_SETS, meanOf, type Pair, readFingers } from './print-sets.ts';
import { cutsOf, grainy, SIZES, samplesOf, syntheticFingers, type Trial, trialsOf } from './small-trials.ts';

/** Small touches of one finger often do not overlap. */
const HOPELESS = 0.3;
/** This weight is not fitted. It is for fingers unlike those of the fit, such as softer ones, which the others would refuse. */
const DECISIVE_GRAIN = 3;
/** In points. Impostors thin out more slowly beyond the rates that the fit can see, as a few fingers look alike. */
const MARGIN = 3;
const STRAY = 60;
const FOLDS = 5;

interface Example extends Pair<JoinedTerms | undefined> {
  size: Size;
  touches: number;
  fingers: number[];
}

function exampleOf({ probe, enrolled, fingers }: Trial, size: Size): Example {
  const template = templateOf(...enrolled);
  const alignment = probe.texture && template.textures && bestAlignment(probe.texture, template.textures);
  const result = alignment && joinedTermsOf(alignment, Math.max(...minutiaOddsOf(probe, template)));
  return { isGenuine: fingers[0] === fingers[1], result, size, touches: enrolled.length, fingers };
}

function examplesOf(size: Size): Example[] {
  const large = [...FVC_SETS.map(readFingers), syntheticFingers(1000, 10)];
  const central = [...large, readFingers(CAPACITIVE)].map((set) => cutsOf(set, size));
  // The largest size takes the longest, and is the least in doubt.
  const strayed = size === SIZES[0] ? [] : large.map((set) => cutsOf(set, size, STRAY));
  const noisy = strayed.map((set) => set.map((cuts, finger) => cuts.map((cut, i) => grainy(cut, 100 * finger + i))));
  return [...central, ...strayed, ...noisy].flatMap((set) => {
    const samples = samplesOf(set);
    const trials = [1, Math.min(20, set[0].length - 1)].flatMap((touches) => trialsOf(samples, touches));
    return trials.map((trial) => exampleOf(trial, size));
  });
}

function weightsOf(examples: Example[]): JoinedTerms {
  // The score allows for the touches by itself. Their term is here so that no other stands in for it.
  const told = examples.map(({ isGenuine, result, touches }) => ({
    isGenuine,
    result: result && { ...result, decisiveGrain: 0, touches: Math.log(touches) },
  }));
  const { touches: _, ...weights } = fitWeights(told, HOPELESS);
  return { ...weights, decisiveGrain: DECISIVE_GRAIN };
}

/** The slope is that of all impostors, and the line is then lowered until it holds for the worst size. */
function fitModel(examples: Example[]): ScoreModel<JoinedTerms> {
  const weights = weightsOf(examples);
  const lineAt = (rate: number, slope: number, some: Example[]): number => {
    const impostors = some.filter(({ isGenuine }) => !isGenuine);
    const lines = Float64Array.from(impostors, ({ result, touches }) =>
      result ? slope * oddsOf(result, weights) - 10 * Math.log10(touches) : -Infinity,
    ).sort();
    return lines[Math.round((1 - rate) * lines.length)];
  };
  let slope = 3;
  for (let round = 0; round < 4; round++) slope *= 10 / (lineAt(3e-4, slope, examples) - lineAt(3e-3, slope, examples));
  const worst = Math.max(
    ...SIZES.map((size) =>
      lineAt(
        1e-3,
        slope,
        examples.filter((example) => example.size === size),
      ),
    ),
  );
  return { weights, slope: Number(slope.toFixed(3)), intercept: Number((30 - MARGIN - worst).toFixed(2)) };
}

function reportLeftOut(examples: Example[]): void {
  const models = Array.from({ length: FOLDS }, (_, fold) =>
    fitModel(examples.filter(({ fingers }) => fingers.every((finger) => finger % FOLDS !== fold))),
  );
  const scored = examples.map(({ result, ...example }) => {
    const model = models[example.fingers[0] % FOLDS];
    return { ...example, result: result ? scoreOf(oddsOf(result, model.weights), example.touches, model) : 0 };
  });
  const rows = SIZES.map((size) => {
    const pairs = scored.filter((example) => example.size === size);
    const real = pairs.filter(({ isGenuine, touches }) => isGenuine && touches === 20);
    const missed = 100 * meanOf(real.map(({ result }) => Number(result < DEFAULT_THRESHOLD)));
    return [
      `${size.width} x ${size.height}`,
      { ...falseMatches(pairs), [`${CAPACITIVE} missed, %`]: Number(missed.toFixed(1)) },
    ];
  });
  console.log("Each trial, scored by a model that was fitted without the probe's finger");
  console.table(Object.fromEntries(rows));
}

const examples = SIZES.flatMap(examplesOf);
writeModel('fit-texture.ts', 'engine/texture/score-model.ts', 'TEXTURE_MODEL', fitModel(examples));
reportLeftOut(examples);
