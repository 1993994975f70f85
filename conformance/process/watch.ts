import {
  ADAPTER_KINDS,
  type AdapterKind,
  type Adapters,
  type Args,
  functionName,
  type Pipeline,
  type Returned,
} from '../../winbio/adapters.ts';
import { failed } from '../../winbio/hresult.ts';
import type { Outcome } from '../../winbio/slot.ts';
import type { Called } from './expect.ts';

export type SlotOf<K extends AdapterKind> = keyof Adapters[K] & string;

export interface Call<Inputs = object, Result = Outcome> {
  kind: AdapterKind;
  slot: string;
  inputs: Inputs;
  outcome: Result;
  /** The adapter that made the call, unless the bench did. */
  caller?: AdapterKind;
}

type CallTo<K extends AdapterKind, S extends SlotOf<K>> = Call<Args<Adapters[K][S]>, Returned<Adapters[K][S]>>;

type SlotFunction = (inputs: object) => Called;

/** Stands between the adapters, so that a check can see their calls to each other, and answer in a neighbour's place. */
export class Watch {
  /** Since the last `forget`, in the order in which they returned. */
  calls: Call[] = [];
  /** The storage adapter has sent the device a request, itself or through a neighbour. */
  storageUsesDevice = false;
  readonly #running: AdapterKind[] = [];
  readonly #stubs = new Map<string, Outcome>();

  /** `guard` sees each call first, and throws to prevent it. */
  constructor(pipeline: Pipeline, guard: (call: Omit<Call, 'outcome'>) => void) {
    for (const kind of ADAPTER_KINDS) {
      const adapter = pipeline[kind] as unknown as Record<string, SlotFunction>;
      for (const [slot, original] of Object.entries(adapter)) {
        const call = functionName(kind, slot);
        adapter[slot] = (inputs = {}) => {
          const stub = this.#stubs.get(call);
          if (!stub) guard({ kind, slot, inputs });
          const caller = this.#running.at(-1);
          this.#running.push(kind);
          try {
            const outcome = { ...(stub ?? original(inputs)), call };
            this.calls.push({ kind, slot, inputs, outcome, caller });
            return outcome;
          } finally {
            this.#running.pop();
          }
        };
      }
    }
    const { start } = pipeline.sensorHandle;
    pipeline.sensorHandle.start = (request) => {
      this.storageUsesDevice ||= this.#running.includes('storage');
      return start(request);
    };
  }

  /** While `work` runs, these functions give this outcome without being called. */
  stubbing<K extends AdapterKind, T>(
    kind: K,
    outcomes: { [S in SlotOf<K>]?: Returned<Adapters[K][S]> },
    work: () => T,
  ): T {
    for (const [slot, outcome] of Object.entries(outcomes))
      this.#stubs.set(functionName(kind, slot), outcome as Outcome);
    try {
      return work();
    } finally {
      this.#stubs.clear();
    }
  }

  /** The calls that `work` makes, at any depth. */
  during(work: () => unknown): Call[] {
    const from = this.calls.length;
    work();
    return this.calls.slice(from);
  }

  all<K extends AdapterKind, S extends SlotOf<K>>(kind: K, slot: S): CallTo<K, S>[] {
    return this.calls.filter((call) => call.kind === kind && call.slot === slot) as never;
  }

  last<K extends AdapterKind, S extends SlotOf<K>>(kind: K, slot: S): CallTo<K, S> | undefined {
    return this.all(kind, slot).at(-1);
  }

  /** Whether one of `begins` has succeeded, and `end` has not since. */
  isOpen(kind: AdapterKind, begins: string[], end: string): boolean {
    const latest = this.calls.findLast(
      (call) => call.kind === kind && [...begins, end].includes(call.slot) && !failed(call.outcome.hr),
    );
    return latest !== undefined && latest.slot !== end;
  }

  forget(): void {
    this.calls = [];
  }
}
