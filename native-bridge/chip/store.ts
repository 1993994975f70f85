import type { Args, Returned, StorageAdapter } from '../../winbio/adapters.ts';
import { BAD_STATE, BaseAdapter, INVALID_ARGUMENT, notImplemented, OK } from '../../winbio/base-adapter.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { Capability, TYPE_FINGERPRINT } from '../../winbio/constants.ts';
import { HR } from '../../winbio/hresult.ts';
import { IdentityType } from '../../winbio/identity.ts';
import { EXTENDED_STORAGE_INFO } from '../../winbio/layouts.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { NO_FINGER } from '../../winbio/sub-factor.ts';

type In<F extends keyof StorageAdapter> = Args<StorageAdapter[F]>;
type Out<F extends keyof StorageAdapter> = Returned<StorageAdapter[F]>;

export type Subject = In<'queryBySubject'>;

const NO_RESULTS: Outcome = { hr: HR.WINBIO_E_DATABASE_NO_RESULTS };

/** The storage adapter for a chip's own store. That always exists, so opening, creating and closing it do nothing. */
export abstract class ChipStore extends BaseAdapter implements StorageAdapter {
  #results: Subject[] = [];
  #cursor = 0;

  protected abstract erase(confirmation: string): Outcome;
  protected abstract remove(subject: Subject): Outcome;
  abstract queryBySubject(subject: Subject): Outcome;

  createDatabase = (): Outcome => this.clearContext();
  openDatabase = (): Outcome => this.clearContext();
  closeDatabase = (): Outcome => this.clearContext();
  notifyDatabaseChange = (): Outcome => this.clearContext();

  // Only the chip writes and searches its templates.
  addRecord = notImplemented;
  queryByContent = notImplemented;
  getDataFormat = notImplemented;
  getDatabaseSize = notImplemented;

  protected override release(): void {
    this.clearContext();
  }

  /** Ends a query with these results. */
  protected found(results: Subject[]): Outcome {
    this.#results = results;
    return this.firstRecord();
  }

  clearContext(): Outcome {
    this.found([]);
    return this.attached ? OK : BAD_STATE;
  }

  eraseDatabase({ connectString }: In<'eraseDatabase'>): Outcome {
    return this.attached ? this.erase(connectString) : BAD_STATE;
  }

  deleteRecord(subject: Subject): Outcome {
    if (!this.attached) return BAD_STATE;
    if (subject.identity.type === IdentityType.WILDCARD)
      return { hr: HR.E_ACCESSDENIED, cause: "Deleting everyone's templates would erase the chip: a separate action." };
    return subject.subFactor === NO_FINGER ? INVALID_ARGUMENT : this.remove(subject);
  }

  getRecordCount(): Out<'getRecordCount'> {
    return this.#results.length ? { hr: HR.S_OK, recordCount: this.#results.length } : NO_RESULTS;
  }

  firstRecord(): Outcome {
    this.#cursor = 0;
    return this.#results.length ? OK : NO_RESULTS;
  }

  nextRecord(): Outcome {
    if (!this.#results.length) return NO_RESULTS;
    if (this.#cursor === this.#results.length - 1) return { hr: HR.WINBIO_E_DATABASE_NO_MORE_RECORDS };
    this.#cursor++;
    return OK;
  }

  getCurrentRecord(): Out<'getCurrentRecord'> {
    const subject = this.#results.at(this.#cursor);
    if (!subject) return NO_RESULTS;
    return {
      hr: HR.S_OK,
      recordContents: { ...subject, indexVector: [], templateBlob: NO_BYTES, payloadBlob: NO_BYTES },
    };
  }

  queryExtendedInfo({ storageInfoSize }: In<'queryExtendedInfo'>): Out<'queryExtendedInfo'> {
    if (storageInfoSize < EXTENDED_STORAGE_INFO.size) return INVALID_ARGUMENT;
    const storageInfo = { genericStorageCapabilities: Capability.DATABASE, factor: TYPE_FINGERPRINT, capabilities: 0 };
    return { hr: HR.S_OK, storageInfo };
  }
}
