import { ChevronsDownUp, ChevronsUpDown, CircleX, ListTree, MousePointerClick } from 'lucide-react';
import { type ReactElement, useDeferredValue, useMemo, useState } from 'react';
import { entryWithId, type Trace } from '../../unit/trace/tree.ts';
import { Button } from '../ui/button.tsx';
import { Filter, SelectField } from '../ui/fields.tsx';
import { Empty, Panel } from '../ui/layout.tsx';
import { counted } from '../ui/words.ts';
import { CallDetails } from './call-details.tsx';
import { stretchesOf } from './lanes.ts';
import type { TraceFilter } from './rows.ts';
import { isPending, useTrace } from './store.ts';
import { TraceTimeline } from './timeline.tsx';
import { TraceTree } from './trace-tree.tsx';

const SHOW: [TraceFilter['show'], string][] = [
  ['all', 'All calls'],
  ['broken', 'Broken calls'],
  ['failed', 'Any error code'],
  ['vendor', 'Your libraries'],
  ['sensor', 'Sensor adapter'],
  ['engine', 'Engine adapter'],
  ['storage', 'Storage adapter'],
  ['ioctl', 'IOCTLs'],
  ['transfer', 'Transfers'],
  ['output', 'Printed output'],
];

/** One trace: its timeline, the calls that pass the filter, and the selected one in full. */
export function TraceCalls({ trace, shown }: { trace: Trace; shown: Trace }): ReactElement {
  const { file, selected, text, show } = useTrace();
  const [folded, setFolded] = useState(false);
  const entry = entryWithId(trace, selected);
  const settled = useDeferredValue(trace);
  const timelines = useMemo(() => stretchesOf(settled), [settled]);
  const broken = timelines.flatMap(({ cause }) => (cause && !isPending(cause) ? cause : []));
  /** The filter gives way to a call that it would hide. */
  const reveal = (selected: number): void =>
    useTrace.setState({ selected, ...(!entryWithId(shown, selected) && { text: '', show: 'all' }) });
  const filters = (
    <>
      {broken.length > 0 && (
        <Button
          variant="danger"
          icon={CircleX}
          title="Go to the next call in which an operation broke"
          onClick={() => reveal((broken.find(({ id }) => id > (selected ?? 0)) ?? broken[0]).id)}
        >
          {counted(broken.length, 'fault')}
        </Button>
      )}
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
    <>
      <div className="panels" style={{ gridTemplateRows: settled.length ? 'auto minmax(0, 1fr)' : undefined }}>
        {settled.length > 0 && <TraceTimeline timelines={timelines} selected={selected} onSelect={reveal} />}
        <Panel title="Calls" actions={filters} flush>
          {shown.length ? (
            <TraceTree
              key={String(folded)}
              entries={shown}
              selected={selected}
              onSelect={reveal}
              folded={folded}
              follow={!file}
            />
          ) : (
            <Empty icon={ListTree} title={trace.length ? 'No call passes the filter' : 'No calls yet'}>
              {trace.length
                ? 'Change the words, or show all calls.'
                : 'Whatever the unit does appears here, call by call. Or drop a saved trace here.'}
            </Empty>
          )}
        </Panel>
      </div>
      <Panel title="Details">
        {entry ? (
          <CallDetails entry={entry} trace={trace} />
        ) : (
          <Empty icon={MousePointerClick} title="Select a call">
            Its arguments, outputs and result are explained here.
          </Empty>
        )}
      </Panel>
    </>
  );
}
