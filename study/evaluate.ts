import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { DEFAULT_THRESHOLD } from '../engine/index.ts';
import { byName, listFolder, PLAN_FILE, type Skipped } from '../system/files/folder.ts';
import { type Grouping, groupingOf } from '../system/files/grouping.ts';
import { condensed } from '../system/files/notices.ts';
import { InputError, messageOf } from '../winbio/errors.ts';
import type { Plan } from './collection.ts';
import { helloVerdicts, sensorClassOf, type Verdict } from './hello.ts';
import { Journals } from './journal.ts';
import { extractAll, type Measurement, measure } from './measurement.ts';
import { hasVendorEngine, type SensorClass, type StudyOptions } from './options.ts';
import { during, type Watch } from './progress.ts';
import { type Method, Protocol, type Scored } from './protocol.ts';
import type { Contradiction } from './regrouping.ts';
import { count } from './report/figures.ts';
import { contradictionText } from './report/grouping.ts';
import { withThreads } from './threads.ts';
import { measureVendor, type VendorMeasurement } from './vendor.ts';
import type { Extracted } from './worker.ts';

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
  grouping: Grouping & { contradiction?: Contradiction };
  /** A contradiction of the grouping comes first. */
  notices: string[];
  /** The same images without the crop and the resampling. */
  baseline?: Measurement;
  vendor?: VendorMeasurement & { hello: Verdict[] };
}

/** Four bytes each, and as many again while they are sorted. */
const MAX_COMPARISONS = 500_000_000;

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
      `${folder} holds ${count(samples.length, 'readable image')} of ${count(fingers.length, 'finger')}. A study needs two fingers, and two impressions of one. Name the files FINGER_IMPRESSION.ext, give each finger a subfolder, or say which parts of a path name the finger with --names.${example}`,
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
  plan?: Plan,
): string[] {
  const samples = extracted.map(({ sample }) => sample);
  const small = samples.filter(({ width, height }) => crop && (width < crop.width || height < crop.height)).length;
  const coarse = samples.filter(({ dpi }) => resample && dpi < resample).length;
  const short = impressions.filter(({ length }) => enroll && length <= enroll).length;
  return [
    ...condensed(extracted.map(({ sample, notices }) => ({ name: sample.name, notices }))),
    small && `The crop is larger than ${count(small, 'image')}, which kept the shorter side.`,
    coarse && `No image is made finer, so ${count(coarse, 'image')} stayed below ${resample} dpi.`,
    short &&
      `${count(short, 'finger')} had too few impressions to enroll ${enroll} others, and used those that there were.`,
    plan &&
      plan.retaken + plan.refusedBySensor > 0 &&
      `During the collection, ${count(plan.retaken, 'sample')} had a retake and the sensor itself refused ${plan.refusedBySensor}. No rate counts those.`,
  ].filter((notice) => typeof notice === 'string');
}

function conductOf(vendor?: VendorMeasurement): string[] {
  if (!vendor) return [];
  const { engine, faults, fallback } = vendor;
  return [
    faults.length > 0 &&
      `${engine} crashed, hung or failed ${count(faults.length, 'time')}, and each counts as a failure to acquire or to enroll. The first was on ${faults[0].name}: ${faults[0].reason}`,
    fallback && `Each pair had a capture of its own, which is far slower. That is because of ${engine}: ${fallback}`,
  ].filter((notice) => typeof notice === 'string');
}

/** The plan of a folder that the bench collected. A study can do without it. */
async function planOf(folder: string, skipped: Skipped[]): Promise<Plan | undefined> {
  if (!existsSync(join(folder, PLAN_FILE))) return undefined;
  const { Collection } = await import('./collection.ts');
  const collection = new Collection(folder);
  try {
    return collection.plan;
  } catch (error) {
    skipped.push({ name: PLAN_FILE, reason: messageOf(error).replace(resolve(folder, PLAN_FILE), 'it') });
    return undefined;
  }
}

/** Measures a folder of prints. The scores are the reference engine's, and the same for any number of threads. */
export async function evaluate(given: StudyOptions, watch: Watch = {}): Promise<Scored & { study: Study }> {
  const start = performance.now();
  const options = { ...given, folder: resolve(given.folder), threads: given.threads ?? availableParallelism() };
  const { folder, enroll, threshold = DEFAULT_THRESHOLD, crop, resample } = options;
  const method: Method = enroll ? { kind: 'leave-one-out', enroll } : { kind: 'pairs' };
  const isVendors = hasVendorEngine(options.vendor);
  const { files, skipped, rule } = await listFolder(folder, options.names, watch.signal);
  const plan = await planOf(folder, skipped);

  const run = { ...watch, journals: new Journals(options) };

  return withThreads(Math.min(options.threads, files.length), watch.signal, async (threads) => {
    const { extracted, unreadable } = await extractAll(threads, folder, files, options, run);
    skipped.push(...unreadable);
    const samples = extracted.map(({ sample }) => sample);
    check(new Protocol(samples, method), folder, skipped);

    // First, so that a library that does not load is found early.
    const vendor = isVendors ? await measureVendor(threads, extracted, { ...options, threshold }, run) : undefined;
    const { protocol, scores, measurement } = await measure(threads, extracted, method, threshold, run);
    const contradiction = await threads[0].checkGrouping();

    let baseline: Measurement | undefined;
    if (options.baseline && (crop || resample)) {
      const uncut = { ...options, crop: undefined, resample: undefined };
      const whole = await extractAll(threads, folder, samples, uncut, during('baseline', run));
      baseline = (await measure(threads, whole.extracted, method, threshold, during('baseline', run))).measurement;
    }

    const { image, latencyMs } = measurement;
    const sensorClass = options.sensorClass ?? (plan?.sensor?.kind === 'swipe' ? 'swipe' : sensorClassOf(image));
    const evidence = { ...measurement, ...image, recognitionMs: latencyMs.extraction.p95 + latencyMs.comparison.p95 };
    const study: Study = {
      version: 1,
      time: new Date().toISOString(),
      seconds: (performance.now() - start) / 1000,
      options,
      ...measurement,
      sensorClass,
      hello: helloVerdicts(sensorClass, evidence),
      skipped: skipped.sort((a, b) => byName(a.name, b.name)),
      grouping: { ...groupingOf(samples, rule), contradiction },
      notices: [
        ...(contradiction ? [contradictionText(contradiction)] : []),
        ...noticesOf(extracted, protocol, options, plan),
        ...conductOf(vendor),
        ...run.journals.notices,
      ],
      baseline,
      vendor: vendor && {
        ...vendor,
        hello: helloVerdicts(sensorClass, { ...evidence, ...vendor, recognitionMs: vendor.verifyMs.p95 }),
      },
    };
    run.journals.discard();
    return { protocol, scores, study };
  });
}
