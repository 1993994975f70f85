import type { Pipeline } from '../../winbio/adapters.ts';
import { failed } from '../../winbio/hresult.ts';
import type { Identity } from '../../winbio/identity.ts';
import type { Outcome } from '../../winbio/slot.ts';
import type { Owner } from './chip.ts';
import { chipRequest, decodeJson, type InputOf, type OutputOf, type RequestName } from './requests.ts';

/** A chip's user id is the name as the user typed it, so the adapters translate both ways. */
export interface Accounts {
  nameOf(identity: Identity): string;
  identityOf(name: string): Identity;
}

/** What the three adapters of one unit share. */
export interface ChipContext {
  pipeline: Pipeline;
  accounts: Accounts;
  /** The subject of the last QueryBySubject. Chips need it before the touch, and no other call comes that early. */
  expected?: Owner;
}

export function askChip<Name extends RequestName>(
  { pipeline }: ChipContext,
  name: Name,
  input: InputOf<Name>,
): Outcome & { answer?: OutputOf<Name> } {
  const { hr, cause, output } = pipeline.sensorHandle.start(chipRequest(name, input)).wait();
  return failed(hr) ? { hr, cause } : { hr, answer: decodeJson<OutputOf<Name>>(output) };
}

/** For a request whose answer holds nothing. */
export function tellChip<Name extends RequestName>(context: ChipContext, name: Name, input: InputOf<Name>): Outcome {
  const { hr, cause } = askChip(context, name, input);
  return { hr, cause };
}
