import type { TraceEntry } from '../protocol/trace-entry.ts';

/** Calls in the order in which they began. */
export type Trace = readonly TraceEntry[];

/** A binary search, since ids rise. */
export function entryWithId(trace: Trace, id: number | undefined): TraceEntry | undefined {
  let [low, high] = [0, trace.length];
  while (id !== undefined && low < high) {
    const middle = (low + high) >>> 1;
    if (trace[middle].id < id) low = middle + 1;
    else high = middle;
  }
  return trace[low]?.id === id ? trace[low] : undefined;
}

/** From its operation down to its own caller. */
export function callersOf(entry: TraceEntry, trace: Trace): TraceEntry[] {
  const caller = entryWithId(trace, entry.parent);
  return caller ? [...callersOf(caller, trace), caller] : [];
}

export type Callees = ReadonlyMap<TraceEntry | undefined, TraceEntry[]>;

/** Those that have no caller in the trace are under `undefined`. */
export const calleesIn = (trace: Trace): Callees => {
  const callees = new Map<TraceEntry | undefined, TraceEntry[]>();
  for (const entry of trace) {
    const caller = entryWithId(trace, entry.parent);
    if (!callees.get(caller)?.push(entry)) callees.set(caller, [entry]);
  }
  return callees;
};

/** Operations do not overlap, so each has the calls up to the next. A trace that lost its start begins with a part of one. */
export function byOperation(trace: Trace): Trace[] {
  const starts: number[] = [];
  for (let at = 0; at < trace.length; at++) if (at === 0 || trace[at].kind === 'operation') starts.push(at);
  return starts.map((start, index) => trace.slice(start, starts[index + 1]));
}
