import './trace.css';
import { ChevronDown, ChevronRight } from 'lucide-react';
import { type ReactElement, useMemo, useState } from 'react';
import type { TraceEntry } from '../../unit/protocol/trace-entry.ts';
import { Badge } from '../ui/status.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { clockTime, duration } from '../ui/words.ts';
import { fieldsText, rowsOf, type TraceRow } from './rows.ts';

const INDENT_REM = 1.1;

function CallResult({ entry: { result, failed, milliseconds } }: { entry: TraceEntry }): ReactElement | null {
  if (milliseconds === undefined) return <Badge tone="warn">Has not returned</Badge>;
  if (!result) return null;
  return failed ? (
    <Badge tone="bad">
      <code>{result}</code>
    </Badge>
  ) : (
    <code className="muted">{result}</code>
  );
}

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
  const rows = useMemo(
    () => rowsOf(entries, ({ id, depth }) => chosen[id] ?? !(folded && depth === 0)),
    [entries, chosen, folded],
  );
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
    return (
      <span className="call" data-call={entry.kind} style={{ paddingLeft: `${(level - 1) * INDENT_REM}rem` }}>
        <Chevron visibility={isOpen === undefined ? 'hidden' : undefined} onClick={() => setOpen(row, !isOpen)} />
        <span className="call-name">{entry.name}</span>
        {entry.vendor && <span className="tag">yours</span>}
        {entry.kind === 'output' && <span className="tag">printed</span>}
        {!compact && <code className="muted truncate">{`${fieldsText(entry.args)}${outputs && ` → ${outputs}`}`}</code>}
      </span>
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
      cell: ({ entry }) => (
        <span title={entry.meaning}>
          <CallResult entry={entry} />
        </span>
      ),
    },
    {
      title: 'Took',
      width: '5.4rem',
      numeric: true,
      cell: ({ entry: { kind, milliseconds } }) =>
        kind !== 'output' && milliseconds !== undefined && duration(milliseconds),
    },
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
