import type { DriverHandle } from '../../native-bridge/wbdi/driver-handle.ts';
import type { Transfer } from '../../native-bridge/wbdi/transfers.ts';
import { type AdapterKind, type Adapters, functionName, SLOTS } from '../../winbio/adapters.ts';
import { Fault, messageOf } from '../../winbio/errors.ts';
import { HR } from '../../winbio/hresult.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { IOCTL_LAYOUTS, type IoctlReply, ioctlName, type SensorHandle } from '../../winbio/wbdi.ts';
import { describeBytes, describeParams, describePayload, endOf, ioctlEnd } from '../protocol/describe.ts';
import type { CallEnd, CallStart, TraceLine, TraceValues } from '../protocol/trace-entry.ts';

interface OpenCall {
  id: number;
  /** It, or a caller, was handed a key, which it may pass on in any buffer. */
  secret: boolean;
  /** In one of our adapters: its cursor calls in a row, and all those that were left out. */
  walk?: { steps: number; untraced: number };
  end(ending: CallEnd, milliseconds?: number): void;
}

/** Our engine's walk through 10,000 records of our storage would take longer to record than to make. */
const CURSOR_SLOTS = ['nextRecord', 'getCurrentRecord'];
const TRACED_STEPS = 200;

const thrown = (error: unknown): CallEnd =>
  endOf({ hr: (error instanceof Fault && error.hr) || HR.E_FAIL, cause: messageOf(error) });

/** The one wrapper that records every adapter call and IOCTL. Adapters know nothing of it. */
export class Tracer {
  /** Keeps of the adapter calls only what names a crash or a hang: a vendor's, without their values. */
  isTerse = false;
  readonly #write: (line: TraceLine) => void;
  readonly #stack: OpenCall[] = [];
  #lastId = 0;

  constructor(write: (line: TraceLine) => void) {
    this.#write = write;
  }

  /** Whether a call that has not returned was handed a key. */
  get holdsSecret(): boolean {
    return this.#stack.at(-1)?.secret ?? false;
  }

  /** Records a load, or something that a vendor's code looked for in vain. */
  readonly note = (name: string, args: TraceValues, outcome: Outcome): void =>
    this.#begin({ kind: 'library', name, args }).end(endOf(outcome));

  /** Groups the calls that `work` makes. Operations do not overlap. */
  async operation<T>(name: string, work: () => T | Promise<T>): Promise<T> {
    const call = this.#begin({ kind: 'operation', name });
    this.#stack.push(call);
    try {
      const result = await work();
      call.end(endOf(result instanceof Object && 'hr' in result ? (result as Outcome) : { hr: HR.S_OK }));
      return result;
    } catch (error) {
      call.end(thrown(error));
      throw error;
    } finally {
      this.#stack.pop();
    }
  }

  /** Records one synchronous call, under which others may nest. */
  call<T>(
    start: CallStart,
    work: () => T,
    ending: (result: T) => CallEnd = () => endOf({ hr: HR.S_OK }),
    secret = false,
  ): T {
    const call = this.#begin(start);
    const walk = start.vendor ? undefined : { steps: 0, untraced: 0 };
    this.#stack.push({ ...call, walk, secret: secret || call.secret });
    try {
      const result = work();
      const end = ending(result);
      call.end(walk?.untraced ? { ...end, outputs: { ...end.outputs, untracedCursorCalls: walk.untraced } } : end);
      return result;
    } catch (error) {
      call.end(thrown(error));
      throw error;
    } finally {
      this.#stack.pop();
    }
  }

  /** `vendorSlots` are those that a vendor's table has. Any other runs nothing, and so is not recorded. */
  adapter<Kind extends AdapterKind>(
    kind: Kind,
    adapter: Adapters[Kind],
    vendorSlots?: { has(slot: string): boolean },
  ): Adapters[Kind] {
    const functions = adapter as unknown as Record<string, (args?: object) => Outcome>;
    const traced = Object.entries(SLOTS[kind]).flatMap(([slot, { params }]) => {
      if (!params) return [];
      if (vendorSlots?.has(slot) === false) return [[slot, functions[slot]]];
      const name = functionName(kind, slot);
      const secret = Object.values(params).some((param) => param.secret);
      const isStep = !vendorSlots && CURSOR_SLOTS.includes(slot);
      const invoke = (args?: object): Outcome => {
        if (this.isTerse)
          return vendorSlots
            ? this.call({ kind, name, vendor: true }, () => functions[slot](args), endOf, secret)
            : functions[slot](args);
        const walk = this.#stack.at(-1)?.walk;
        if (walk) walk.steps = isStep ? walk.steps + 1 : 0;
        if (walk && walk.steps > TRACED_STEPS) {
          walk.untraced++;
          return functions[slot](args);
        }
        const hidden = this.holdsSecret;
        const start = { kind, name, args: describeParams(params, args ?? {}, hidden), vendor: vendorSlots && true };
        return this.call(
          start,
          () => functions[slot](args),
          (outcome) => endOf(outcome, describeParams(params, outcome, hidden)),
          secret,
        );
      };
      return [[slot, invoke]];
    });
    return Object.fromEntries(traced);
  }

  handle(handle: SensorHandle & Pick<DriverHandle, 'start'>): SensorHandle {
    return {
      native: handle.native,
      close: () => handle.close(),
      start: (request) => {
        const { code, input, outputSize } = request;
        const args = {
          ...describePayload(IOCTL_LAYOUTS[code]?.input, input, this.holdsSecret),
          outputSize,
        };
        const call = this.#begin({ kind: 'ioctl', name: ioctlName(code), args });
        const pending = handle.start(request, (transfer) => this.transfer(transfer, call));
        let reply: IoctlReply | undefined;
        const wait = (): IoctlReply => {
          if (reply) return reply;
          reply = pending.wait();
          call.end(ioctlEnd(code, reply, call.secret));
          return reply;
        };
        const signalled = pending.whenSignalled().then(() => void wait());
        return {
          get signalled() {
            return pending.signalled;
          },
          whenSignalled: () => signalled,
          cancel: () => pending.cancel(),
          wait,
        };
      },
    };
  }

  transfer({ name, args, data, error, milliseconds }: Transfer, cause = this.#stack.at(-1)): void {
    const outputs = data && { data: describeBytes(data, cause?.secret) };
    this.#begin({ kind: 'transfer', name, args }, cause, milliseconds).end(
      { result: error ?? 'done', failed: Boolean(error), outputs },
      milliseconds,
    );
  }

  #begin(start: CallStart, parent = this.#stack.at(-1), age = 0): OpenCall {
    const id = ++this.#lastId;
    this.#write({ begin: id, parent: parent?.id, time: Date.now() - Math.round(age), ...start });
    const began = performance.now();
    return {
      id,
      secret: parent?.secret ?? false,
      end: (ending, milliseconds = performance.now() - began) =>
        this.#write({ end: id, ...ending, milliseconds: Math.round(milliseconds * 1000) / 1000 }),
    };
  }
}
