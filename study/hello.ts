import { RECOGNITION_MS } from '../winbio/constants.ts';
import type { Rates } from './accuracy.ts';
import type { SensorClass, Size } from './options.ts';
import { count, milliseconds, percent, rateText } from './report/figures.ts';
import type { Enrollments } from './samples.ts';
import { clopperPearson } from './statistics/binomial.ts';
import type { Rate } from './statistics/rate.ts';

const LARGE_SIDE = 160;
const LEAST_DPI = 320;
const FAR_LIMITS: Record<SensorClass, number> = { large: 1e-5, small: 2e-5, swipe: 2e-5 };
const FRR_LIMIT = 0.1;
const ENROLLMENT_FAILURE_LIMIT = 0.01;
const MOST_TOUCHES = 20;
/** The confidence of Microsoft's worked example. */
const CONFIDENCE = 0.96;

export interface Verdict {
  requirement: string;
  verdict: 'met' | 'not met' | 'not proven';
  evidence: string;
  /** Where more of the same would prove it. */
  moreSamples?: number;
}

export interface Evidence extends Pick<Rates, 'far' | 'frr'>, Enrollments {
  samples: number;
  dpi: number;
  isDpiAssumed: boolean;
  /** The 95th percentile of the time from an image to a decision. */
  recognitionMs: number;
}

export const sensorClassOf = ({ width, height }: Size): SensorClass =>
  Math.min(width, height) >= LARGE_SIDE ? 'large' : 'small';

/** Microsoft's rule for the distinct comparisons that back a claimed rate. */
export const comparisonsToClaim = (far: number): number => Math.round(1 / ((1 - CONFIDENCE) * far));

/** The trials after which the interval would end below the limit, if the rate and the design effect stayed as they are. */
export function trialsToProve({ rate, designEffect }: Pick<Rate, 'rate' | 'designEffect'>, limit: number): number {
  if (rate >= limit) return Infinity;
  const proves = (trials: number): boolean =>
    clopperPearson((rate * trials) / designEffect, trials / designEffect).high < limit;
  let [few, enough] = [0, 1];
  while (!proves(enough)) [few, enough] = [enough, 2 * enough];
  while (enough - few > 1) {
    const middle = Math.floor((few + enough) / 2);
    if (proves(middle)) enough = middle;
    else few = middle;
  }
  return enough;
}

/** `samplesFor` says how many samples in all, from more fingers, give a number of trials. */
function rateVerdict(
  rate: Rate,
  limit: number,
  samples: number,
  samplesFor: (trials: number) => number,
  leastTrials = 0,
): Omit<Verdict, 'requirement'> {
  const seen = `${rateText(rate)}.`;
  if (rate.trials === 0) return { verdict: 'not proven', evidence: 'Nothing could be compared.' };
  if (rate.low >= limit) return { verdict: 'not met', evidence: seen };
  if (rate.high < limit && rate.trials >= leastTrials) return { verdict: 'met', evidence: seen };
  const needed = Math.max(leastTrials, trialsToProve(rate, limit));
  if (needed === Infinity) {
    const least = Math.ceil(samplesFor(leastTrials)) - samples;
    const anyway = least > 0 ? ` Any claim takes at least ${count(least, 'more sample')}.` : '';
    return {
      verdict: 'not proven',
      evidence: `${seen} That is not below the limit, so more samples at this rate would not prove it.${anyway}`,
      moreSamples: least > 0 ? least : undefined,
    };
  }
  const moreSamples = Math.max(1, Math.ceil(samplesFor(needed)) - samples);
  const evidence = `${seen} At this rate, proof takes ${count(needed)} trials: ${count(moreSamples, 'more sample')}, from new fingers.`;
  return { verdict: 'not proven', evidence, moreSamples };
}

function enrollmentVerdict({ failureToEnroll, unfinished, samples }: Evidence): Omit<Verdict, 'requirement'> {
  const judged = rateVerdict(
    failureToEnroll,
    ENROLLMENT_FAILURE_LIMIT,
    samples,
    (fingers) => (samples * fingers) / failureToEnroll.trials,
  );
  const evidence = `Failures: ${judged.evidence}`;
  if (!unfinished || judged.verdict === 'not met') return { ...judged, evidence };
  return {
    ...judged,
    verdict: 'not proven',
    evidence: `${evidence} ${count(unfinished, 'finger')} ran out of impressions: collect up to ${MOST_TOUCHES} of each.`,
  };
}

/** Windows Hello's requirements for a class of sensor. A rate is met or not met only when its whole interval is. */
export function helloVerdicts(sensorClass: SensorClass, evidence: Evidence): Verdict[] {
  const { far, frr, samples, dpi, isDpiAssumed, recognitionMs } = evidence;
  const farLimit = FAR_LIMITS[sensorClass];
  // With more fingers, impostor comparisons grow as n(n - k): a sample meets all but the k of its own finger.
  const perFinger = samples / evidence.failureToEnroll.trials;
  const share = far.trials / (samples * (samples - perFinger));
  const samplesForImpostors = (trials: number): number =>
    perFinger / 2 + Math.sqrt(perFinger ** 2 / 4 + trials / share);
  const falseRejects = rateVerdict(frr, FRR_LIMIT, samples, (trials) => (samples * trials) / frr.trials);
  const isSlow = recognitionMs >= RECOGNITION_MS;
  return [
    {
      requirement: `False accept rate below ${percent(farLimit)}`,
      ...rateVerdict(far, farLimit, samples, samplesForImpostors, comparisonsToClaim(farLimit)),
    },
    {
      requirement: `False reject rate below ${percent(FRR_LIMIT)}`,
      ...falseRejects,
      evidence: `${falseRejects.evidence} Rejects by spoof detection would come on top.`,
    },
    { requirement: `99 % of enrollments succeed, within ${MOST_TOUCHES} samples`, ...enrollmentVerdict(evidence) },
    ...(sensorClass === 'swipe'
      ? []
      : [
          {
            requirement: `${LEAST_DPI} dpi or more`,
            verdict: dpi < LEAST_DPI ? 'not met' : isDpiAssumed ? 'not proven' : 'met',
            evidence: `${dpi} dpi${isDpiAssumed ? ', which is assumed: the files do not state their resolution' : ''}.`,
          } satisfies Verdict,
        ]),
    {
      requirement: `Under ${RECOGNITION_MS} ms from touch to recognition`,
      verdict: isSlow ? 'not met' : 'not proven',
      evidence: `95 % of the decisions took ${milliseconds(recognitionMs)} or less on this computer. Files do not show the time of the capture${isSlow ? '' : `, for which that leaves ${milliseconds(RECOGNITION_MS - recognitionMs)}`}.`,
    },
    {
      requirement: 'Spoof detection',
      verdict: 'not proven',
      evidence: 'Mandatory for every class, and not measured by Ridgebench.',
    },
  ];
}
