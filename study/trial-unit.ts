import { copyFile, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Captures } from '../database/captures.ts';
import { Connection } from '../database/connection.ts';
import { MAX_SAMPLES } from '../engine/index.ts';
import { openHandle, type UnitHandle } from '../unit/handle/unit-handle.ts';
import type { Attempt } from '../unit/protocol/attempt.ts';
import type { Who } from '../unit/protocol/operations.ts';
import type { Viewing } from '../unit/protocol/viewing.ts';
import { Fault, InputError } from '../winbio/errors.ts';
import type { StorageRecord } from '../winbio/slot.ts';
import type { VendorOptions } from './options.ts';
import type { EnrollmentOutcome } from './samples.ts';

export interface Setting {
  vendor?: VendorOptions;
  /** A private folder. */
  scratch: string;
  /** The BIR of the largest sample. The sensor sizes its buffers by the file that it finds first. */
  largest: string;
  signal?: AbortSignal;
}

/** The engine crashed, hung or failed on a sample. */
export class Mishap extends Fault {
  readonly sample: number;
  /** How many verifies of the sample had begun. */
  readonly verifies: number;

  constructor({ message, hr }: Fault, sample: number, verifies: number) {
    super(message, hr);
    this.sample = sample;
    this.verifies = verifies;
  }
}

/** The engine cannot be measured by a line-up. The message says why. */
export class NoLineup extends Fault {}

export interface Enrolled {
  outcome: EnrollmentOutcome;
  /** For each sample that the engine saw, its reject detail if it had one. */
  rejections: Map<number, string | undefined>;
}

/** A message holds this many templates, which may be of 200 kB each. */
const ADMITTED_AT_ONCE = 50;

const whoIs = (finger: number): Who & { finger: string } => ({ identity: `finger ${finger}`, finger: 'right-index' });

/** A merge failure is about the enrollment. The sample itself was acquired. */
const rejectionOf = ({ result, rejectDetail }: Attempt): string | undefined =>
  result === 'WINBIO_E_BAD_CAPTURE' && rejectDetail !== 'WINBIO_FP_MERGE_FAILURE'
    ? (rejectDetail ?? result)
    : undefined;

/**
 * A unit with a vendor's engine, whose sensor reads one file that is replaced before each touch. Its process and its
 * database are made anew after a mishap, and whenever what it has seen could sway its next answer.
 */
export class TrialUnit {
  readonly #setting: Setting;
  readonly #writeBir: (sample: number, path: string) => Promise<void>;
  #open?: { unit: UnitHandle; folder: string };
  /** One finger, a line-up, or whatever the engine has learnt from a match. */
  #holds?: number | StorageRecord[] | 'memories';
  #verifies = 0;
  #closing?: Promise<void>;

  constructor(setting: Setting, writeBir: (sample: number, path: string) => Promise<void>) {
    this.#setting = setting;
    this.#writeBir = writeBir;
  }

