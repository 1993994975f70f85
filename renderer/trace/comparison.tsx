import { ArrowDown, ArrowUp, Equal, MousePointerClick } from 'lucide-react';
import { type ReactElement, useMemo, useState } from 'react';
import { type Comparison, compareTraces, type Pair, type Strictness } from '../../unit/trace/compare.ts';
import { Button } from '../ui/button.tsx';
import { SelectField } from '../ui/fields.tsx';
import { Empty, Facts, Panel } from '../ui/layout.tsx';
import { Badge, Callout } from '../ui/status.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { CallEnding, CallName, took } from './call.tsx';
import { CallDetails } from './call-details.tsx';
import { type TraceFile, useTrace } from './store.ts';

const STRICTNESSES: [Strictness, string][] = [
  ['results', 'Results only'],
  ['values', 'Values too'],
  ['bytes', 'Bytes too'],
];

type Sides = Record<'a' | 'b', TraceFile>;

function summaryOf({ a, b, changes }: Pair): string {
  if (!a || !b) return a ? 'Left only' : 'Right only';
  return changes.map(({ field }) => field.split('.').at(-1)).join(', ');
}

function PairDetails({ pair, sides }: { pair: Pair; sides: Sides }): ReactElement {
  const side = pair.a ? 'a' : 'b';
  const entry = pair[side] ?? pair.b;
  return (
    <>
      {!(pair.a && pair.b) && <Callout tone="warn" title={`Only in ${sides[side].name}`} />}
      {pair.changes.map(({ field, a = 'nothing', b = 'nothing' }) => (
        <Callout key={field} tone="warn" title={field}>
          <Facts facts={{ Left: <code>{a}</code>, Right: <code>{b}</code> }} />
        </Callout>
      ))}
      <h3>{`In ${sides[side].name}`}</h3>
      {entry && <CallDetails entry={entry} trace={sides[side].entries} />}
    </>
  );
}

function Pairs({ sides, comparison: { pairs, differences } }: { sides: Sides; comparison: Comparison }): ReactElement {
  const { strictness } = useTrace();
  const [current, setCurrent] = useState(0);
  const [selected, setSelected] = useState<number[]>(differences.length ? [differences[0].at] : []);
  const rows = useMemo(() => [...pairs.keys()], [pairs]);
  const pair: Pair | undefined = pairs[selected[0]];

  function goTo(difference: number): void {
    setCurrent(difference);
    setSelected([differences[difference].at]);
  }
  function select(rows: number[]): void {
    setSelected(rows);
    const difference = differences.findIndex(({ at }) => at === rows[0]);
    if (difference >= 0) setCurrent(difference);
  }

  const columnOf = (side: keyof Sides, title: string): Column<number> => ({
    title: `${title}: ${sides[side].name}`,
    width: '1fr',
    cell(row) {
      const entry = pairs[row][side];
      return (
        entry && (
          <span className="row spread pair-side">
            <CallEnding entry={entry} trace={sides[side].entries} />
            <span className="muted">{took(entry)}</span>
          </span>
        )
      );
    },
  });
  const columns: Column<number>[] = [
    {
      title: 'Call',
      width: '1.25fr',
      cell(row) {
        const { a, b, level } = pairs[row];
        const entry = a ?? b;
        return entry && <CallName entry={entry} level={level} />;
      },
    },
    columnOf('a', 'Left'),
    columnOf('b', 'Right'),
    {
      title: 'Differs in',
      width: '8rem',
      cell: (row) => summaryOf(pairs[row]) && <Badge tone="warn">{summaryOf(pairs[row])}</Badge>,
    },
  ];
  const count = differences.length;
  const actions = (
    <>
      <span role="status">
        {count ? `Difference ${current + 1} of ${count.toLocaleString('en')}` : 'No difference'}
      </span>
      <Button disabled={!count} onClick={() => goTo(0)}>
        First
      </Button>
      <Button icon={ArrowUp} label="Previous difference" disabled={current === 0} onClick={() => goTo(current - 1)} />
      <Button
        icon={ArrowDown}
        label="Next difference"
        disabled={current + 1 >= count}
        onClick={() => goTo(current + 1)}
      />
      <SelectField
        label="What counts as a difference"
        options={STRICTNESSES}
        value={strictness}
        onChange={(strictness) => useTrace.setState({ strictness })}
      />
    </>
  );
  return (
    <>
      <Panel title="Comparison" actions={actions} flush>
        <Table
          label="Calls of both traces"
          rows={rows}
          columns={columns}
          keyOf={(row) => row}
          selected={selected}
          onSelect={select}
        />
      </Panel>
      <Panel title="Details">
        {pair ? (
          <PairDetails pair={pair} sides={sides} />
        ) : (
          <Empty icon={count ? MousePointerClick : Equal} title={count ? 'Select a call' : 'The traces agree'}>
            Times never count. Buffers and transfers count only with “Bytes too”.
          </Empty>
        )}
      </Panel>
    </>
  );
}

/** Two traces side by side, opened on the first call that differs. The live one is taken as it was at the start. */
export function TraceComparison(props: Sides): ReactElement {
  const [sides] = useState(props);
  const { strictness } = useTrace();
  const comparison = useMemo(() => compareTraces(sides.a.entries, sides.b.entries, strictness), [sides, strictness]);
  return <Pairs key={strictness} sides={sides} comparison={comparison} />;
}
