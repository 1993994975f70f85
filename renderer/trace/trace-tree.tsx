import { ChevronDown, ChevronRight } from 'lucide-react';
import { type ReactElement, useMemo, useState } from 'react';
import type { TraceEntry } from '../../unit/protocol/trace-entry.ts';
import { callersOf, entryWithId } from '../../unit/trace/tree.ts';
import { fieldsText } from '../../unit/trace/values.ts';
import { type Column, Table } from '../ui/table.tsx';
import { clockTime } from '../ui/words.ts';
import { CallEnding, CallName, took } from './call.tsx';
import { rowsOf, type TraceRow } from './rows.ts';

interface TraceTreeProps {
  entries: readonly TraceEntry[];
  selected?: number;
  onSelect(id: number): void;
  /** Only the operations show until they are opened. */
  folded?: boolean;
  /** Leaves out the clock time and the arguments. */
  compact?: boolean;
  follow?: boolean;
  onOpen?(): void;
}

/** Calls under their callers. It fills its parent. */
export function TraceTree(props: TraceTreeProps): ReactElement {
  const { entries, selected, onSelect, folded, compact } = props;
  const [chosen, setChosen] = useState<Record<number, boolean | undefined>>({});
  const isOpen = ({ id, depth }: TraceEntry): boolean => chosen[id] ?? !(folded && depth === 0);
  // A call that is selected from elsewhere is brought into view.
  const [revealed, setRevealed] = useState(selected);
  if (revealed !== selected) {
    setRevealed(selected);
    const entry = entryWithId(entries, selected);
    const closed = (entry ? callersOf(entry, entries) : []).filter((caller) => !isOpen(caller));
    if (closed.length) setChosen({ ...chosen, ...Object.fromEntries(closed.map(({ id }) => [id, true])) });
  }
  const rows = useMemo(() => rowsOf(entries, isOpen), [entries, chosen, folded]);
  const setOpen = ({ entry }: TraceRow, isOpen: boolean): void => setChosen({ ...chosen, [entry.id]: isOpen });

  function onKey(key: string, row: TraceRow): void {
    if (key === 'ArrowRight') setOpen(row, true);
    else if (key === 'ArrowLeft' && row.isOpen) setOpen(row, false);
    else if (key === 'ArrowLeft' && row.level > 1 && row.entry.parent) onSelect(row.entry.parent);
  }

  function call(row: TraceRow): ReactElement {
    const { entry, level, isOpen } = row;
    const Chevron = isOpen ? ChevronDown : ChevronRight;
    const outputs = fieldsText(entry.outputs);
    const toggle = (
      <Chevron visibility={isOpen === undefined ? 'hidden' : undefined} onClick={() => setOpen(row, !isOpen)} />
    );
    return (
      <CallName entry={entry} level={level - 1} before={toggle}>
        {!compact && <code className="muted truncate">{`${fieldsText(entry.args)}${outputs && ` → ${outputs}`}`}</code>}
      </CallName>
    );
  }

  const columns: Column<TraceRow>[] = [
    {
      title: 'Time',
      width: 'var(--time-column)',
      cell: ({ entry }) => <span className="muted">{clockTime(entry.time)}</span>,
    },
    { title: 'Call', width: '1fr', cell: call },
    {
      title: 'Result',
      width: 'min(32%, 22rem)',
      cell: ({ entry }) => <CallEnding entry={entry} trace={entries} />,
    },
    { title: 'Took', width: '5.4rem', numeric: true, cell: ({ entry }) => took(entry) },
  ];
  return (
    <Table
      label="Calls"
      rows={rows}
      columns={columns.slice(compact ? 1 : 0)}
      keyOf={({ entry }) => entry.id}
      selected={useMemo(() => (selected === undefined ? [] : [selected]), [selected])}
      onSelect={([id]) => onSelect(id)}
      onOpen={props.onOpen ?? ((row) => setOpen(row, !row.isOpen))}
      onKey={onKey}
      follow={props.follow}
      nesting={({ level, isOpen }) => ({ 'aria-level': level, 'aria-expanded': isOpen })}
    />
  );
}
