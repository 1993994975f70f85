import { mkdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { byName } from '../system/files/folder.ts';
import { OWNER_ONLY, partialIn, sweepPartials } from '../system/files/write.ts';
import { referenceInputs, vendorInputs } from './inputs.ts';
import type { StudyOptions } from './options.ts';
import type { Run } from './progress.ts';
import type { Protocol, Scored } from './protocol.ts';
import type { EnrollmentOutcome, Sample } from './samples.ts';
import type { Tally } from './statistics/rate.ts';
import { shareOut, type Thread } from './threads.ts';
import { TrialUnit } from './trial-unit.ts';
import { Hopeless, Trials } from './trials.ts';

/** How the decisions were come by. */
export interface Conduct {
  /** Where the engine crashed, hung or failed. A sample counts as a failure to acquire, and a template as one to enroll. */
  faults: { name: string; reason: string }[];
  /** How many pairs were asked for again with a capture of their own, in this run. */
  checkedPairs: number;
  /** Why every pair had a capture of its own, if it had. */
  fallback?: string;
}

/** What a vendor's engine answered. */
export interface Decisions extends Conduct {
  engine: string;
  genuine: Tally;
  impostor: Tally;
  enrollments: EnrollmentOutcome[];
  /** For each sample that the engine saw, its reject detail if it had one. */
  rejections: Map<number, string | undefined>;
  verifyMs: number[];
}

/** Stands among the reject details. */
const ENGINE_FAULT = 'Engine fault';

function decisionsOf(trials: Trials, { samples, fingers }: Protocol): Omit<Decisions, 'engine'> {
  const { answers, enrollments, enrolled, lost, spoilt } = trials;
  const rejections = new Map(enrollments.flatMap(({ rejections }) => [...rejections]));
  for (const probe of enrolled.length ? answers.probes : []) rejections.set(probe, answers.rejections.get(probe));
  for (const sample of lost.keys()) rejections.set(sample, ENGINE_FAULT);
  return {
    ...answers.tallies(enrolled, lost),
    enrollments: trials.outcomes,
    rejections,
    verifyMs: answers.verifyMs,
    faults: [
      ...[...lost].map(([sample, reason]) => ({ name: samples[sample].name, reason })),
      ...[...spoilt].map(([finger, reason]) => ({ name: `the template of ${fingers[finger]}`, reason })),
    ].sort((a, b) => byName(a.name, b.name)),
    checkedPairs: trials.checked,
    fallback: trials.noLineup,
  };
}

/** Enrolls each finger and verifies every probe against it, through real calls. `scored` is the reference engine's split. */
export async function decide(
  threads: Thread[],
  scored: Scored,
  samples: Sample[],
  options: StudyOptions,
  run: Run,
): Promise<Decisions> {
  const { vendor = {}, folder } = options;
  const scratch = partialIn(tmpdir());
  const setting = { vendor, scratch, largest: join(scratch, 'largest.bir'), signal: run.signal };
  const writerOf = (thread: Thread) => (sample: number, path: string) =>
    thread.writeBir(join(folder, samples[sample].name), options, path);
  const units = threads.map((thread) => new TrialUnit(setting, writerOf(thread)));
  const close = (): Promise<unknown> => Promise.allSettled(units.map((unit) => unit.close()));

  sweepPartials(tmpdir());
  await mkdir(scratch, { mode: OWNER_ONLY.folder });
  run.signal?.addEventListener('abort', close);
  try {
    const areas = samples.map(({ width, height }) => width * height);
    await writerOf(threads[0])(areas.indexOf(areas.reduce((a, b) => Math.max(a, b))), setting.largest);
    const [{ name: engine, libraries }] = await shareOut(units, units, (_, unit) => unit.engine());
    const trials = new Trials(units, scored, run);
    const inputs = [...referenceInputs(samples, scored.protocol.method), ...vendorInputs(vendor, libraries)];
    trials.journal = await run.journals.open(inputs, trials.take);
    await trials.run(engine);
    return { engine, ...decisionsOf(trials, scored.protocol) };
  } catch (error) {
    if (error instanceof Hopeless) run.journals.discard();
    throw error;
  } finally {
    run.signal?.removeEventListener('abort', close);
    await close();
    await rm(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}
