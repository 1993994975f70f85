import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { DEFAULT_THRESHOLD } from '../../engine/index.ts';
import { InputError } from '../../winbio/errors.ts';
import { byName, type Labelled, listFolder, type Skipped } from './folder.ts';
import { helloVerdicts, sensorClassOf, type Verdict } from './hello.ts';
import type { ImageOptions, SensorClass, Size, StudyOptions } from './options.ts';
import { beginStage, type Watch } from './progress.ts';
import { type Method, Protocol, type Scored } from './protocol.ts';
import { count } from './report/figures.ts';
import type { Sample } from './samples.ts';
import { type Percentiles, percentilesOf } from './statistics/distribution.ts';
import { shareOut, type Thread, withThreads } from './threads.ts';
import type { Analysis, Extracted } from './worker.ts';

/** The usual size of the images, and their lowest resolution. */
export interface ImageFacts extends Size {
  dpi: number;
  isDpiAssumed: boolean;
}

/** What the reference engine made of the images under one method. */
export interface Measurement extends Analysis {
  method: Method;
  image: ImageFacts;
  samples: number;
  fingers: number;
  comparisons: number;
  latencyMs: { extraction: Percentiles; comparison: Percentiles };
}

/** All that a report says. `evaluate --json` prints it. */
export interface Study extends Measurement {
  version: 1;
  /** ISO 8601, in UTC. */
  time: string;
  seconds: number;
  options: StudyOptions & { threads: number };
  sensorClass: SensorClass;
  hello: Verdict[];
  skipped: Skipped[];
  notices: string[];
  /** The same images without the crop and the resampling. */
  baseline?: Measurement;
}

/** Four bytes each, and as many again while they are sorted. */
const MAX_COMPARISONS = 500_000_000;

function imageFactsOf(samples: Sample[]): ImageFacts {
  const usual = (side: keyof Size): number => percentilesOf(samples.map((sample) => sample[side])).p50;
  return {
    width: usual('width'),
    height: usual('height'),
    dpi: samples.reduce((least, { dpi }) => Math.min(least, dpi), Infinity),
    isDpiAssumed: samples.some(({ isDpiAssumed }) => isDpiAssumed),
  };
}

function check(
  { samples, fingers, impressions, method, comparisons }: Protocol,
  folder: string,
  skipped: Skipped[],
): void {
  const most = impressions.reduce((most, { length }) => Math.max(most, length), 0);
  if (fingers.length < 2 || most < 2) {
    const example = skipped.length
      ? ` ${count(skipped.length, 'file')} could not be used, such as ${skipped[0].name}: ${skipped[0].reason}`
      : '';
    throw new InputError(
      `${folder} holds ${count(samples.length, 'readable image')} of ${count(fingers.length, 'finger')}. A study needs two fingers, and two impressions of one. Name the files FINGER_IMPRESSION.ext, or give each finger a subfolder.${example}`,
    );
  }
  if (method.kind !== 'pairs' && most <= method.enroll)
    throw new InputError(
      `No finger has more than ${most} impressions, so at most ${most - 1} can be enrolled with one left to try.`,
    );
  if (comparisons > MAX_COMPARISONS)
    throw new InputError(
      `${count(comparisons)} comparisons are more than the ${count(MAX_COMPARISONS)} that a study holds. Enroll several impressions, or split the folder.`,
    );
}

function noticesOf(
  extracted: Extracted[],
  { impressions }: Protocol,
  { crop, resample, enroll }: StudyOptions,
): string[] {
  const resolutions = extracted.flatMap(({ notice }) => notice ?? []);
  const samples = extracted.map(({ sample }) => sample);
  const small = samples.filter(({ width, height }) => crop && (width < crop.width || height < crop.height)).length;
  const coarse = samples.filter(({ dpi }) => resample && dpi < resample).length;
  const short = impressions.filter(({ length }) => enroll && length <= enroll).length;
  return [
    resolutions.length > 1
      ? `${resolutions[0]} The same goes for ${count(resolutions.length - 1, 'other file')}.`
      : resolutions[0],
    small && `The crop is larger than ${count(small, 'image')}, which kept the shorter side.`,
    coarse && `No image is made finer, so ${count(coarse, 'image')} stayed below ${resample} dpi.`,
    short &&
      `${count(short, 'finger')} had too few impressions to enroll ${enroll} others, and used those that there were.`,
  ].filter((notice) => typeof notice === 'string');
}

