import { DEFAULT_THRESHOLD } from '../engine/index.ts';
import type { Scored } from './protocol.ts';
import type { Sample } from './samples.ts';
import { percentilesOf } from './statistics/distribution.ts';

/** A file or a finger whose label the scores contradict. */
export interface Suspect {
  kind: 'other-finger' | 'same-finger' | 'stranger' | 'copy';
  name: string;
  /** The finger that it matches, or the file that it is a copy of. */
  like?: string;
}

/** A fingertip is about 15 mm across, so only touches that are this wide and high are sure to overlap. */
const OVERLAPPING_MM = 11;

const mustOverlap = ({ width, height, dpi }: Sample): boolean =>
  (Math.min(width, height) / dpi) * 25.4 >= OVERLAPPING_MM;

const add = (counts: Map<number, number>, key: number): void => void counts.set(key, (counts.get(key) ?? 0) + 1);

/** For each sample, the fingers that it matches, each with the share of their comparisons that matched. */
function affinities({ protocol, scores }: Scored): Map<number, number>[] {
  const { fingerOf, impressions, method } = protocol;
  const matches = fingerOf.map(() => new Map<number, number>());
  protocol.forEach((index, probe, candidate) => {
    // Not the study's threshold, which may be set where it says nothing about labels.
    if (scores[index] < DEFAULT_THRESHOLD) return;
    add(matches[probe], protocol.fingerOfCandidate(candidate));
    if (method.kind === 'pairs') add(matches[candidate], fingerOf[probe]);
  });
  if (method.kind !== 'pairs') return matches;
  const others = (sample: number, finger: number): number =>
    impressions[finger].length - Number(finger === fingerOf[sample]);
  return matches.map(
    (counts, sample) => new Map([...counts].map(([finger, count]) => [finger, count / others(sample, finger)])),
  );
}

function copiesAmong(samples: Sample[]): Suspect[] {
  const firsts = new Map<string, string>();
  return samples.flatMap(({ name, digest, rejectDetail }): Suspect[] => {
    const like = firsts.get(digest);
    if (!like) firsts.set(digest, name);
    // Blank images are all alike without being copies.
    return like && !rejectDetail ? [{ kind: 'copy', name, like }] : [];
  });
}

export function suspectsOf(scored: Scored, samples: Sample[]): Suspect[] {
  const { fingers, fingerOf, impressions } = scored.protocol;
  const affinity = affinities(scored);
  const shareOf = (group: number[], finger: number): number =>
    group.reduce((sum, sample) => sum + (affinity[sample].get(finger) ?? 0), 0) / group.length;
  const usualQuality = percentilesOf(samples.map(({ quality }) => quality)).p50;

  const files = samples.flatMap(({ name, quality, rejectDetail }, sample): Suspect[] => {
    const finger = fingerOf[sample];
    const siblings = impressions[finger].filter((other) => other !== sample);
    const own = shareOf([sample], finger);
    const [best, share] = [...affinity[sample]].reduce((a, b) => (b[1] > a[1] ? b : a), [finger, own]);
    if (share >= 0.5 && own < share / 2) return [{ kind: 'other-finger', name, like: fingers[best] }];
    // A poor image matches nothing for reasons of its own, and so does any image of a difficult finger.
    const isClear = !rejectDetail && quality >= 0.9 * usualQuality;
    const isOddOneOut = own === 0 && siblings.length >= 3 && shareOf(siblings, finger) >= 0.65;
    return isClear && isOddOneOut && mustOverlap(samples[sample]) ? [{ kind: 'stranger', name }] : [];
  });

  const twins = impressions.flatMap((group, finger) =>
    [...new Set(group.flatMap((sample) => [...affinity[sample].keys()]))]
      .filter((other) => other > finger && Math.min(shareOf(group, other), shareOf(impressions[other], finger)) > 0.5)
      .map((other): Suspect => ({ kind: 'same-finger', name: fingers[finger], like: fingers[other] })),
  );
  return [...files, ...twins, ...copiesAmong(samples)];
}
