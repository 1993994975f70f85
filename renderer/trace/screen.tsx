import { ChevronsDownUp, ChevronsUpDown, Download, Eraser, ListTree, MousePointerClick } from 'lucide-react';
import { type ReactElement, useDeferredValue, useMemo, useState } from 'react';
import { bench } from '../connection.ts';
import { confirm } from '../store/dialogs.ts';
import { reporting } from '../store/messages.ts';
import { Button } from '../ui/button.tsx';
import { Filter, SelectField } from '../ui/fields.tsx';
import { Empty, Panel, Screen } from '../ui/layout.tsx';
import { counted } from '../ui/words.ts';
import { CallDetails } from './call-details.tsx';
import { entryWithId, filtered, type TraceFilter } from './rows.ts';
import { saveTrace, useTrace } from './store.ts';
import { TraceTree } from './trace-tree.tsx';

const SHOW: [TraceFilter['show'], string][] = [
  ['all', 'All calls'],
  ['failed', 'Failed calls'],
  ['vendor', 'Your libraries'],
  ['sensor', 'Sensor adapter'],
  ['engine', 'Engine adapter'],
  ['storage', 'Storage adapter'],
  ['ioctl', 'IOCTLs'],
  ['transfer', 'Transfers'],
  ['output', 'Printed output'],
];

async function clear(): Promise<void> {
  const text = 'The calls so far are dropped. Save them first if you need them.';
  if (await confirm({ title: 'Clear the trace?', text, action: 'Clear' })) await reporting(bench.clearTrace());
}

export function TraceScreen(): ReactElement {
  const { entries, selected, text, show } = useTrace();
  const [folded, setFolded] = useState(false);
  const settled = useDeferredValue(text);
  const shown = useMemo(() => filtered(entries, { text: settled, show }), [entries, settled, show]);
  const entry = entryWithId(entries, selected);
  const actions = (
    <>
      <Button icon={Eraser} disabled={!entries.length} onClick={clear}>
        Clear
      </Button>
      <Button icon={Download} disabled={!entries.length} onClick={saveTrace}>
        Save as JSON Lines
      </Button>
    </>
  );
  const filters = (
    <>
      <Filter label="Filter calls" value={text} onChange={(text) => useTrace.setState({ text })} />
      <SelectField label="Show" options={SHOW} value={show} onChange={(show) => useTrace.setState({ show })} />
      <Button
        variant="quiet"
        icon={folded ? ChevronsUpDown : ChevronsDownUp}
        label={folded ? 'Expand all' : 'Collapse all'}
        onClick={() => setFolded(!folded)}
      />
    </>
  );
  return (
    <Screen
      title="Trace"
      summary={counted(entries.length, 'call', shown.length)}
      actions={actions}
      columns="1fr var(--side)"
    >
      <Panel title="Calls" actions={filters} flush>
        {shown.length ? (
          <TraceTree
            key={String(folded)}
            entries={shown}
            selected={selected}
            onSelect={(selected) => useTrace.setState({ selected })}
            folded={folded}
            follow
          />
        ) : (
          <Empty icon={ListTree} title={entries.length ? 'No call passes the filter' : 'No calls yet'}>
            {entries.length
              ? 'Change the words, or show all calls.'
              : 'Whatever the unit does appears here, call by call.'}
          </Empty>
        )}
      </Panel>
      <Panel title="Details">
        {entry ? (
          <CallDetails entry={entry} />
        ) : (
          <Empty icon={MousePointerClick} title="Select a call">
            Its arguments, outputs and result are explained here.
          </Empty>
        )}
      </Panel>
    </Screen>
  );
}
