import { create } from 'zustand';
import { TraceLog } from '../../unit/handle/trace-log.ts';
import type { TraceEntry } from '../../unit/protocol/trace-entry.ts';
import type { Strictness } from '../../unit/trace/compare.ts';
import { causeIn } from '../../unit/trace/health.ts';
import { byOperation, entryWithId, type Trace } from '../../unit/trace/tree.ts';
import { bench, onBenchEvent } from '../connection.ts';
import { reporting } from '../store/messages.ts';
import { goTo } from '../store/navigation.ts';
import { useUnit } from '../store/unit.ts';
import type { TraceFilter } from './rows.ts';

export interface TraceFile {
  name: string;
  /** A browser does not tell it. */
  path?: string;
  entries: Trace;
}

interface TraceState extends TraceFilter {
  /** What this bench's units have done. */
  live: Trace;
  /** A saved trace that is on show in its place. */
  file?: TraceFile;
  /** The trace that the one on show is being compared with. */
  other?: TraceFile;
  strictness: Strictness;
  selected?: number;
  /** Counts the traces that have been on show, since each starts with a fresh view. */
  showing: number;
}

export const useTrace = create<TraceState>(() => ({
  live: [],
  text: '',
  show: 'all',
  strictness: 'values',
  showing: 0,
}));

export const shownIn = ({ file, live }: TraceState): Trace => file?.entries ?? live;

const log = new TraceLog();

function merge(json: string): void {
  for (const entry of JSON.parse(json) as TraceEntry[]) {
    const known = entryWithId(log.entries, entry.id);
    if (known) Object.assign(known, entry);
    else log.add(entry);
  }
  useTrace.setState({ live: [...log.entries] });
}

function replace(json: string): void {
  log.clear();
  merge(json);
}

onBenchEvent('traced', merge);
onBenchEvent('traceCleared', () => replace('[]'));
void reporting(bench.trace().then(replace));

/** Whether a call that has not returned still may. */
export function isPending(entry: TraceEntry): boolean {
  const { entries } = log;
  if (entry.milliseconds !== undefined || entryWithId(entries, entry.id) !== entry) return false;
  const operation = entries.findLast(({ kind }) => kind === 'operation');
  return useUnit.getState().phase !== 'failed' && entry.id >= (operation?.id ?? 0);
}

/** Shows a saved trace, or without one the live trace. */
export function showTrace(file?: TraceFile, selected?: number): void {
  useTrace.setState(({ showing }) => ({
    file,
    selected,
    other: undefined,
    text: '',
    show: 'all',
    showing: showing + 1,
  }));
  goTo('trace');
}

export const showLiveCall = (id?: number): void => showTrace(undefined, id);

/** Goes to the call in which the last operation broke off or broke. */
export async function showLastFailure(): Promise<void> {
  // The failure may be on show before the batch that holds its calls has come.
  await reporting(bench.flushTrace());
  const operations = byOperation(log.entries);
  showLiveCall(causeIn(operations.findLast(causeIn) ?? [])?.id);
}
