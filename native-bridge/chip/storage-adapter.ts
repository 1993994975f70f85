import type { Args, Returned, StorageAdapter } from '../../winbio/adapters.ts';
import { BAD_STATE, BaseAdapter, INVALID_ARGUMENT, notImplemented, OK } from '../../winbio/base-adapter.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { Capability, TYPE_FINGERPRINT } from '../../winbio/constants.ts';
import { HR } from '../../winbio/hresult.ts';
import { IdentityType, isSubject } from '../../winbio/identity.ts';
import { EXTENDED_STORAGE_INFO } from '../../winbio/layouts.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { ANY_FINGER, NO_FINGER } from '../../winbio/sub-factor.ts';
import type { Owner } from './chip.ts';
import { askChip, type ChipContext, tellChip } from './context.ts';

type In<F extends keyof StorageAdapter> = Args<StorageAdapter[F]>;
type Out<F extends keyof StorageAdapter> = Returned<StorageAdapter[F]>;

const NO_RESULTS: Outcome = { hr: HR.WINBIO_E_DATABASE_NO_RESULTS };

/** The chip's own store. It always exists, so opening, creating and closing it do nothing. */
export class ChipStorageAdapter extends BaseAdapter implements StorageAdapter {
  readonly #context: ChipContext;
  #results: Owner[] = [];
  #cursor = 0;

  constructor(context: ChipContext) {
    super();
    this.#context = context;
  }

  createDatabase = (): Outcome => this.clearContext();
  openDatabase = (): Outcome => this.clearContext();
  closeDatabase = (): Outcome => this.clearContext();

  // Only the chip writes and searches its templates.
  addRecord = notImplemented;
  queryByContent = notImplemented;
  getDataFormat = notImplemented;
  getDatabaseSize = notImplemented;
  notifyDatabaseChange = notImplemented;

  protected override release(): void {
    this.clearContext();
  }

  clearContext(): Outcome {
    this.#results = [];
    this.#cursor = 0;
    return this.attached ? OK : BAD_STATE;
  }

  eraseDatabase({ connectString }: In<'eraseDatabase'>): Outcome {
    return this.attached ? tellChip(this.#context, 'erase', { confirmation: connectString }) : BAD_STATE;
  }

  deleteRecord({ identity, subFactor }: In<'deleteRecord'>): Outcome {
    if (!this.attached) return BAD_STATE;
    if (identity.type === IdentityType.WILDCARD)
      return { hr: HR.E_ACCESSDENIED, cause: "Deleting everyone's templates would erase the chip: a separate action." };
    if (!isSubject(identity) || subFactor === NO_FINGER) return INVALID_ARGUMENT;
    return tellChip(this.#context, 'remove', { name: this.#context.accounts.nameOf(identity), finger: subFactor });
  }

  queryBySubject({ identity, subFactor }: In<'queryBySubject'>): Outcome {
    if (this.clearContext() !== OK) return BAD_STATE;
    if (isSubject(identity)) {
      this.#context.expected = { name: this.#context.accounts.nameOf(identity), finger: subFactor };
      return { hr: HR.E_NOTIMPL, cause: 'A chip cannot look up one subject.' };
    }
    if (identity.type !== IdentityType.WILDCARD) return INVALID_ARGUMENT;
    const { answer, ...outcome } = askChip(this.#context, 'list', {});
    if (!answer) return outcome;
    this.#results = answer.filter(({ finger }) => subFactor === ANY_FINGER || finger === subFactor);
    return this.firstRecord();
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
    const owner = this.#results.at(this.#cursor);
    if (!owner) return NO_RESULTS;
    const subject = { identity: this.#context.accounts.identityOf(owner.name), subFactor: owner.finger };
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
