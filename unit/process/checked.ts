import { Fault } from '../../winbio/errors.ts';
import { failed, HR, type Hresult, hresultMeaning, hresultName } from '../../winbio/hresult.ts';
import type { Outcome } from '../../winbio/slot.ts';

/** Passes on a success, or a failure that is one of this call's `answers`. Any other failure is a Fault that names the call. */
export function checked<O extends Outcome>(call: string, outcome: O, ...answers: Hresult[]): O {
  const { hr, cause } = outcome;
  if (!failed(hr) || answers.includes(hr)) return outcome;
  throw new Fault(`${cause ?? hresultMeaning(hr)} (${call} returned ${hresultName(hr)})`, hr);
}

/** For a function that an adapter may lack. */
export const optional = <O extends Outcome>(call: string, outcome: O): O => checked(call, outcome, HR.E_NOTIMPL);
