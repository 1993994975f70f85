// Places calls in time, for the window's lanes and for the export alike.
import type { TraceEntry } from '../protocol/trace-entry.ts';
import { type Health, healthOf } from './health.ts';
import type { Layer } from './layers.ts';
import { byOperation, calleesIn, type Trace } from './tree.ts';

/** Its times are whole microseconds since 1970. */
export interface Span {
  entry: TraceEntry;
  health: Health;
  start: number;
  /** A call that did not return lasts as long as anything is known of its operation. */
  end: number;
  /** Calls of one layer that overlap are on different rows of its lane. */
  row: number;
}

/** From the sensor's report of a touch to the engine's answer. The bench cannot see when the finger landed. */
export interface Touch {
  start: number;
  end: number;
  answer: TraceEntry;
}

export interface Timeline {
  firstId: number;
  /** By their start. */
  spans: Span[];
  start: number;
  end: number;
  /** Each layer's rows. The calls on a row follow one another. */
  lanes: Map<Layer, Span[][]>;
  touches: Touch[];
}

export const TOUCH_CAVEAT =
  "Touch to answer counts from the end of the capture. The sensor's scan, and a chip's matching within it, come on top.";

export const MICROSECONDS = 1000;
const ANSWER = /^EngineAdapter(IdentifyFeatureSet|VerifyFeatureSet|UpdateEnrollment)/;

const endOf = (spans: Span[]): number => spans.reduce((latest, { end }) => Math.max(latest, end), 0);

/** Of one operation or many, but not of none. */
export function timelineOf(trace: Trace): Timeline {
  const placed = place(trace);
  for (const operation of byOperation(trace)) {
    const own = operation.map((entry) => placed.get(entry) as Span);
    const end = endOf(own);
    for (const span of own) if (span.health === 'unreturned') span.end = end;
  }
  const spans = [...placed.values()].sort((a, b) => a.start - b.start);
  const lanes = new Map<Layer, Span[][]>();
  for (const span of spans) {
    const rows = lanes.get(span.entry.kind) ?? [];
    const free = rows.findIndex((row) => row[row.length - 1].end <= span.start);
    span.row = free < 0 ? rows.push([]) - 1 : free;
    rows[span.row].push(span);
    lanes.set(span.entry.kind, rows);
  }
  return {
    firstId: trace[0].id,
    spans,
    start: spans[0].start,
    end: endOf(spans),
    lanes,
    touches: touchesIn(placed.values()),
  };
}

/**
 * A trace has each start to the millisecond, and each duration to the microsecond. Within its millisecond a call is put as
 * early as its caller, its callees and the call before it allow.
 */
function place(trace: Trace): Map<TraceEntry, Span> {
  const callees = calleesIn(trace);
  const spans = new Map<TraceEntry, Span>();
  for (const entry of trace) {
    const start = Math.round(entry.time * MICROSECONDS);
    const end = start + Math.round((entry.milliseconds ?? 0) * MICROSECONDS);
    spans.set(entry, { entry, health: healthOf(entry, trace), start, end, row: 0 });
  }
  /** Further than its millisecond is out of the question, as for the neighbour of a request that stays pending. */
  function delay(span: Span, start: number): void {
    if (start <= span.start || start > (span.entry.time + 1) * MICROSECONDS) return;
    span.end += start - span.start;
    span.start = start;
  }
  function placeUnder(caller?: Span): void {
    let earliest = caller?.start ?? 0;
    for (const entry of callees.get(caller?.entry) ?? []) {
      const span = spans.get(entry) as Span;
      if (entry.kind === 'output') {
        // Its time is when the bench read it, which may be after the call that printed it.
        if (caller && caller.health !== 'unreturned')
          span.start = span.end = Math.min(Math.max(span.start, caller.start), caller.end);
        continue;
      }
      delay(span, caller?.start ?? 0);
      delay(span, earliest);
      placeUnder(span);
      earliest = span.end;
      if (caller && caller.health !== 'unreturned') delay(caller, span.end - (caller.end - caller.start));
    }
  }
  // A caller that its callees have delayed delays them in turn.
  placeUnder();
  placeUnder();
  return spans;
}

function touchesIn(spans: Iterable<Span>): Touch[] {
  const touches: Touch[] = [];
  let request: Span | undefined;
  let start: number | undefined;
  for (const span of spans) {
    const { name, failed } = span.entry;
    if (name === 'SensorAdapterStartCapture') request = start = undefined;
    else if (name === 'IOCTL_BIOMETRIC_CAPTURE_DATA') request = span;
    // A chip's adapter may send no such request.
    else if (name === 'SensorAdapterFinishCapture' && !failed) start = Math.min((request ?? span).end, span.end);
    else if (ANSWER.test(name) && start !== undefined && span.health !== 'unreturned') {
      // An engine that wants a new key is asked again.
      if (touches.at(-1)?.start === start) touches.pop();
      touches.push({ start, end: span.end, answer: span.entry });
    }
  }
  return touches;
}
