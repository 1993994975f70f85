import type { Scored } from './protocol.ts';

const KEPT = 10;

export interface Pair {
  probe: string;
  /** A file among pairs, and otherwise a finger. */
  candidate: string;
  score: number;
  /** The file of the candidate that is most like the probe. */
  closest: string;
}

export interface WorstPairs {
  genuine: Pair[];
  impostor: Pair[];
}

/** The lowest genuine scores and the highest impostor scores. `compare` scores one sample against another. */
export function worstPairsOf(
  { protocol, scores }: Scored,
  compare: (probe: number, sample: number) => number,
): WorstPairs {
  type Entry = { badness: number; index: number; probe: number; candidate: number };
  const [genuine, impostor]: Entry[][] = [[], []];
  protocol.forEach((index, probe, candidate, isGenuine) => {
    const [kept, badness] = isGenuine ? [genuine, -scores[index]] : [impostor, scores[index]];
    if (kept.length === KEPT && badness <= kept[KEPT - 1].badness) return;
    kept.push({ badness, index, probe, candidate });
    kept.sort((a, b) => b.badness - a.badness).splice(KEPT);
  });
  const { samples, candidateNames } = protocol;
  const pairOf = ({ index, probe, candidate }: Entry): Pair => {
    const closest = protocol
      .enrolledFrom(probe, candidate)
      .reduce((a, b) => (compare(probe, b) > compare(probe, a) ? b : a));
    return {
      probe: samples[probe].name,
      candidate: candidateNames[candidate],
      score: scores[index],
      closest: samples[closest].name,
    };
  };
  return { genuine: genuine.map(pairOf), impostor: impostor.map(pairOf) };
}
