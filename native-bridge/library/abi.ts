// Calls at the level of the C interface, for checks that a typed call cannot express.
import type { AdapterKind, Adapters } from '../../winbio/adapters.ts';
import { Frame, POISON } from './frame.ts';
import type { Values } from './marshal.ts';
import { type NativePipeline, paramsOf, unlessBad } from './native-pipeline.ts';

type InputsOf<F> = F extends (inputs: infer I) => unknown ? I : never;
type OutcomeOf<F> = F extends (inputs: never) => infer O ? O : never;

export interface Probe<Outcome> {
  /** It lacks the outputs that the adapter did not write. */
  outcome: Outcome;
  /** Outputs that were written past their end. */
  overrun: string[];
  /** Inputs that were written to. */
  changed: string[];
  /** Overwrites the inputs, as a caller may once the call has returned. */
  poisonInputs(): void;
  /** Follows the pointers that the adapter lent once more. */
  reread(): Outcome;
}

/**
 * Calls a slot as a C caller would, through the unit's traced adapter. `replace` overrides C arguments by name:
 * `{ rejectDetail: 0n }` and `{ pipeline: 0n }` pass NULL, and `{ sampleSize: 0n }` passes a wrong length.
 */
export function probe<K extends AdapterKind, S extends keyof Adapters[K] & string>(
  native: NativePipeline,
  kind: K,
  slot: S,
  inputs: InputsOf<Adapters[K][S]>,
  replace: Record<string, bigint> = {},
): Probe<OutcomeOf<Adapters[K][S]>> {
  const frame = new Frame(paramsOf(kind, slot), (inputs ?? {}) as Values, native.loansOf(kind, slot), POISON);
  const { pipeline = native.address, ...args } = replace;
  Object.assign(frame.args, args);
  const { hr } = native.serve({ kind, slot, pipeline, args: frame.args, unset: () => frame.untouched });
  const reread = () => unlessBad(hr, () => frame.outcome(hr)) as OutcomeOf<Adapters[K][S]>;
  return {
    outcome: reread(),
    overrun: frame.overrun,
    changed: frame.changed,
    poisonInputs: () => frame.poisonInputs(),
    reread,
  };
}