async function extractAll(threads: Thread[], folder: string, files: Labelled[], options: ImageOptions, watch: Watch) {
  const advance = beginStage(watch, 'Extracting', files.length);
  const results = await shareOut(threads, files, (thread, file) =>
    thread.extract(folder, file, options).finally(advance),
  );
  return {
    extracted: results.filter((result) => 'sample' in result),
    unreadable: results.filter((result) => 'reason' in result),
  };
}

async function measure(
  threads: Thread[],
  extracted: Extracted[],
  method: Method,
  threshold: number,
  watch: Watch,
): Promise<Scored & { measurement: Measurement }> {
  const samples = extracted.map(({ sample }) => sample);
  const protocol = new Protocol(samples, method);
  const { comparisons, starts } = protocol;
  const scores = new Float32Array(new SharedArrayBuffer(comparisons * Float32Array.BYTES_PER_ELEMENT));
  const advance = beginStage(watch, 'Comparing', comparisons);
  await Promise.all(threads.map((thread) => thread.load(extracted, method, scores)));
  const timings = await shareOut(threads, [...samples.keys()], (thread, probe) =>
    thread.score(probe).finally(() => advance(starts[probe + 1] - starts[probe])),
  );
  const analysed = beginStage(watch, 'Analysing', 1);
  const measurement = {
    method,
    image: imageFactsOf(samples),
    samples: samples.length,
    fingers: protocol.fingers.length,
    comparisons,
    ...(await threads[0].analyse(threshold).finally(analysed)),
    latencyMs: {
      extraction: percentilesOf(samples.map(({ extractionMs }) => extractionMs)),
      comparison: percentilesOf(timings.flat()),
    },
  };
  return { protocol, scores, measurement };
}

/** The same watch, with each stage's name saying which part of the study it belongs to. */
const during = (part: string, { signal, onProgress }: Watch): Watch => ({
  signal,
  onProgress: (progress) => onProgress?.({ ...progress, stage: `${progress.stage} (${part})` }),
});

/** Measures a folder of prints. The scores are the same for any number of threads. */
export async function evaluate(given: StudyOptions, watch: Watch = {}): Promise<Scored & { study: Study }> {
  const start = performance.now();
  const options = { ...given, folder: resolve(given.folder), threads: given.threads ?? availableParallelism() };
  const { folder, enroll, threshold = DEFAULT_THRESHOLD, dpi, raw, crop, resample } = options;
  const method: Method = enroll ? { kind: 'leave-one-out', enroll } : { kind: 'pairs' };
  const { files, skipped } = await listFolder(folder);

  return withThreads(Math.min(options.threads, files.length), watch.signal, async (threads) => {
    const { extracted, unreadable } = await extractAll(threads, folder, files, options, watch);
    skipped.push(...unreadable);
    const samples = extracted.map(({ sample }) => sample);
    check(new Protocol(samples, method), folder, skipped);
    const { protocol, scores, measurement } = await measure(threads, extracted, method, threshold, watch);

    let baseline: Measurement | undefined;
    if (options.baseline && (crop || resample)) {
      const whole = await extractAll(threads, folder, samples, { dpi, raw }, during('baseline', watch));
      baseline = (await measure(threads, whole.extracted, method, threshold, during('baseline', watch))).measurement;
    }

    const { image, latencyMs } = measurement;
    const sensorClass = options.sensorClass ?? sensorClassOf(image);
    const recognitionMs = latencyMs.extraction.p95 + latencyMs.comparison.p95;
    const study: Study = {
      version: 1,
      time: new Date().toISOString(),
      seconds: (performance.now() - start) / 1000,
      options,
      ...measurement,
      sensorClass,
      hello: helloVerdicts(sensorClass, { ...measurement, ...image, recognitionMs }),
      skipped: skipped.sort((a, b) => byName(a.name, b.name)),
      notices: noticesOf(extracted, protocol, options),
      baseline,
    };
    return { protocol, scores, study };
  });
}
