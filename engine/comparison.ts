import type { GreyImage } from '../winbio/bir.ts';
import { evidenceOf, termsOf } from './evidence.ts';
import type { FeatureSet } from './feature-set.ts';
import { ridgePicture, ZOOM } from './pictures.ts';
import { emptyPrint, type Minutia, minutiaeOf, type Print } from './print.ts';
import { oddsOf, scoreOf } from './score.ts';
import type { Template } from './template.ts';
import { kernels, memory } from './wasm.ts';

function scoresOf({ print }: FeatureSet, { prints }: Template): number[] {
  return prints.map((enrolled) => {
    const evidence = evidenceOf(print, enrolled);
    return evidence ? scoreOf(oddsOf(termsOf(evidence)), prints.length) : 0;
  });
}

/** -10 log10 of the rate at which other fingers score as high: 50 is 1 in 100,000. */
export const compare = (probe: FeatureSet, template: Template): number => Math.max(0, ...scoresOf(probe, template));

export interface Explanation {
  score: number;
  /** The ridges of the enrolled touch that matched best. */
  picture: GreyImage;
  /** In the picture's pixels. */
  minutiae: Minutia[];
  pairs: [probeIndex: number, enrolledIndex: number][];
}

function pairsOf(probe: FeatureSet, enrolled: Print): Explanation['pairs'] {
  if (!evidenceOf(probe.print, enrolled)) return [];
  const partners = new Uint8Array(memory().buffer, kernels().PARTNERS.value, probe.minutiae.length);
  return [...partners].flatMap((partner, index): Explanation['pairs'] => (partner ? [[index, partner - 1]] : []));
}

export function explainMatch(probe: FeatureSet, template: Template): Explanation {
  const scores = scoresOf(probe, template);
  const score = Math.max(0, ...scores);
  const best = template.prints[scores.indexOf(score)] ?? emptyPrint();
  const minutiae = minutiaeOf(best, { left: 0, top: 0, step: ZOOM });
  return { score, picture: ridgePicture(best), minutiae, pairs: pairsOf(probe, best) };
}