  async engine(): Promise<{ name: string; libraries: string[] }> {
    const { adapters } = (await this.#started()).unit.info;
    const libraries = Object.values(adapters).flatMap(({ path }) => path ?? []);
    if (adapters.engine.origin === 'vendor') return { name: adapters.engine.name, libraries };
    throw new InputError('None of the libraries exports an engine adapter, so there is no engine of yours to measure.');
  }

  /**
   * Alone in the unit, so that the engine refuses no finger as a duplicate of another. An engine that wants more
   * impressions than there are gets them again, so that its decisions can still be measured.
   */
  async enroll(finger: number, offered: number[]): Promise<Enrolled> {
    const rejections: Enrolled['rejections'] = new Map();
    const unit = await this.#emptied();
    if (offered.length === 0) return { outcome: 'failed', rejections };
    const begun = await unit.beginEnrollment(whoIs(finger));
    if (!begun.ok) throw new Fault(`The engine would not begin an enrollment (${begun.result}). ${begun.message}`);
    for (let touches = 1; ; touches++) {
      const sample = offered[(touches - 1) % offered.length];
      const outcome = await this.#present(sample, async (): Promise<EnrollmentOutcome | undefined> => {
        const attempt = await unit.enrollSample();
        rejections.set(sample, rejectionOf(attempt) ?? rejections.get(sample));
        if (attempt.result !== 'S_OK')
          return touches < MAX_SAMPLES ? undefined : unit.discardEnrollment().then(() => 'failed');
        if (!(await unit.commitEnrollment()).ok) return 'failed';
        this.#holds = finger;
        return touches > offered.length ? 'unfinished' : 'completed';
      });
      if (outcome) return { outcome, rejections };
    }
  }

  /** Whether `finger` is enrolled here, and has not been matched since. */
  holds(finger: number): boolean {
    return this.#holds === finger;
  }

  /** What the enrollment of the finger that it holds has stored, if that can be read. */
  async record(finger: number): Promise<StorageRecord | undefined> {
    const { unit } = await this.#started();
    return unit.lineup(({ recordOf }) => recordOf(whoIs(finger))).catch(() => undefined);
  }

  /** As Windows does it, against the finger that it holds. */
  async verify(sample: number, finger: number): Promise<Viewing> {
    const { unit } = await this.#started();
    return this.#present(sample, async () => {
      const start = performance.now();
      const attempt = await unit.verify(whoIs(finger));
      if (attempt.ok) this.#holds = 'memories';
      const match = attempt.result === 'WINBIO_E_BAD_CAPTURE' ? null : attempt.ok;
      return { matches: [match], rejectDetail: rejectionOf(attempt), verifyMs: performance.now() - start };
    });
  }

  /** Has the sample accepted once, and verified against the `records` with these numbers. */
  async view(sample: number, records: StorageRecord[], numbers: number[]): Promise<Viewing> {
    if (this.#holds !== records) await this.#admit(records);
    const { unit } = await this.#started();
    return this.#present(sample, () => unit.lineup(({ view }) => view(numbers)));
  }

  close(): Promise<void> {
    this.#closing ??= this.#drop();
    return this.#closing;
  }

  async #admit(records: StorageRecord[]): Promise<void> {
    const unit = await this.#emptied();
    this.#holds = records;
    for (let at = 0; at < records.length; at += ADMITTED_AT_ONCE) {
      await unit
        .lineup(({ admit }) => admit(records.slice(at, at + ADMITTED_AT_ONCE)))
        .catch((error) => {
          throw new NoLineup(`its unit cannot hold all the fingers at once. ${error.message}`);
        });
    }
  }

  async #present<T>(sample: number, work: () => Promise<T>): Promise<T> {
    const { folder } = await this.#started();
    await this.#writeBir(sample, join(folder, 'touch.bir'));
    this.#verifies = 0;
    try {
      return await work();
    } catch (error) {
      this.#setting.signal?.throwIfAborted();
      if (!(error instanceof Fault)) throw error;
      await this.#drop();
      throw new Mishap(error, sample, this.#verifies);
    }
  }

  async #emptied(): Promise<UnitHandle> {
    const held = this.#holds;
    const deleting = typeof held === 'number' ? this.#open?.unit.deleteTemplates(whoIs(held)) : undefined;
    const deleted = await deleting?.catch(() => undefined);
    if (held !== undefined && !deleted?.ok) await this.#drop();
    this.#holds = undefined;
    return (await this.#started()).unit;
  }

  async #started(): Promise<{ unit: UnitHandle; folder: string }> {
    const { vendor, scratch, largest, signal } = this.#setting;
    signal?.throwIfAborted();
    if (this.#open) return this.#open;
    const folder = await mkdtemp(join(scratch, 'unit-'));
    const [slot, db] = [join(folder, 'touch.bir'), join(folder, 'templates.db')];
    await copyFile(largest, slot);
    const connection = new Connection(db);
    new Captures(connection).setLimit(0);
    connection.close();
    const unit = await openHandle(
      { ...vendor, files: [slot], db },
      {
        onTrace: ({ name, result }) => {
          if (name === 'EngineAdapterVerifyFeatureSet' && result === undefined) this.#verifies++;
        },
      },
    );
    this.#open = { unit, folder };
    if (this.#closing) await this.#drop();
    await unit.lineup(({ hurry }) => hurry());
    return { unit, folder };
  }

  async #drop(): Promise<void> {
    const open = this.#open;
    this.#open = this.#holds = undefined;
    if (!open) return;
    // All its answers are in, so a crash on the way out costs nothing.
    await open.unit.close().catch(() => {});
    await rm(open.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
