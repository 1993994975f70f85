import './bench.css';
import { type ReactElement, useMemo, useState } from 'react';
import { showLiveCall, useTrace } from '../trace/store.ts';
import { TraceTree } from '../trace/trace-tree.tsx';
import { SensorPanel } from './sensor.tsx';
import { Stage } from './stage.tsx';
import { Workflow } from './workflow.tsx';

const RECENT_CALLS = 500;

function RecentCalls(): ReactElement {
  const entries = useTrace(({ live }) => live);
  const [selected, setSelected] = useState<number>();
  return (
    <section className="panel recent-calls" aria-label="Recent calls">
      <TraceTree
        entries={useMemo(() => entries.slice(-RECENT_CALLS), [entries])}
        selected={selected}
        onSelect={setSelected}
        onOpen={() => showLiveCall(selected)}
        compact
        follow
      />
    </section>
  );
}

export function BenchScreen(): ReactElement {
  return (
    <div className="panels bench">
      <h1 className="visually-hidden">Bench</h1>
      <SensorPanel />
      <div className="panels bench-centre">
        <Stage />
        <RecentCalls />
      </div>
      <Workflow />
    </div>
  );
}
