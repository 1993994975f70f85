import type { ReactElement } from 'react';
import type { CallEnd, TraceEntry, TraceValues } from '../../unit/protocol/trace-entry.ts';
import { healthOf, resultOf } from '../../unit/trace/health.ts';
import type { Trace } from '../../unit/trace/tree.ts';
import { flattened } from '../../unit/trace/values.ts';
import { Facts } from '../ui/layout.tsx';
import { Callout, type Tone } from '../ui/status.tsx';
import { clockTime } from '../ui/words.ts';
import { TONES, took } from './call.tsx';
import { isPending } from './store.ts';

const KINDS: Record<TraceEntry['kind'], string> = {
  operation: 'Operation',
  library: 'Adapter library',
  sensor: 'Sensor adapter',
  engine: 'Engine adapter',
  storage: 'Storage adapter',
  ioctl: 'Request to the driver',
  transfer: 'USB or HID transfer',
  output: 'Printed by an adapter',
};

export function Values({ title, values = {} }: { title: string; values?: TraceValues }): ReactElement | null {
  const lines = flattened(values);
  if (lines.length === 0) return null;
  return (
    <div className="values">
      <h3>{title}</h3>
      <Facts facts={Object.fromEntries(lines)} />
    </div>
  );
}

export function CallResult({ result, meaning, tone }: Partial<CallEnd> & { tone: Tone }): ReactElement {
  return (
    <Callout tone={tone} title={result?.split(/(?<=_)/).flatMap((part, index) => [part, <wbr key={index} />])}>
      {meaning}
      {tone === 'info' && <small>This is an answer, and no fault.</small>}
    </Callout>
  );
}

/** One call in full, for a panel's body. `trace` has its callers. */
export function CallDetails({ entry, trace = [] }: { entry: TraceEntry; trace?: Trace }): ReactElement {
  const { name, kind, vendor, time, args, outputs } = entry;
  const health = healthOf(entry, trace);
  const result = resultOf(entry);
  return (
    <>
      <pre>
        <b>{name}</b>
      </pre>
      {health === 'unreturned' &&
        (isPending(entry) ? (
          <Callout tone="busy" title="Pending" />
        ) : (
          <Callout tone="bad" title="Did not return">
            The unit stopped inside it, or the trace ends here.
          </Callout>
        ))}
      {result && (
        <CallResult
          result={result}
          meaning={result === entry.result ? entry.meaning : undefined}
          tone={TONES[health]}
        />
      )}
      <Facts facts={{ Kind: KINDS[kind] + (vendor ? ', yours' : ''), Began: clockTime(time), Took: took(entry) }} />
      <Values title="Arguments" values={args} />
      <Values title="Outputs" values={outputs} />
    </>
  );
}
