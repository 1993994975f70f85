import { setImmediate } from 'node:timers/promises';
import type { Pipeline } from '../../winbio/adapters.ts';
import { sameBytes } from '../../winbio/bytes.ts';
import { Purpose } from '../../winbio/constants.ts';
import { failed, HR, type Hresult, hresultName } from '../../winbio/hresult.ts';
import { formatIdentity } from '../../winbio/identity.ts';
import { rejectDetailName } from '../../winbio/reject-detail.ts';
import { recordsOf } from '../../winbio/result-set.ts';
import type { StorageRecord } from '../../winbio/slot.ts';
import type { Viewing } from '../protocol/viewing.ts';
import { Capture } from './capture.ts';
import { checked } from './checked.ts';
import type { Lifecycle } from './lifecycle.ts';
import type { Subject } from './workflows.ts';

interface Member extends Subject {
  record: StorageRecord;
}

const { WINBIO_E_BAD_CAPTURE: BAD_CAPTURE, WINBIO_E_NO_MATCH: NO_MATCH } = HR;
/** How long a cancel may have to wait. */
const BREATH_MS = 200;

/**
 * For a study: many stored fingers, against each of which one feature set is verified. Windows never does this, so the
 * caller checks that the engine answers as it otherwise would.
 */
export class Lineup {
  readonly #pipeline: Pipeline;
  readonly #lifecycle: Lifecycle;
  readonly #members: Member[] = [];
  /** The identities whose records the engine may have changed. */
  readonly #touched = new Set<string>();

  constructor(pipeline: Pipeline, lifecycle: Lifecycle) {
    this.#pipeline = pipeline;
    this.#lifecycle = lifecycle;
  }

  /** What an enrollment has stored. */
  recordOf(subject: Subject): Promise<StorageRecord | undefined> {
    return this.#inSession(() => this.#stored(subject));
  }

  /** Stores the records of enrollments that were made elsewhere. They are the next members. */
  admit(records: StorageRecord[]): Promise<void> {
    const { engine, storage } = this.#pipeline;
    if (this.#members.length === 0) this.#watchStorage();
    return this.#inSession(() => {
      for (const record of records) {
        checked('StorageAdapterAddRecord', storage.addRecord({ recordContents: record }));
        this.#members.push({ identity: record.identity, subFactor: record.subFactor, record });
      }
      this.#touched.clear();
      engine.refreshCache();
    });
  }

  /** Takes one touch, and verifies it against the members with these numbers. */
  async view(numbers: number[], signal: AbortSignal): Promise<Viewing> {
    const viewing = await this.#inSession(async () => {
      this.#clearContexts();
      const viewing = await this.#verifyEach(numbers, signal);
      this.#clearContexts();
      return viewing;
    });
    // Afterwards, because an engine may save what it has learnt as late as Deactivate.
    if (this.#touched.size) await this.#inSession(() => this.#restore());
    return viewing;
  }

  async #verifyEach(numbers: number[], signal: AbortSignal): Promise<Viewing> {
    const start = performance.now();
    const capture = new Capture(this.#pipeline, this.#lifecycle, {});
    const accepted: Refusal = await capture.forEngine(Purpose.VERIFY, signal, () => ({ hr: HR.S_OK }));
    signal.throwIfAborted();
    const acceptMs = performance.now() - start;
    if (failed(accepted.hr))
      return { matches: numbers.map(() => null), rejectDetail: detailOf(accepted), verifyMs: acceptMs };

    const viewing: Viewing = { matches: [], verifyMs: acceptMs };
    let breathed = start;
    for (const number of numbers) {
      const { identity, subFactor } = this.#members[number];
      const before = performance.now();
      const { match, ...verified } = checked(
        'EngineAdapterVerifyFeatureSet',
        this.#pipeline.engine.verifyFeatureSet({ identity, subFactor }),
        NO_MATCH,
        BAD_CAPTURE,
      );
      viewing.verifyMs = acceptMs + performance.now() - before;
      const isMatch = !failed(verified.hr) && Boolean(match);
      viewing.matches.push(verified.hr === BAD_CAPTURE ? null : isMatch);
      if (verified.hr === BAD_CAPTURE) viewing.rejectDetail = detailOf(verified);
      if (isMatch) this.#touched.add(formatIdentity(identity));
      if (before - breathed < BREATH_MS) continue;
      breathed = await setImmediate(before);
      signal.throwIfAborted();
    }
    return viewing;
  }

  /** Undoes what the engine has learnt, in storage and in its cache, so that no answer depends on those before it. */
  #restore(): void {
    const { engine, storage } = this.#pipeline;
    for (const { record, ...subject } of this.#touchedMembers()) {
      const stored = this.#stored(subject);
      const parts = ['templateBlob', 'payloadBlob'] as const;
      if (stored && parts.every((part) => sameBytes(stored[part], record[part]))) continue;
      if (stored) checked('StorageAdapterDeleteRecord', storage.deleteRecord(subject));
      checked('StorageAdapterAddRecord', storage.addRecord({ recordContents: record }));
    }
    this.#touched.clear();
    engine.refreshCache();
  }

  #touchedMembers(): Member[] {
    return this.#members.filter(({ identity }) => this.#touched.has(formatIdentity(identity)));
  }

  #watchStorage(): void {
    const { storage } = this.#pipeline;
    const { deleteRecord } = storage;
    // No record can be replaced without being deleted.
    storage.deleteRecord = (subject) => {
      this.#touched.add(formatIdentity(subject.identity));
      return deleteRecord(subject);
    };
  }

  #stored(subject: Subject): StorageRecord | undefined {
    const { storage } = this.#pipeline;
    const [record] = recordsOf(storage, storage.queryBySubject(subject));
    return record;
  }

  #clearContexts(): void {
    const { sensor, engine, storage } = this.#pipeline;
    for (const adapter of [sensor, engine, storage]) adapter.clearContext();
  }

  async #inSession<T>(work: () => T | Promise<T>): Promise<T> {
    const closeSession = this.#lifecycle.openSession();
    try {
      return await work();
    } finally {
      closeSession();
    }
  }
}

interface Refusal {
  hr: Hresult;
  rejectDetail?: number;
}

const detailOf = ({ hr, rejectDetail }: Refusal): string =>
  rejectDetail ? rejectDetailName(rejectDetail) : hresultName(hr);
