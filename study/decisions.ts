import { copyFile, mkdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Captures } from '../database/captures.ts';
import { Connection } from '../database/connection.ts';
import { MAX_SAMPLES } from '../engine/index.ts';
import { OWNER_ONLY, partialIn, sweepPartials } from '../system/files/write.ts';
import { openHandle, type UnitHandle } from '../unit/handle/unit-handle.ts';
import type { Attempt } from '../unit/protocol/attempt.ts';
import { Fault, InputError } from '../winbio/errors.ts';
import type { StudyOptions } from './options.ts';
import { beginStage, type Watch } from './progress.ts';
import type { Protocol } from './protocol.ts';
import type { EnrollmentOutcome, Sample } from './samples.ts';
import { Tally } from './statistics/rate.ts';
import { shareOut, type Thread } from './threads.ts';

/** What a vendor's engine answered. */
export interface Decisions {
  engine: string;
  genuine: Tally;
  impostor: Tally;
  enrollments: EnrollmentOutcome[];
  /** For each sample that the engine saw, its reject detail if it had one. */
  rejections: Map<number, string | undefined>;
  verifyMs: number[];
}

/** A unit holds one finger at a time, so its engine never refuses one as a duplicate of another. */
const WHO = { identity: 'subject', finger: 'right-index' };

/** A unit whose sensor reads one file, which is replaced before each touch. */
interface Station {
  unit: UnitHandle;
  slot: string;
}

async function openStation(folder: string, largest: string, options: StudyOptions): Promise<Station> {
  const [slot, db] = [join(folder, 'touch.bir'), join(folder, 'templates.db')];
  await mkdir(folder);
  // The sensor sizes its buffers by the file that it finds first.
  await copyFile(largest, slot);
  const connection = new Connection(db);
  new Captures(connection).setLimit(0);
  connection.close();
  return { slot, unit: await openHandle({ ...options.vendor, files: [slot], db }) };
}

/** Enrolls each finger and verifies every probe against it, through real calls. `protocol` is a split. */
export async function decide(
  threads: Thread[],
  protocol: Protocol,
  samples: Sample[],
  options: StudyOptions,
  watch: Watch,
): Promise<Decisions> {
  const { fingers, fingerOf, impressions, starts } = protocol;
  const isProbe = (sample: number): boolean => starts[sample + 1] > starts[sample];
  const probes = [...samples.keys()].filter(isProbe);
  const [genuine, impostor] = [new Tally(fingers.length), new Tally(fingers.length)];
  const rejections: Decisions['rejections'] = new Map();
  const verifyMs: number[] = [];
  const scratch = partialIn(tmpdir());
  const birOf = (sample: number): string => join(scratch, `${sample}.bir`);

  async function present({ slot }: Station, sample: number, call: () => Promise<Attempt>): Promise<Attempt> {
    watch.signal?.throwIfAborted();
    await copyFile(birOf(sample), slot);
    const attempt = await call().catch((error) => {
      throw error instanceof Fault ? new Fault(`On ${samples[sample].name}: ${error.message}`, error.hr) : error;
    });
    // A merge failure is about the enrollment. The sample itself was acquired.
    const isRejected = attempt.result === 'WINBIO_E_BAD_CAPTURE' && attempt.rejectDetail !== 'WINBIO_FP_MERGE_FAILURE';
    rejections.set(sample, isRejected ? (attempt.rejectDetail ?? attempt.result) : rejections.get(sample));
    return attempt;
  }

  /** An engine that wants more impressions than there are gets them again, so that its decisions can still be measured. */
  async function enroll(station: Station, offered: number[]): Promise<EnrollmentOutcome> {
    const { unit } = station;
    const begun = await unit.beginEnrollment(WHO);
    if (!begun.ok) throw new Fault(`The engine would not begin an enrollment (${begun.result}). ${begun.message}`);
    for (let touches = 1; touches <= MAX_SAMPLES; touches++) {
      const { result } = await present(station, offered[(touches - 1) % offered.length], () => unit.enrollSample());
      if (result !== 'S_OK') continue;
      const { ok } = await unit.commitEnrollment();
      return !ok ? 'failed' : touches > offered.length ? 'unfinished' : 'completed';
    }
    await unit.discardEnrollment();
    return 'failed';
  }

  async function verify(station: Station, probe: number, finger: number): Promise<void> {
    const start = performance.now();
    const { ok, result } = await present(station, probe, () => station.unit.verify(WHO));
    verifyMs.push(performance.now() - start);
    if (fingerOf[probe] === finger) genuine.add(!ok, finger);
    else if (result !== 'WINBIO_E_BAD_CAPTURE') impostor.add(ok, fingerOf[probe], finger);
  }

  const stations: Station[] = [];
  sweepPartials(tmpdir());
  await mkdir(scratch, { mode: OWNER_ONLY.folder });
  try {
    const prepared = beginStage(watch, 'Preparing samples', samples.length);
    await shareOut(threads, [...samples.keys()], (thread, sample) =>
      thread.writeBir(join(options.folder, samples[sample].name), options, birOf(sample)).then(() => prepared()),
    );
    const areas = samples.map(({ width, height }) => width * height);
    const largest = birOf(areas.indexOf(areas.reduce((a, b) => Math.max(a, b))));
    for (const index of threads.slice(0, fingers.length).keys()) {
      stations.push(await openStation(join(scratch, `unit-${index}`), largest, options));
    }
    const { engine } = stations[0].unit.info.adapters;
    if (engine.origin !== 'vendor')
      throw new InputError(
        'None of the libraries exports an engine adapter, so there is no engine of yours to measure.',
      );

    const advance = beginStage(watch, `Verifying with ${engine.name}`, probes.length * fingers.length);
    const enrollments = await shareOut(stations, [...fingers.keys()], async (station, finger) => {
      const outcome = await enroll(
        station,
        impressions[finger].filter((sample) => !isProbe(sample)),
      );
      if (outcome === 'failed') advance(probes.length);
      else {
        for (const probe of probes) await verify(station, probe, finger).then(() => advance());
        const deleted = await station.unit.deleteTemplates(WHO);
        if (!deleted.ok)
          throw new Fault(`The template of ${fingers[finger]} could not be deleted (${deleted.result}).`);
      }
      return outcome;
    });
    return { engine: engine.name, genuine, impostor, enrollments, rejections, verifyMs };
  } finally {
    await Promise.allSettled(stations.map(({ unit }) => unit.close()));
    await rm(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}
