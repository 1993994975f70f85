// Fits engine/texture/score-model.ts to crops of the FVC sets in ../shared/prints and to synthetic fingers.
// Run it after fit-score.ts, and after any change to the texture path. `npm run bench -- small-sensors` checks the result.
import { type JoinedTerms, joinedTermsOf, minutiaOddsOf } from '../engine/comparison.ts';
import { type FeatureSet, templateOf } from '../engine/index.ts';
import type { OverlapTerms } from '../engine/texture/overlap.ts';
import { bestAlignment } from '../engine/texture/search.ts';
import { fitWeights, oddsAt, writeModel } from './fitting.ts';
import { FVC_SETS, type Pair, readFingers } from './print-sets.ts';
import { SIZES, samplesOf, syntheticFingers, trialsOf } from './small-trials.ts';

/** Small touches of one finger often do not overlap. */
const HOPELESS = 0.3;
const TOUCHES = [1, 7];

function termsFor(probe: FeatureSet, enrolled: FeatureSet[]): JoinedTerms | undefined {
  const template = templateOf(...enrolled);
  const alignment = probe.texture && template.textures && bestAlignment(probe.texture, template.textures);
  return alignment && joinedTermsOf(alignment, Math.max(...minutiaOddsOf(probe, template)));
}

function withoutMinutiae({ isGenuine, result }: Pair<JoinedTerms | undefined>): Pair<OverlapTerms | undefined> {
  if (!result) return { isGenuine, result };
  const { minutiae: _, clearMinutiae: __, ...terms } = result;
  return { isGenuine, result: terms };
}

const sets = [...FVC_SETS.map(readFingers), syntheticFingers(1000, 10)];
const variants = SIZES.flatMap((size) => {
  const samples = sets.map((fingers) => samplesOf(fingers, size));
  return TOUCHES.map((touches) => ({ touches, examples: samples.flatMap((set) => trialsOf(set, touches, termsFor)) }));
});
const all = variants.flatMap(({ examples }) => examples);
const weights = fitWeights(all, HOPELESS);

// The slope is that of all impostors, and the line is then lowered until it holds for the worst variant.
const slope = 10 / (oddsAt(3e-4, all, weights) - oddsAt(3e-3, all, weights));
const intercepts = variants.map(
  ({ touches, examples }) => 10 * Math.log10(touches / 2e-3) - slope * oddsAt(2e-3, examples, weights),
);
writeModel('fit-texture.ts', 'engine/texture/score-model.ts', 'TEXTURE_MODEL', {
  alone: fitWeights(all.map(withoutMinutiae), HOPELESS),
  weights,
  slope: Number(slope.toFixed(3)),
  intercept: Number(Math.min(...intercepts).toFixed(2)),
});
