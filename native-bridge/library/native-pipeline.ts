// The C WINBIO_PIPELINE beside a unit's own. Its tables lead into the unit's traced adapters, whoever wrote them.
import { writeSync } from 'node:fs';
import {
  ADAPTER_KINDS,
  type AdapterKind,
  type Adapters,
  functionName,
  type Pipeline,
  SLOTS,
} from '../../winbio/adapters.ts';
import { HR, type Hresult, hresultName } from '../../winbio/hresult.ts';
import { PIPELINE } from '../../winbio/layouts.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { u64, type ValueOf } from '../../winbio/struct.ts';
import { INVALID_HANDLE_VALUE } from '../windows/win32.ts';
import { exposeSensorHandle } from './device-io.ts';
import { Frame } from './frame.ts';
import {
  type Args,
  BadBuffer,
  decodeInputs,
  decodeOutputs,
  nullPointer,
  type Params,
  type Values,
  writeOutputs,
} from './marshal.ts';
import { allocate, Loans, NULL, readValue, writeAddress } from './memory.ts';
import { NativeOverlapped } from './overlapped.ts';
import { makeTable, type Table } from './table.ts';
import { adapterThreads, callNative, nativeCallback } from './threads.ts';

type Field = keyof ValueOf<typeof PIPELINE>;
type SlotFunction = (inputs: Values) => Outcome & Values;

/** A call as C makes it. */
export interface RawCall {
  kind: AdapterKind;
  slot: string;
  pipeline: bigint;
  args: Args;
  /** Outputs that the callee has left alone, if the caller can tell. */
  unset?(): string[];
}

export const paramsOf = (kind: AdapterKind, slot: string): Params => SLOTS[kind][slot].params ?? {};

const thunks = new Map<string, bigint>();
const pipelines = new Map<bigint, NativePipeline>();

/** One thunk a slot serves every pipeline in the process. A pointer that is none of them goes to the newest. */
function thunk(kind: AdapterKind, slot: string, vendors?: bigint): bigint {
  const name = functionName(kind, slot);
  const address =
    thunks.get(name) ??
    nativeCallback(([pipeline, ...rest], reply) => {
      const args = Object.fromEntries(Object.keys(paramsOf(kind, slot)).map((param, i) => [param, rest[i]]));
      const owner = pipelines.get(pipeline) ?? [...pipelines.values()][pipelines.size - 1];
      const { hr, refusal } = owner.serve({ kind, slot, pipeline, args });
      // The call never reached the traced adapter, so it is shown among its caller's printed output.
      if (refusal) writeSync(1, `Ridgebench answered ${name} with ${hresultName(hr)}: ${refusal}.\n`);
      reply(hr);
    }, vendors);
  thunks.set(name, address);
  return address;
}

export class NativePipeline {
  readonly address = allocate(
    PIPELINE.encode({ engineHandle: INVALID_HANDLE_VALUE, storageHandle: INVALID_HANDLE_VALUE }),
  );
  readonly threads = adapterThreads;
  readonly #pipeline: Pipeline;
  readonly #loans = new Map<string, Loans>();
  #tables: Partial<Record<AdapterKind, Table>> = {};
  /** A call on its way through the traced wrapper to a vendor's adapter, which is to get the very same arguments. */
  #passing: RawCall | undefined;
  #capture: NativeOverlapped | undefined;

  constructor(pipeline: Pipeline) {
    this.#pipeline = pipeline;
  }

  get(field: Field): bigint {
    return readValue(this.address + BigInt(PIPELINE.offsetOf(field)), u64);
  }

  set(field: Field, value: bigint): void {
    writeAddress(this.address + BigInt(PIPELINE.offsetOf(field)), value);
  }

