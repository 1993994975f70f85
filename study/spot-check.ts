// Which of a line-up's answers are asked for again, each with a capture of its own.
import { Answer, type Answers, type Pair } from './answers.ts';
import type { Scored } from './protocol.ts';

/** A miss costs an enrollment, about as much as 25 pairs. So they add some 1 % to a study. */
const PAIRS_A_MISS = 2500;
const FEWEST_MISSES = 2;
const MOST_MISSES = 40;

export interface SpotCheck {
  /** Those that the reference engine scores highest: an engine that loses its feature set misses clear matches. */
  misses: Pair[];
  /** One of each finger, in turn its poorest and its last: an engine that learns accepts those only after others. */
  matches: Pair[];
}

export function spotCheck(answers: Answers, probes: number[], enrolled: number[], scored: Scored): SpotCheck {
  const scoreOf = ([probe, finger]: Pair): number => scored.scores[scored.protocol.starts[probe] + finger];
  const bestFirst = (a: Pair, b: Pair): number => scoreOf(b) - scoreOf(a);
  const pairsOf = (finger: number, isMatch: boolean): Pair[] =>
    probes.filter((probe) => (answers.at(probe, finger) === Answer.MATCH) === isMatch).map((probe) => [probe, finger]);
  const wanted = Math.round((probes.length * enrolled.length) / PAIRS_A_MISS);
  return {
    misses: enrolled
      .flatMap((finger) => pairsOf(finger, false).sort(bestFirst).slice(0, 1))
      .sort(bestFirst)
      .slice(0, Math.min(MOST_MISSES, Math.max(FEWEST_MISSES, wanted))),
    matches: enrolled.flatMap((finger, turn) => {
      const matches = pairsOf(finger, true);
      return (turn % 2 ? matches : matches.sort(bestFirst)).slice(-1);
    }),
  };
}
