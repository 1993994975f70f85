import type { TraceEntry, TraceValue } from '../../unit/protocol/trace-entry.ts';

export interface TraceFilter {
  /** Every word must occur in a call's name, arguments or result. */
  text: string;
  show: 'all' | 'failed' | 'vendor' | TraceEntry['kind'];
}

export interface TraceRow {
  entry: TraceEntry;
  level: number;
  /** Absent for a call that made no others. */
  isOpen?: boolean;
}

/** A binary search, since ids rise. */
export function entryWithId(entries: readonly TraceEntry[], id: number | undefined): TraceEntry | undefined {
  let [low, high] = [0, entries.length];
  while (id !== undefined && low < high) {
    const middle = (low + high) >>> 1;
    if (entries[middle].id < id) low = middle + 1;
    else high = middle;
  }
  return entries[low]?.id === id ? entries[low] : undefined;
}

export function valueText(value: TraceValue): string {
  if (typeof value !== 'object') return String(value);
  return Array.isArray(value) ? `[${value.map(valueText).join(', ')}]` : `{${fieldsText(value)}}`;
}

export const fieldsText = (values: Record<string, TraceValue> = {}): string =>
  Object.entries(values)
    .map(([name, value]) => `${name}: ${valueText(value)}`)
    .join(', ');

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
export function filtered(entries: readonly TraceEntry[], filter: TraceFilter): readonly TraceEntry[] {
  if (!isFiltering(filter)) return entries;
  const { show } = filter;
  const words = filter.text.toLowerCase().split(/\s+/).filter(Boolean);
  const isShown = ({ kind, failed, vendor, milliseconds }: TraceEntry): unknown =>
    show === 'failed'
      ? failed || milliseconds === undefined
      : show === 'vendor'
        ? vendor
        : show === 'all' || kind === show;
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
export function rowsOf(entries: readonly TraceEntry[], isOpen: (entry: TraceEntry) => boolean): TraceRow[] {
  const roots: TraceEntry[] = [];
  const callees = new Map<TraceEntry, TraceEntry[]>();
  for (const entry of entries) {
    const caller = entryWithId(entries, entry.parent);
    if (caller && !callees.has(caller)) callees.set(caller, []);
    (caller ? callees.get(caller) : roots)?.push(entry);
  }
  const rows: TraceRow[] = [];
  function add(entry: TraceEntry, level: number): void {
    const below = callees.get(entry);
    const row = { entry, level, isOpen: below && isOpen(entry) };
    rows.push(row);
    if (below && row.isOpen) for (const callee of below) add(callee, level + 1);
  }
  for (const root of roots) add(root, 1);
  return rows;
}
