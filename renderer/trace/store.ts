import { create } from 'zustand';
import { TraceLog } from '../../unit/handle/trace-log.ts';
import type { TraceEntry } from '../../unit/protocol/trace-entry.ts';
import { bench, onBenchEvent } from '../connection.ts';
import { reporting } from '../store/messages.ts';
import { goTo } from '../store/navigation.ts';
import { saveFile } from '../store/saving.ts';
import { entryWithId, type TraceFilter } from './rows.ts';

interface Trace extends TraceFilter {
  entries: readonly TraceEntry[];
  selected?: number;
}

export const useTrace = create<Trace>(() => ({ entries: [], text: '', show: 'all' }));

const log = new TraceLog();

function merge(json: string): void {
  for (const entry of JSON.parse(json) as TraceEntry[]) {
    const known = entryWithId(log.entries, entry.id);
    if (known) Object.assign(known, entry);
    else log.add(entry);
  }
  useTrace.setState({ entries: [...log.entries] });
}

function replace(json: string): void {
  log.clear();
  merge(json);
}

onBenchEvent('traced', merge);
onBenchEvent('traceCleared', () => replace('[]'));
void reporting(bench.trace().then(replace));

export const saveTrace = (): Promise<void> => saveFile('trace.jsonl', bench.saveTrace);

/** Goes to the call in which the last operation broke off or failed. */
export async function showLastFailure(): Promise<void> {
  // The failure may be on show before the batch that holds its calls has come.
  await reporting(bench.flushTrace());
  const { entries } = useTrace.getState();
  const operation = entries.slice(
    Math.max(
      0,
      entries.findLastIndex(({ kind }) => kind === 'operation'),
    ),
  );
  const call =
    operation.findLast(({ milliseconds }) => milliseconds === undefined) ?? operation.findLast(({ failed }) => failed);
  useTrace.setState({ selected: call?.id, text: '', show: 'all' });
  goTo('trace');
}
