import { Fault } from '../../winbio/errors.ts';
import { hresultName } from '../../winbio/hresult.ts';
import type { TraceEntry } from '../protocol/trace-entry.ts';

/** Something that a vendor's code asked for and did not get. */
interface Miss {
  /** Of its entry in the trace. */
  id: number;
  /** Follows the word "after". */
  what: string;
  advice?: string;
}

const REFUSALS = ['ERROR_INVALID_FUNCTION', 'ERROR_NOT_SUPPORTED', 'E_NOTIMPL'];
const CANCELLATIONS = ['ERROR_OPERATION_ABORTED', 'ERROR_CANCELLED'];
const [KEPT, NAMED] = [64, 3];

function missIn({ id, kind, name, args = {}, result = '', meaning = '' }: TraceEntry): Miss | undefined {
  if (kind === 'library' && args.library)
    return {
      id,
      what: `${args.library} did not load (${result})`,
      advice: 'Put it beside the adapter, or have the INF of --package install it',
    };
  if (kind === 'library' && args.file)
    return {
      id,
      what: `the file ${args.file} was not found`,
      advice: 'Put it beside the adapter, or have the INF of --package install it',
    };
  if (kind === 'library' && args.key) {
    const what = args.value === undefined ? `key ${args.key}` : `value ${args.key}\\${args.value}`;
    return { id, what: `the registry ${what} was missing`, advice: 'Have the INF of --package add it' };
  }
  if (kind !== 'ioctl' || CANCELLATIONS.includes(result)) return undefined;
  if (REFUSALS.includes(result)) return { id, what: `${name} was refused`, advice: 'Answer it in a stand-in driver' };
  // The failure of a standard request is the device's answer, and the adapter's code says as much.
  const isAnswer = result.startsWith('WINBIO_') && name.startsWith('IOCTL_') && !meaning.startsWith('The recording');
  return isAnswer ? undefined : { id, what: `${name} failed`, advice: meaning.replace(/\.$/, '') };
}

/** Reads the trace for what a vendor's code did not find, which is the likeliest cause when it then fails. */
export class Misses {
  #misses: Miss[] = [];
  #operation = 0;
  /** The vendor's calls that failed in this operation, innermost first. */
  #failures: TraceEntry[] = [];

  /** `stack` has the calls that have not returned. */
  take(entry: TraceEntry, stack: () => TraceEntry[]): void {
    if (entry.kind === 'operation' && entry.id !== this.#operation) [this.#operation, this.#failures] = [entry.id, []];
    if (!entry.failed) return;
    if (entry.vendor) this.#failures = [...this.#failures, entry].slice(-KEPT);
    const miss = missIn(entry);
    if (miss && (entry.kind === 'library' || stack().some(({ vendor }) => vendor)))
      this.#misses = [...this.#misses.filter(({ what }) => what !== miss.what), miss].slice(-KEPT);
  }

  /** A sentence on what was missed in the latest operation, or with `ever` since the unit started. */
  note(ever = false): string | undefined {
    const recent = this.#since(this.#operation) ?? (ever ? this.#since(0) : undefined);
    return recent && `The failure came after ${recent}`;
  }

  /** The same error, with its likely cause where there is one. */
  explain(error: unknown): unknown {
    if (!(error instanceof Fault)) return error;
    const call = this.#failures.findLast(({ result }) => error.hr !== undefined && result === hresultName(error.hr));
    const innermost = this.#failures.find(({ id, result }) => call && id >= call.id && result === call.result);
    const cause = call && this.#since(call.id);
    if (cause) return new Fault(`${innermost?.name} gave ${call.result} after ${cause}`, error.hr);
    // A fault with a code that no vendor's call gave is not theirs.
    const note = call || error.hr === undefined ? this.note(true) : undefined;
    return note ? new Fault(`${error.message.replace(/\.?$/, '.')} ${note}`, error.hr) : error;
  }

  #since(id: number): string | undefined {
    const misses = this.#misses.filter((miss) => miss.id > id).slice(-NAMED);
    const what = misses.map((miss) => miss.what).join(', and ');
    return misses.length
      ? `${[what, ...new Set(misses.slice(-1).map(({ advice }) => advice))].join('. ')}.`
      : undefined;
  }
}
