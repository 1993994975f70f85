import type { Labelled } from '../system/files/folder.ts';
import { rejectDetailName } from '../winbio/reject-detail.ts';
import type { Size } from './options.ts';
import type { Protocol, Scored } from './protocol.ts';
import { countsOf, histogramOf, percentilesOf } from './statistics/distribution.ts';
import { type Rate, Tally } from './statistics/rate.ts';

/** What extraction told of one file. */
export interface Sample extends Labelled, Size {
  dpi: number;
  /** Neither the file nor the user gave the resolution. */
  isDpiAssumed: boolean;
  quality: number;
  rejectDetail: number;
  extractionMs: number;
  /** Of the pixels, to find copies. */
  digest: string;
}

export interface Acquisition {
  failureToAcquire: Rate;
  rejectDetails: Record<string, number>;
}

/** `rejections` has an entry for each sample that an engine saw: the name of its reject detail, if it had one. */
export function acquisitionOf(protocol: Protocol, rejections: Map<number, string | undefined>): Acquisition {
  const tally = new Tally(protocol.fingers.length);
  for (const [sample, detail] of rejections) tally.add(detail !== undefined, protocol.fingerOf[sample]);
  return {
    // Few failures cannot show whether they cluster, so then each finger counts as one trial.
    failureToAcquire: tally.rate(rejections.size / protocol.fingers.length),
    rejectDetails: countsOf([...rejections.values()].filter((detail) => detail !== undefined)),
  };
}

export const rejectionsOf = (samples: Sample[]): Map<number, string | undefined> =>
  new Map(samples.map(({ rejectDetail }, index) => [index, rejectDetail ? rejectDetailName(rejectDetail) : undefined]));

/** `unfinished` means that the finger's impressions ran out while the engine still wanted more. */
export type EnrollmentOutcome = 'completed' | 'unfinished' | 'failed';

export interface Enrollments {
  failureToEnroll: Rate;
  unfinished: number;
}

export function enrollmentsOf(outcomes: EnrollmentOutcome[]): Enrollments {
  const tally = new Tally(outcomes.length);
  for (const [finger, outcome] of outcomes.entries()) tally.add(outcome === 'failed', finger);
  return {
    failureToEnroll: tally.rate(),
    unfinished: outcomes.filter((outcome) => outcome === 'unfinished').length,
  };
}

export const QUALITY_STEP = 10;

export interface Quality {
  median: number;
  /** By tens of quality: the samples, and the genuine comparisons whose poorer image lies there. */
  bands: { samples: number; genuine: number; falseNonMatches: number }[];
}

export function qualityOf({ protocol, scores }: Scored, samples: Sample[], threshold: number): Quality {
  const qualities = Float32Array.from(samples, ({ quality }) => quality).sort();
  const counts = histogramOf(qualities, QUALITY_STEP, 100 / QUALITY_STEP);
  const bands = counts.map((samples) => ({ samples, genuine: 0, falseNonMatches: 0 }));
  protocol.forEach((index, probe, candidate, isGenuine) => {
    if (!isGenuine) return;
    const poorer = Math.min(
      samples[probe].quality,
      samples[protocol.method.kind === 'pairs' ? candidate : probe].quality,
    );
    const band = bands[Math.min(bands.length - 1, Math.floor(poorer / QUALITY_STEP))];
    band.genuine++;
    if (scores[index] < threshold) band.falseNonMatches++;
  });
  return { median: percentilesOf(qualities).p50, bands };
}
