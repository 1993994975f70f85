import type { TraceEntry } from '../../unit/protocol/trace-entry.ts';
import { healthOf, isTrouble } from '../../unit/trace/health.ts';
import { calleesIn, type Trace } from '../../unit/trace/tree.ts';
import { fieldsText } from '../../unit/trace/values.ts';

export interface TraceFilter {
  /** Every word must occur in a call's name, arguments or result. */
  text: string;
  show: 'all' | 'broken' | 'failed' | 'vendor' | TraceEntry['kind'];
}

export interface TraceRow {
  entry: TraceEntry;
  level: number;
  /** Absent for a call that made no others. */
  isOpen?: boolean;
}

const searched = new WeakMap<TraceEntry, string>();

function searchText(entry: TraceEntry): string {
  const { name, args, outputs, result = '' } = entry;
  const text = searched.get(entry) ?? `${name} ${fieldsText(args)} ${fieldsText(outputs)} ${result}`.toLowerCase();
  // A call that has not returned will still change.
  if (entry.milliseconds !== undefined) searched.set(entry, text);
  return text;
}

export const isFiltering = ({ text, show }: TraceFilter): boolean => text.trim() !== '' || show !== 'all';

/** The calls that pass the filter, with their callers. */
export function filtered(entries: Trace, filter: TraceFilter): Trace {
  if (!isFiltering(filter)) return entries;
  const { show } = filter;
  const words = filter.text.toLowerCase().split(/\s+/).filter(Boolean);
  function isShown(entry: TraceEntry): unknown {
    if (show === 'broken') return isTrouble(healthOf(entry, entries));
    if (show === 'failed') return healthOf(entry, entries) !== 'done';
    return show === 'vendor' ? entry.vendor : show === 'all' || entry.kind === show;
  }
  const callers = new Set<number | undefined>();
  const kept: TraceEntry[] = [];
  for (const entry of entries.toReversed()) {
    if (!callers.has(entry.id) && !(isShown(entry) && words.every((word) => searchText(entry).includes(word))))
      continue;
    callers.add(entry.parent);
    kept.push(entry);
  }
  return kept.reverse();
}

/** Each call under its caller. That is not the order of the ids, because a pending request outlives the call that sent it. */
export function rowsOf(entries: Trace, isOpen: (entry: TraceEntry) => boolean): TraceRow[] {
  const callees = calleesIn(entries);
  const rows: TraceRow[] = [];
  function add(entry: TraceEntry, level: number): void {
    const below = callees.get(entry);
    const row = { entry, level, isOpen: below && isOpen(entry) };
    rows.push(row);
    if (below && row.isOpen) for (const callee of below) add(callee, level + 1);
  }
  for (const root of callees.get(undefined) ?? []) add(root, 1);
  return rows;
}
