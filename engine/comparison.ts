import type { GreyImage } from '../winbio/bir.ts';
import { evidenceOf, termsOf } from './evidence.ts';
import type { FeatureSet } from './feature-set.ts';
import { ridgePicture, ZOOM } from './pictures.ts';
import { emptyPrint, type Minutia, minutiaeOf, type Print } from './print.ts';
import { oddsOf, scoreOf } from './score.ts';
import { MODEL } from './score-model.ts';
import type { Template } from './template.ts';
import { TEXTURE_MODEL } from './texture/score-model.ts';
import { type Alignment, bestAlignment } from './texture/search.ts';
import { LEAST_ODDS } from './texture/tuning.ts';
import { kernels, memory } from './wasm.ts';

/** The terms that the score of a small touch weighs: its texture's, and the best odds that its minutiae have. */
export const joinedTermsOf = ({ terms, touch }: Alignment, odds: number) => ({
  ...terms,
  minutiae: Math.max(LEAST_ODDS, odds),
  // On the smallest touches, one fork among parallel ridges is enough to give good odds.
  clearMinutiae: (Math.max(0, odds) * Math.sqrt(touch.width * touch.height)) / 100,
});

export type JoinedTerms = ReturnType<typeof joinedTermsOf>;

/** By the minutiae and the ridges between them, for each touch. */
export const minutiaOddsOf = ({ print }: FeatureSet, { prints }: Template): number[] =>
  prints.map((enrolled) => {
    const evidence = evidenceOf(print, enrolled);
    return evidence ? oddsOf(termsOf(evidence), MODEL.weights) : -Infinity;
  });

/** The score, and the touch that did most for it. */
function weigh(probe: FeatureSet, template: Template): { score: number; touch: number } {
  const { prints, textures } = template;
  const each = minutiaOddsOf(probe, template);
  const odds = Math.max(...each);
  const alignment = probe.texture && textures && bestAlignment(probe.texture, textures);
  if (!alignment) return { score: prints.length && scoreOf(odds, prints.length, MODEL), touch: each.indexOf(odds) };
  return {
    score: scoreOf(oddsOf(joinedTermsOf(alignment, odds), TEXTURE_MODEL.weights), prints.length, TEXTURE_MODEL),
    touch: odds > 0 ? each.indexOf(odds) : textures.indexOf(alignment.touch),
  };
}

/** -10 log10 of the rate at which other fingers score as high: 50 is 1 in 100,000. */
export const compare = (probe: FeatureSet, template: Template): number => weigh(probe, template).score;

export interface Explanation {
  score: number;
  /** The ridges of the enrolled touch that matched best. */
  picture: GreyImage;
  /** In the picture's pixels. */
  minutiae: Minutia[];
  pairs: [probeIndex: number, enrolledIndex: number][];
}

export function pairsOf(probe: FeatureSet, enrolled: Print): Explanation['pairs'] {
  if (!evidenceOf(probe.print, enrolled)) return [];
  const partners = new Uint8Array(memory().buffer, kernels().PARTNERS.value, probe.minutiae.length);
  return [...partners].flatMap((partner, index): Explanation['pairs'] => (partner ? [[index, partner - 1]] : []));
}

export function explainMatch(probe: FeatureSet, template: Template): Explanation {
  const { score, touch } = weigh(probe, template);
  const best = template.prints[touch] ?? emptyPrint();
  const minutiae = minutiaeOf(best, { left: 0, top: 0, step: ZOOM });
  return { score, picture: ridgePicture(best), minutiae, pairs: pairsOf(probe, best) };
}
