import { BAD_STATE, INVALID_ARGUMENT, OK } from '../../winbio/base-adapter.ts';
import { HR } from '../../winbio/hresult.ts';
import { IdentityType, isSubject } from '../../winbio/identity.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { ANY_FINGER } from '../../winbio/sub-factor.ts';
import { askChip, type ChipContext, tellChip } from './context.ts';
import { ChipStore, type Subject } from './store.ts';

/** The store of a chip that keeps each template under its owner's name. */
export class ChipStorageAdapter extends ChipStore {
  readonly #context: ChipContext;

  constructor(context: ChipContext) {
    super();
    this.#context = context;
  }

  protected override erase(confirmation: string): Outcome {
    return tellChip(this.#context, 'erase', { confirmation });
  }

  protected override remove({ identity, subFactor }: Subject): Outcome {
    if (!isSubject(identity)) return INVALID_ARGUMENT;
    return tellChip(this.#context, 'remove', { name: this.#context.accounts.nameOf(identity), finger: subFactor });
  }

  queryBySubject({ identity, subFactor }: Subject): Outcome {
    if (this.clearContext() !== OK) return BAD_STATE;
    const { accounts } = this.#context;
    if (isSubject(identity)) {
      this.#context.expected = { name: accounts.nameOf(identity), finger: subFactor };
      return { hr: HR.E_NOTIMPL, cause: 'A chip cannot look up one subject.' };
    }
    if (identity.type !== IdentityType.WILDCARD) return INVALID_ARGUMENT;
    const { answer, ...outcome } = askChip(this.#context, 'list', {});
    if (!answer) return outcome;
    const owners = answer.filter(({ finger }) => subFactor === ANY_FINGER || finger === subFactor);
    return this.found(owners.map(({ name, finger }) => ({ identity: accounts.identityOf(name), subFactor: finger })));
  }
}
