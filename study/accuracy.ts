import type { Scored } from './protocol.ts';
import { histogramOf } from './statistics/distribution.ts';
import { AMPLE_ERRORS, type Estimate, type Rate, Tally } from './statistics/rate.ts';
import { type OperatingPoint, TradeOff } from './statistics/trade-off.ts';

const SET_FMRS = [1e-2, 1e-3, 1e-4, 1e-5];
const BINS = 50;

export interface Rates {
  /** Of the matcher alone: rejected samples take part with their scores. */
  fmr: Rate;
  fnmr: Rate;
  /** As a user meets them: a rejected sample is a false reject, and no evidence against false accepts. */
  far: Rate;
  frr: Rate;
}

export interface Accuracy extends Rates {
  threshold: number;
  eer: Estimate & { threshold: number };
  /** Only at the FMRs that the impostor comparisons are enough to show. */
  fnmrAtFmr: { fmr: number; threshold: number; fnmr: Rate }[];
  det: OperatingPoint[];
  histogram: { step: number; genuine: number[]; impostor: number[] };
}

function tradeOffOf({ protocol, scores }: Scored): TradeOff {
  // Genuine scores fill one array from the front, and impostors' from the back.
  const parted = new Float32Array(scores.length);
  let [front, back] = [0, scores.length];
  protocol.forEach((index, _probe, _candidate, isGenuine) => {
    parted[isGenuine ? front++ : --back] = scores[index];
  });
  return new TradeOff(parted.subarray(0, front), parted.subarray(front));
}

function talliesAt({ protocol, scores }: Scored, threshold: number, isRejected?: boolean[]) {
  const [genuine, impostor] = [new Tally(protocol.fingers.length), new Tally(protocol.fingers.length)];
  const isPairs = protocol.method.kind === 'pairs';
  protocol.forEach((index, probe, candidate, isGenuine) => {
    const matches = scores[index] >= threshold;
    const finger = protocol.fingerOf[probe];
    if (isGenuine) genuine.add(!matches || Boolean(isRejected?.[probe]), finger);
    else if (!(isRejected?.[probe] || (isPairs && isRejected?.[candidate])))
      impostor.add(matches, finger, protocol.fingerOfCandidate(candidate));
  });
  return { genuine, impostor };
}

/** The scores must include a genuine and an impostor comparison. */
export function accuracyOf(scored: Scored, threshold: number, isRejected: boolean[]): Accuracy {
  const tradeOff = tradeOffOf(scored);
  const { genuine, impostor } = tradeOff;

  // A rate of few errors borrows its design effect from the nearest threshold that gives ample ones.
  const ample = ({ length }: Float32Array): number => Math.min(AMPLE_ERRORS, length >> 1);
  const borrowed = {
    genuine: talliesAt(scored, genuine[ample(genuine)]).genuine.designEffect,
    impostor: talliesAt(scored, tradeOff.allowing(ample(impostor)).threshold).impostor.designEffect,
  };
  const ratesAt = (threshold: number, isRejected?: boolean[]): Rate[] => {
    const tallies = talliesAt(scored, threshold, isRejected);
    return [tallies.impostor.rate(borrowed.impostor), tallies.genuine.rate(borrowed.genuine)];
  };

  const [fmr, fnmr] = ratesAt(threshold);
  const [far, frr] = ratesAt(threshold, isRejected);
  const crossing = tradeOff.equalError.threshold;
  const [a, b] = ratesAt(crossing);
  const highest = Math.max(1.2 * threshold, genuine[Math.floor(0.98 * genuine.length)], impostor[impostor.length - 1]);
  const step = Math.max(1, Math.ceil(highest / BINS));
  return {
    threshold,
    fmr,
    fnmr,
    far,
    frr,
    eer: { rate: (a.rate + b.rate) / 2, low: (a.low + b.low) / 2, high: (a.high + b.high) / 2, threshold: crossing },
    fnmrAtFmr: SET_FMRS.filter((fmr) => fmr * impostor.length >= 1).map((fmr) => {
      const { threshold } = tradeOff.atFmr(fmr);
      return { fmr, threshold, fnmr: ratesAt(threshold)[1] };
    }),
    det: tradeOff.curve,
    histogram: { step, genuine: histogramOf(genuine, step, BINS), impostor: histogramOf(impostor, step, BINS) },
  };
}
