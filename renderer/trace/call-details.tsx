import type { ReactElement } from 'react';
import type { CallEnd, TraceEntry, TraceValues } from '../../unit/protocol/trace-entry.ts';
import { Facts } from '../ui/layout.tsx';
import { Callout } from '../ui/status.tsx';
import { clockTime, duration } from '../ui/words.ts';
import { valueText } from './rows.ts';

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

/** A struct's fields stand on lines of their own, as `format.owner`. */
const flattened = (values: TraceValues, prefix = ''): [string, string][] =>
  Object.entries(values).flatMap(([name, value]): [string, string][] =>
    typeof value === 'object' && !Array.isArray(value)
      ? flattened(value, `${prefix}${name}.`)
      : [[prefix + name, valueText(value) || '""']],
  );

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

export function CallResult({ result, meaning, failed }: Partial<CallEnd>): ReactElement {
  return (
    <Callout
      tone={failed ? 'bad' : 'good'}
      title={result?.split(/(?<=_)/).flatMap((part, index) => [part, <wbr key={index} />])}
    >
      {meaning}
    </Callout>
  );
}

/** One call in full, for a panel's body. */
export function CallDetails({ entry }: { entry: TraceEntry }): ReactElement {
  const { name, kind, vendor, time, milliseconds, result, args, outputs } = entry;
  const took = kind === 'output' || milliseconds === undefined ? undefined : duration(milliseconds);
  return (
    <>
      <pre>
        <b>{name}</b>
      </pre>
      {milliseconds === undefined && (
        <Callout tone="warn" title="Has not returned">
          It is still pending, or the unit stopped inside it.
        </Callout>
      )}
      {result && <CallResult {...entry} />}
      <Facts facts={{ Kind: KINDS[kind] + (vendor ? ', yours' : ''), Began: clockTime(time), Took: took }} />
      <Values title="Arguments" values={args} />
      <Values title="Outputs" values={outputs} />
    </>
  );
}
