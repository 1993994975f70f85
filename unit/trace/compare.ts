// Lines two traces up call by call, each caller's callees by their names, and finds where they part.
import { diffArrays } from 'diff';
import type { TraceEntry, TraceValues } from '../protocol/trace-entry.ts';
import { healthOf, resultOf } from './health.ts';
import { calleesIn, type Trace } from './tree.ts';
import { flattened } from './values.ts';

/**
 * Two healthy runs differ in every sample, nonce and poll. So `results` takes only the calls and their codes, `values` also
 * what is decoded and printed, and `bytes` the buffers and transfers too. Times never count.
 */
export const STRICTNESSES = ['results', 'values', 'bytes'] as const;
export type Strictness = (typeof STRICTNESSES)[number];

export interface Change {
  /** `result`, or such as `outputs.sensorStatus`. */
  field: string;
  a?: string;
  b?: string;
}

/** A call in both traces, or in only one. */
export interface Pair {
  a?: TraceEntry;
  b?: TraceEntry;
  /** How far it is nested, from 0. */
  level: number;
  changes: Change[];
}

export interface Difference extends Pair {
  /** Its index among the pairs. */
  at: number;
  /** How many calls in a row, callees included, only this trace has. */
  unmatched?: number;
}

export interface Comparison {
  pairs: Pair[];
  /** As they happened: a call's arguments come before its callees, and its result after them. */
  differences: Difference[];
}

/** The search takes its square. Lists that are further apart are paired in order. */
const MAX_EDITS = 1000;
const BUFFER = /\d+ bytes(: [\da-f]*…?|, not shown)/g;
const NUMBER = /\b(0x)?[\da-f]*\d[\da-f]*\b/gi;
const PATH = /^([a-z]:[\\/]|[\\/]).*[\\/]/i;
const NO_CHANGES: Change[] = [];

export function compareTraces(a: Trace, b: Trace, strictness: Strictness = 'values'): Comparison {
  const pairs: Pair[] = [];
  const differences: Difference[] = [];
  const [calleesA, calleesB] = [a, b].map((trace) => {
    const callees = calleesIn(trace.filter((entry) => counts(entry, trace, strictness)));
    return (caller?: TraceEntry): TraceEntry[] => callees.get(caller) ?? [];
  });
  const keyOf = ({ kind, name }: TraceEntry): string =>
    kind === 'output' && strictness !== 'bytes' ? name.replace(NUMBER, '0') : name;

  function addUnmatched(side: 'a' | 'b', entry: TraceEntry, level: number): void {
    pairs.push({ [side]: entry, level, changes: NO_CHANGES });
    for (const callee of (side === 'a' ? calleesA : calleesB)(entry)) addUnmatched(side, callee, level + 1);
  }

  function addMatched(a: TraceEntry, b: TraceEntry, level: number): void {
    const before = changesIn('args', a.args, b.args, strictness);
    const [resultA, resultB] = [a, b].map((call) =>
      call.milliseconds === undefined ? 'did not return' : resultOf(call),
    );
    const after =
      resultA === resultB
        ? changesIn('outputs', a.outputs, b.outputs, strictness)
        : [{ field: 'result', a: resultA, b: resultB }];
    const pair = { a, b, level, changes: before.length || after.length ? [...before, ...after] : NO_CHANGES };
    const at = pairs.push(pair) - 1;
    if (before.length) differences.push({ ...pair, at });
    addLists(calleesA(a), calleesB(b), level + 1);
    if (after.length && !before.length) differences.push({ ...pair, at });
  }

  function addLists(listA: TraceEntry[], listB: TraceEntry[], level: number): void {
    let [inA, inB] = [0, 0];
    for (const { count, added, removed } of runsOf(listA.map(keyOf), listB.map(keyOf))) {
      const at = pairs.length;
      for (let done = 0; done < count; done++) {
        if (added) addUnmatched('b', listB[inB++], level);
        else if (removed) addUnmatched('a', listA[inA++], level);
        else addMatched(listA[inA++], listB[inB++], level);
      }
      if (count && (added || removed)) differences.push({ ...pairs[at], at, unmatched: pairs.length - at });
    }
  }

  addLists(calleesA(), calleesB(), 0);
  return { pairs, differences };
}

function counts(entry: TraceEntry, trace: Trace, strictness: Strictness): boolean {
  if (entry.kind === 'output') return strictness !== 'results';
  return entry.kind !== 'transfer' || strictness === 'bytes' || healthOf(entry, trace) === 'broken';
}

interface Run {
  count: number;
  added?: boolean;
  removed?: boolean;
}

function runsOf(a: string[], b: string[]): Run[] {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const [restA, restB] = [a.slice(same), b.slice(same)];
  const runs = restA.length && restB.length ? diffArrays(restA, restB, { maxEditLength: MAX_EDITS }) : undefined;
  return [{ count: same }, ...(runs ?? inOrder(restA, restB))];
}

/** Pairs each call of the shorter list with the next of its name in the longer. */
function inOrder(a: string[], b: string[]): Run[] {
  const [short, long, extra, missing] =
    a.length < b.length ? [a, b, { added: true }, { removed: true }] : [b, a, { removed: true }, { added: true }];
  const runs: Run[] = [];
  const lastOf = new Map(long.map((key, at) => [key, at]));
  const add = (run: Run): void => {
    const last = runs.at(-1);
    if (last && last.added === run.added && last.removed === run.removed) last.count += run.count;
    else if (run.count) runs.push(run);
  };
  let next = 0;
  for (const key of short) {
    if ((lastOf.get(key) ?? -1) < next) add({ ...missing, count: 1 });
    else {
      const found = long.indexOf(key, next);
      add({ ...extra, count: found - next });
      add({ count: 1 });
      next = found + 1;
    }
  }
  add({ ...extra, count: long.length - next });
  return runs;
}

function changesIn(
  part: string,
  a: TraceValues | undefined,
  b: TraceValues | undefined,
  strictness: Strictness,
): Change[] {
  if (strictness === 'results' || JSON.stringify(a) === JSON.stringify(b)) return NO_CHANGES;
  const [fieldsA, fieldsB] = [a, b].map((values) => new Map(flattened(values, `${part}.`)));
  const essence = (text?: string): string | undefined =>
    strictness === 'bytes' ? text : text?.replace(BUFFER, 'bytes').replace(PATH, '');
  return [...new Set([...fieldsA.keys(), ...fieldsB.keys()])]
    .map((field) => ({ field, a: fieldsA.get(field), b: fieldsB.get(field) }))
    .filter(({ a, b }) => essence(a) !== essence(b));
}
