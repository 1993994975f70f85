import type { Pipeline } from '../../winbio/adapters.ts';
import { BAD_STATE, INVALID_ARGUMENT } from '../../winbio/base-adapter.ts';
import { HR } from '../../winbio/hresult.ts';
import { IdentityType, isSubject, sameIdentity, secureId } from '../../winbio/identity.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { UNSPECIFIED_FINGER } from '../chip/chip.ts';
import { ChipStore, type Subject } from '../chip/store.ts';
import { askChip, ChipRequest, splitIds, tellChip } from './requests.ts';

/** The chip's own store, in which a template's identity is its enrollment id. It keeps no finger positions. */
export class SecureStorageAdapter extends ChipStore {
  readonly #pipeline: Pipeline;

  constructor(pipeline: Pipeline) {
    super();
    this.#pipeline = pipeline;
  }

  protected override erase(confirmation: string): Outcome {
    return tellChip(this.#pipeline.sensorHandle, ChipRequest.ERASE, new TextEncoder().encode(confirmation));
  }

  protected override remove({ identity }: Subject): Outcome {
    if (isSubject(identity)) return { hr: HR.WINBIO_E_DATABASE_NO_SUCH_RECORD };
    if (identity.type !== IdentityType.SECURE_ID) return INVALID_ARGUMENT;
    return tellChip(this.#pipeline.sensorHandle, ChipRequest.REMOVE, identity.value);
  }

  queryBySubject({ identity }: Subject): Outcome {
    if (this.clearContext() === BAD_STATE) return BAD_STATE;
    const isAll = identity.type === IdentityType.WILDCARD;
    if (isSubject(identity)) return { hr: HR.E_NOTIMPL, cause: 'A secure chip knows no accounts.' };
    if (!isAll && identity.type !== IdentityType.SECURE_ID) return INVALID_ARGUMENT;
    const { data, ...outcome } = askChip(this.#pipeline.sensorHandle, ChipRequest.LIST);
    if (!data) return outcome;
    const stored = splitIds(data).map((id) => ({ identity: secureId(id), subFactor: UNSPECIFIED_FINGER }));
    return this.found(stored.filter((subject) => isAll || sameIdentity(subject.identity, identity)));
  }
}