  /** Gives the value of SensorHandle, which is made on first use. */
  exposeSensor(): bigint {
    if (!this.get('sensorHandle'))
      this.set(
        'sensorHandle',
        exposeSensorHandle(() => this.#pipeline.sensorHandle),
      );
    return this.get('sensorHandle');
  }

  /** Fills in what native code needs, and gives the vendor's tables as adapters. */
  connect(tables: Partial<Record<AdapterKind, Table>>): Partial<Adapters> {
    this.#tables = tables;
    pipelines.set(this.address, this);
    this.exposeSensor();
    const adapters: Record<string, Record<string, SlotFunction>> = {};
    for (const kind of ADAPTER_KINDS) {
      const table = tables[kind];
      // A slot that the bench does not describe is still there for a neighbour that knows it.
      const entry = (slot: string): bigint => {
        const vendors = table?.functions.get(slot);
        return SLOTS[kind][slot].params ? thunk(kind, slot, vendors) : (vendors ?? NULL);
      };
      this.set(`${kind}Interface`, makeTable(kind, entry, table?.facts));
      if (!table) continue;
      const slots = Object.keys(SLOTS[kind]).filter((slot) => SLOTS[kind][slot].params);
      adapters[kind] = Object.fromEntries(slots.map((slot) => [slot, (inputs = {}) => this.#call(kind, slot, inputs)]));
    }
    return adapters as Partial<Adapters>;
  }

  tableOf(kind: AdapterKind): Table | undefined {
    return this.#tables[kind];
  }

  isNative(kind: AdapterKind): boolean {
    return kind in this.#tables;
  }

  loansOf(kind: AdapterKind, slot: string): Loans {
    const loans = this.#loans.get(functionName(kind, slot)) ?? new Loans();
    this.#loans.set(functionName(kind, slot), loans);
    return loans;
  }

  /** Takes a call from C to the unit's adapter. One with a `refusal` did not get that far. */
  serve(call: RawCall): { hr: Hresult; refusal?: string } {
    const { kind, slot, args } = call;
    const params = paramsOf(kind, slot);
    const missing = call.pipeline ? nullPointer(params, args) : 'the pipeline';
    let refusal = missing && `${missing} is NULL`;
    const inputs = decodeInputs(params, args, ({ message }) => {
      refusal ??= message;
    });
    const adapter = this.#pipeline[kind] as unknown as Record<string, SlotFunction>;
    if (refusal && !this.isNative(kind)) return { hr: HR.E_POINTER, refusal };
    let outcome: Outcome & Values;
    this.#passing = call;
    try {
      outcome = adapter[slot](inputs);
      // A vendor's adapter has written the outputs itself, unless a check has answered in its place.
      if (this.isNative(kind) && (refusal || this.#passing !== call)) return { hr: outcome.hr };
    } finally {
      this.#passing = undefined;
    }
    const loans = this.loansOf(kind, slot);
    loans.trim();
    return { hr: writeOutputs(params, args, outcome, (_, bytes) => loans.lend(bytes)) };
  }

  #call(kind: AdapterKind, slot: string, inputs: Values): Outcome & Values {
    const passing = this.#passing?.kind === kind && this.#passing.slot === slot ? this.#passing : undefined;
    this.#passing = undefined;
    const address = this.#tables[kind]?.functions.get(slot);
    if (!address) return { hr: HR.E_NOTIMPL };
    if (kind === 'sensor' && slot === 'detach') this.#capture?.forget();
    const outcome = passing ? this.#passOn(address, passing) : this.#callWith(address, kind, slot, inputs);
    if (outcome.overlapped instanceof NativeOverlapped) {
      this.#capture?.forget();
      this.#capture = outcome.overlapped;
    }
    return outcome;
  }

  #passOn(address: bigint, { kind, slot, pipeline, args, unset }: RawCall): Outcome & Values {
    const hr = callNative(address, [pipeline, ...Object.values(args)]);
    // The outputs are read only for the trace. What the two adapters make of them is their own affair.
    return unlessBad(hr, () => decodeOutputs(paramsOf(kind, slot), args, hr, unset?.()));
  }

  #callWith(address: bigint, kind: AdapterKind, slot: string, inputs: Values): Outcome & Values {
    const frame = new Frame(paramsOf(kind, slot), inputs, this.loansOf(kind, slot));
    const callWith = (args: Args): Hresult => callNative(address, [this.address, ...Object.values(args)]);
    let hr = callWith(frame.args);
    // Microsoft's pages ask for NULL where an optional array is empty, and its examples refuse that.
    if (hr === HR.E_POINTER && Object.keys(frame.args).some((name) => frame.args[name] !== frame.argsWithoutNull[name]))
      hr = callWith(frame.argsWithoutNull);
    const [overrun] = frame.overrun;
    if (overrun) return { hr: HR.E_UNEXPECTED, cause: `The adapter wrote past the end of ${overrun}.` };
    return unlessBad(HR.E_UNEXPECTED, () => frame.outcome(hr));
  }
}

export function unlessBad(hr: Hresult, readOutputs: () => Outcome & Values): Outcome & Values {
  try {
    return readOutputs();
  } catch (error) {
    if (!(error instanceof BadBuffer)) throw error;
    return { hr, cause: `The adapter's output cannot be read: ${error.message}.` };
  }
}
