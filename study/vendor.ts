import { MAX_SAMPLES } from '../engine/index.ts';
import { type Conduct, decide } from './decisions.ts';
import { type Measurement, measure } from './measurement.ts';
import type { StudyOptions } from './options.ts';
import { during, type Run } from './progress.ts';
import { type Method, Protocol } from './protocol.ts';
import { type Acquisition, acquisitionOf, type Enrollments, enrollmentsOf } from './samples.ts';
import { type Percentiles, percentilesOf } from './statistics/distribution.ts';
import type { Rate } from './statistics/rate.ts';
import type { Thread } from './threads.ts';
import type { Extracted } from './worker.ts';

/** A vendor's engine at its own threshold. */
export interface VendorMeasurement extends Acquisition, Enrollments, Conduct {
  engine: string;
  /** The impressions of each finger that were offered for enrollment. The rest were verified. */
  enroll: number;
  far: Rate;
  frr: Rate;
  /** A whole verify, with the bench's own share of it. */
  verifyMs: Percentiles;
  /** The reference engine on the same split of the same prints. */
  reference: Measurement;
}

export async function measureVendor(
  threads: Thread[],
  extracted: Extracted[],
  options: StudyOptions & { threshold: number },
  run: Run,
): Promise<VendorMeasurement> {
  const samples = extracted.map(({ sample }) => sample);
  const sizes = new Protocol(samples, { kind: 'pairs' }).impressions.map(({ length }) => length);
  const enroll = options.enroll ?? Math.min(MAX_SAMPLES, Math.ceil(percentilesOf(sizes).p50 / 2));
  const method: Method = { kind: 'split', enroll };
  const { measurement: reference, ...scored } = await measure(
    threads,
    extracted,
    method,
    options.threshold,
    during('same split', run),
  );
  const { genuine, impostor, rejections, enrollments, verifyMs, ...conduct } = await decide(
    threads,
    scored,
    samples,
    options,
    run,
  );
  return {
    ...conduct,
    enroll,
    // Decisions have no other threshold to learn a design effect from, so few errors borrow the reference engine's.
    far: impostor.rate(reference.far.designEffect),
    frr: genuine.rate(reference.frr.designEffect),
    ...acquisitionOf(scored.protocol, rejections),
    ...enrollmentsOf(enrollments),
    verifyMs: percentilesOf(verifyMs),
    reference,
  };
}
