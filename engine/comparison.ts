import type { GreyImage } from '../winbio/bir.ts';
import type { FeatureSet } from './feature-set.ts';
import { ridgePicture, ZOOM } from './pictures.ts';
import { type Minutia, minutiaeOf, type Print, prepared } from './print.ts';
import type { Template } from './template.ts';
import { kernels, memory } from './wasm.ts';

export function evidenceOf(probe: Print, enrolled: Print): Float32Array {
  const { match, PROBE, ENROLLED, EVIDENCE } = kernels();
  memory().set(probe, PROBE.value);
  memory().set(enrolled, ENROLLED.value);
  match(PROBE.value, ENROLLED.value);
  return new Float32Array(memory().buffer, EVIDENCE.value, 64);
}

const scoreOf = (probe: Print, enrolled: Print): number => {
  const e = evidenceOf(probe, enrolled);
  const odds =
    -0.074 * e[1] +
    0.1345 * e[2] +
    -0.5373 * e[3] +
    2.1341 * e[18] +
    -0.1254 * e[22] +
    0.3463 * e[24] +
    -0.0178 * e[25] +
    -5.92;
  return 10 * Math.log10(1 + Math.exp(Math.min(500, (odds + 8.5) * 0.8)));
};

/** -10 log10 of the rate at which other fingers score as high: 50 is 1 in 100,000. */
export const compare = (probe: FeatureSet, { prints }: Template): number =>
  Math.max(0, ...prints.map((print) => scoreOf(probe.print, print)));

export interface Explanation {
  score: number;
  /** The ridges of the enrolled touch that matched best. */
  picture: GreyImage;
  /** In the picture's pixels. */
  minutiae: Minutia[];
  pairs: [probeIndex: number, enrolledIndex: number][];
}

export function explainMatch(probe: FeatureSet, template: Template): Explanation {
  const scores = template.prints.map((print) => scoreOf(probe.print, print));
  const best = template.prints[scores.indexOf(Math.max(...scores))] ?? prepared(new Uint8Array(8));
  const score = compare(probe, template);
  evidenceOf(probe.print, best);
  const partners = new Uint8Array(memory().buffer, kernels().PAIRS.value, probe.minutiae.length);
  const pairs = [...partners].flatMap((partner, index): Explanation['pairs'] =>
    partner ? [[index, partner - 1]] : [],
  );
  return { score, picture: ridgePicture(best), minutiae: minutiaeOf(best, { left: 0, top: 0, step: ZOOM }), pairs };
}
