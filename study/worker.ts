// A thread of a study. All that takes time happens here, so that the window and Ctrl-C are always answered.
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parentPort } from 'node:worker_threads';
import { compare, Enrollment, extract, type FeatureSet, MAX_SAMPLES, templateOf } from '../engine/index.ts';
import { writeImage } from '../formats/image.ts';
import type { Labelled, Skipped } from '../system/files/folder.ts';
import { connectRpc } from '../system/rpc.ts';
import { DEFAULT_DPI } from '../winbio/bir.ts';
import { InputError } from '../winbio/errors.ts';
import { accuracyOf } from './accuracy.ts';
import type { ImageOptions } from './options.ts';
import { type Method, Protocol, type Scored } from './protocol.ts';
import { type Contradiction, contradictionOf, matchesOf } from './regrouping.ts';
import {
  acquisitionOf,
  type EnrollmentOutcome,
  enrollmentsOf,
  qualityOf,
  rejectionsOf,
  type Sample,
} from './samples.ts';
import { suspectsOf } from './suspects.ts';
import { readSample } from './what-if.ts';
import { worstPairsOf } from './worst-pairs.ts';

export interface Extracted {
  sample: Sample;
  /** Its bytes are in shared memory, so that the threads hold one copy between them. */
  featureSet: FeatureSet;
  notices: string[];
}

/** Percentiles need no more timings than this. */
const TIMED_COMPARISONS = 20_000;

let samples: Sample[];
let featureSets: FeatureSet[];
let scored: Scored;

/** Each array starts on a whole word, as shared memory is otherwise copied byte by byte. */
function shared(bytes: Uint8Array): Uint8Array {
  const copy = new Uint8Array(new SharedArrayBuffer(bytes.length));
  copy.set(bytes);
  return copy;
}

/** A comparison does not read the list of minutiae, of which each thread would hold a copy. */
const sharedFeatureSet = ({ print, texture, ...rest }: FeatureSet): FeatureSet => ({
  ...rest,
  minutiae: [],
  print: shared(print),
  texture: texture && {
    ...texture,
    relief: shared(texture.relief),
    prepared: texture.prepared && shared(texture.prepared),
  },
});

const compareSamples = (probe: number, sample: number): number =>
  compare(featureSets[probe], templateOf(featureSets[sample]));

function enrollmentOf(impressions: number[]): EnrollmentOutcome {
  const enrollment = new Enrollment();
  let touches = 0;
  for (const sample of impressions.slice(0, MAX_SAMPLES)) {
    touches++;
    if (!featureSets[sample].rejectDetail) enrollment.add(featureSets[sample]);
    if (enrollment.complete) return 'completed';
  }
  return enrollment.samples > 0 && touches < MAX_SAMPLES ? 'unfinished' : 'failed';
}

const functions = {
  extract(folder: string, file: Labelled, options: ImageOptions): Extracted | Skipped {
    const path = join(folder, file.name);
    try {
      const { image, dpiFrom, notices } = readSample(path, options);
      const start = performance.now();
      const featureSet = extract(image);
      const extractionMs = performance.now() - start;
      const { width, height, dpi = DEFAULT_DPI, pixels } = image;
      const { quality, rejectDetail } = featureSet;
      const digest = createHash('sha256').update(pixels).digest('base64');
      const isDpiAssumed = dpiFrom === 'default';
      return {
        sample: { ...file, width, height, dpi, isDpiAssumed, quality, rejectDetail, extractionMs, digest },
        featureSet: sharedFeatureSet(featureSet),
        notices: notices.map((notice) => file.name + notice.slice(path.length)),
      };
    } catch (error) {
      if (error instanceof InputError) return { name: file.name, reason: error.message.replace(path, 'it') };
      throw error;
    }
  },

  /** For a vendor's engine, which gets each sample from a sensor. */
  writeBir(path: string, options: ImageOptions, to: string): void {
    writeFileSync(to, writeImage(readSample(path, options).image, 'bir'));
  },

  /** `scores` is shared, and each thread fills in the probes that it is given. */
  load(extracted: Extracted[], method: Method, scores: Float32Array): void {
    samples = extracted.map(({ sample }) => sample);
    featureSets = extracted.map(({ featureSet }) => featureSet);
    scored = { protocol: new Protocol(samples, method), scores };
  },

  /** Gives the milliseconds that an even spread of the comparisons took. */
  score(probe: number): number[] {
    const { protocol, scores } = scored;
    const stride = Math.ceil(protocol.comparisons / TIMED_COMPARISONS);
    const timings: number[] = [];
    let index = protocol.starts[probe];
    for (const candidate of protocol.candidatesOf(probe)) {
      const template = templateOf(...protocol.enrolledFrom(probe, candidate).map((sample) => featureSets[sample]));
      const start = index % stride === 0 && performance.now();
      scores[index++] = compare(featureSets[probe], template);
      if (start) timings.push(performance.now() - start);
    }
    return timings;
  },

  checkGrouping: (): Contradiction | undefined => contradictionOf(samples, matchesOf(scored, compareSamples)),

  analyse(threshold: number) {
    const { protocol } = scored;
    const { method, impressions } = protocol;
    const offered = method.kind === 'split' ? method.enroll : undefined;
    return {
      ...accuracyOf(
        scored,
        threshold,
        samples.map(({ rejectDetail }) => rejectDetail !== 0),
      ),
      ...acquisitionOf(protocol, rejectionsOf(samples)),
      ...enrollmentsOf(impressions.map((group) => enrollmentOf(group.slice(0, offered)))),
      quality: qualityOf(scored, samples, threshold),
      worstPairs: worstPairsOf(scored, compareSamples),
      suspects: suspectsOf(scored, samples),
    };
  },
};

export type WorkerFunctions = typeof functions;
export type Analysis = ReturnType<WorkerFunctions['analyse']>;

connectRpc(
  { send: (message) => parentPort?.postMessage(message), onMessage: (listener) => parentPort?.on('message', listener) },
  functions,
);
