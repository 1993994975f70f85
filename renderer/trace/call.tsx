// A call's cells in a table.
import './trace.css';
import type { ReactElement, ReactNode } from 'react';
import type { TraceEntry } from '../../unit/protocol/trace-entry.ts';
import { type Health, healthOf, resultOf } from '../../unit/trace/health.ts';
import type { Trace } from '../../unit/trace/tree.ts';
import { useUnit } from '../store/unit.ts';
import { Badge, type Tone } from '../ui/status.tsx';
import { duration } from '../ui/words.ts';
import { isPending } from './store.ts';

const INDENT_REM = 1.1;

export const TONES: Record<Health, Tone> = { done: 'good', negative: 'info', broken: 'bad', unreturned: 'bad' };

export const took = ({ kind, milliseconds }: TraceEntry): string | undefined =>
  kind === 'output' || milliseconds === undefined ? undefined : duration(milliseconds);

interface CallNameProps {
  entry: TraceEntry;
  level: number;
  before?: ReactNode;
  children?: ReactNode;
}

export function CallName({ entry, level, before, children }: CallNameProps): ReactElement {
  return (
    <span className="call" data-call={entry.kind} style={{ paddingLeft: `${level * INDENT_REM}rem` }}>
      {before}
      <span className="call-name">{entry.name}</span>
      {entry.vendor && <span className="tag">yours</span>}
      {entry.kind === 'output' && <span className="tag">printed</span>}
      {children}
    </span>
  );
}

export function CallEnding({ entry, trace }: { entry: TraceEntry; trace: Trace }): ReactElement {
  const health = healthOf(entry, trace);
  const isWaiting = useUnit(() => isPending(entry));
  if (health === 'unreturned')
    return isWaiting ? <Badge tone="busy">Pending</Badge> : <Badge tone="bad">Did not return</Badge>;
  const code = <code>{resultOf(entry)}</code>;
  return (
    <span className="muted" title={entry.meaning}>
      {health === 'done' ? code : <Badge tone={TONES[health]}>{code}</Badge>}
    </span>
  );
}
