// Holds the grouping of a study's files against their scores, and looks in the names for one that fits better.
import { DEFAULT_THRESHOLD } from '../engine/index.ts';
import type { Labelled } from '../system/files/folder.ts';
import { namingOf } from '../system/files/names.ts';
import type { Scored } from './protocol.ts';

export interface Contradiction {
  /** Of the pairs that were tried: those of one finger, how many of them match, and the matches of two fingers. */
  genuine: number;
  genuineMatches: number;
  impostorMatches: number;
  /** A `--names` that fits the scores, and the number of fingers that it gives. */
  suggestion?: { names: string; fingers: number };
}

/** The samples that each of some probes matches. */
type Matches = Map<number, number[]>;

const MIN_MATCHES = 4;
/** A better grouping keeps this share of the matches within its fingers, and fits this much better. */
const MIN_KEPT = 0.85;
const MIN_GAIN = 1.2;
const MAX_PARTS = 8;
/** Enough to tell groupings apart, and it bounds the time. */
const MAX_SAMPLES = 2000;
const PROBES = { fewest: 12, most: 100 };

/** A path cut at its separators, and around each number of a word such as `s01f2`. The parts have the odd indices. */
const cut = (path: string): string[] =>
  path
    .replace(/\.[^./]*$/, '')
    .split(/((?<=\d\p{L}+)\d+|\d+(?=\p{L}+\d)|(?<![\p{L}\d])(?![\p{L}\d]*\d\p{L}+\d)[\p{L}\d]+)/u);

/** A pattern for each choice among the parts that vary, the simplest first. */
function patternsFor(paths: string[]): string[] {
  const shapes = new Map<string, string[][]>();
  for (const parts of paths.map(cut)) {
    const shape = parts.filter((_, i) => i % 2 === 0).join('*');
    if (!shapes.get(shape)?.push(parts)) shapes.set(shape, [parts]);
  }
  const commonest = [...shapes.values()].sort((a, b) => b.length - a.length).slice(0, 3);
  const patterns = commonest.flatMap((all) => {
    const [model] = all;
    const varying = [...model.keys()].filter((i) => all.some((parts) => parts[i] !== model[i])).slice(-MAX_PARTS);
    return Array.from({ length: 2 ** varying.length - 1 }, (_, choice) => {
      const pattern = model
        .map((part, i) => {
          if (i % 2 === 0) return part.replace(/[^-_. ()/\p{L}]/gu, '?');
          return varying.includes(i) && ((choice + 1) >> varying.indexOf(i)) & 1 ? '{finger}' : '*';
        })
        .join('')
        .replace(/^([^{]*\/)/, '');
      const last = /\{finger\}([^/{]*)$/;
      // A name may go on with a suffix, or have the impression in its first or last characters.
      const ends = ['{finger}$1*', '{finger}?$1', '{finger}??$1'].map((end) => pattern.replace(last, end));
      return [pattern, ...ends, pattern.replace(/(^|\/)(\{finger\}[^/]*)$/, '$1?$2')];
    }).flat();
  });
  return [...new Set(patterns)].sort((a, b) => a.length - b.length);
}

function agreement(fingers: (string | undefined)[], matches: Matches) {
  const sizes = new Map<string | undefined, number>();
  for (const finger of fingers) if (finger) sizes.set(finger, (sizes.get(finger) ?? 0) + 1);
  let [genuine, genuineMatches, all] = [0, 0, 0];
  for (const [probe, matched] of matches) {
    all += matched.length;
    if (!fingers[probe]) continue;
    genuine += (sizes.get(fingers[probe]) ?? 0) - 1;
    genuineMatches += matched.filter((sample) => fingers[sample] === fingers[probe]).length;
  }
  return { genuine, genuineMatches, all, fingers: sizes.size, fit: (2 * genuineMatches) / (genuine + all) };
}

export function contradictionOf(samples: Labelled[], matches: Matches): Contradiction | undefined {
  const { genuine, genuineMatches, all, fit } = agreement(
    samples.map(({ finger }) => finger),
    matches,
  );
  if (all < MIN_MATCHES || fit * MIN_GAIN > 1) return undefined;
  // Where every sample is a probe, each pair is counted from both ends.
  const pairs = (count: number): number => (matches.size === samples.length ? Math.round(count / 2) : count);
  const counts = {
    genuine: pairs(genuine),
    genuineMatches: pairs(genuineMatches),
    impostorMatches: pairs(all - genuineMatches),
  };

  const involved = new Set([...matches].flat(2));
  const stride = Math.ceil(samples.length / MAX_SAMPLES);
  const paths = samples.map(({ name }) => name);
  let best: { names: string; fit: number } | undefined;
  for (const names of patternsFor(paths.filter((_, i) => i % stride === 0))) {
    const naming = namingOf(names);
    const under = (isNeeded: (sample: number) => boolean): ReturnType<typeof agreement> =>
      agreement(
        paths.map((path, sample) => (isNeeded(sample) ? naming(path)?.toLowerCase() : undefined)),
        matches,
      );
    // Most patterns fail on the matches alone, which are few.
    if (under((sample) => involved.has(sample)).genuineMatches < MIN_KEPT * all) continue;
    const found = under(() => true);
    if (found.fingers > 1 && found.fit > (best?.fit ?? fit * MIN_GAIN)) best = { names, fit: found.fit };
  }
  if (!best) return 2 * genuineMatches < all && 4 * all > genuine ? counts : undefined;
  const fingers = new Set(paths.map(namingOf(best.names)).filter(Boolean)).size;
  return { ...counts, suggestion: { names: best.names, fingers } };
}

/** A study of pairs has the scores already. For another, `compare` is called for about a tenth of the study's work. */
export function matchesOf({ protocol, scores }: Scored, compare: (probe: number, sample: number) => number): Matches {
  const { method, samples, starts, comparisons } = protocol;
  const affordable = method.kind === 'pairs' ? Infinity : (comparisons * method.enroll) / 10 / samples.length;
  const count = Math.min(samples.length, PROBES.most, Math.max(PROBES.fewest, Math.floor(affordable)));
  const scoreOf = (a: number, b: number): number =>
    method.kind === 'pairs' ? scores[starts[Math.min(a, b)] + Math.abs(a - b) - 1] : compare(a, b);
  const probes = Array.from({ length: count }, (_, i) => Math.floor((i * samples.length) / count));
  return new Map(
    probes.map((probe) => [
      probe,
      [...samples.keys()].filter((sample) => sample !== probe && scoreOf(probe, sample) >= DEFAULT_THRESHOLD),
    ]),
  );
}
