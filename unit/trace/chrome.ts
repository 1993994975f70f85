import { LAYERS, type Layer } from './layers.ts';
import { MICROSECONDS, type Span, timelineOf } from './timeline.ts';
import type { Trace } from './tree.ts';

const PID = 1;
/** Leaves each lane room for its rows. The lane of the touches comes first. */
const TRACKS_A_LANE = 1_000_000;
const TOUCHES = 1;

/**
 * Chrome's Trace Event format, which Perfetto opens. Its threads take only calls that nest, and a pending request does not,
 * so each row of a lane is a thread.
 */
export function toChromeTrace(trace: Trace): string {
  const { spans = [], touches = [], start: origin = 0 } = trace.length ? timelineOf(trace) : {};
  const lanes = Object.keys(LAYERS) as Layer[];
  const tracks = new Map<number, string>();

  function event(tid: number, track: string, name: string, { start, end }: Pick<Span, 'start' | 'end'>): object {
    tracks.set(tid, track);
    return { name, ph: 'X', ts: start - origin, dur: end - start, pid: PID, tid };
  }
  function call(span: Span): object {
    const { id, kind, name, vendor, result, meaning, args, outputs } = span.entry;
    return {
      ...event((lanes.indexOf(kind) + 1) * TRACKS_A_LANE + span.row, LAYERS[kind], name, span),
      ...(kind === 'output' && { ph: 'i', s: 't', dur: undefined }),
      cat: kind,
      args: { id, health: span.health, result, meaning, vendor, args, outputs },
    };
  }

  const events = [
    ...spans.map(call),
    ...touches.map((touch) => ({ ...event(TOUCHES, 'Touch to answer', 'Touch to answer', touch), cat: 'touch' })),
  ];
  const names = [...tracks].flatMap(([tid, name]) => [
    { name: 'thread_name', ph: 'M', pid: PID, tid, args: { name } },
    { name: 'thread_sort_index', ph: 'M', pid: PID, tid, args: { sort_index: tid } },
  ]);
  const lines = [{ name: 'process_name', ph: 'M', pid: PID, args: { name: 'Ridgebench unit' } }, ...names, ...events];
  const otherData = { began: new Date(origin / MICROSECONDS).toISOString() };
  return `{"traceEvents":[\n${lines.map((line) => JSON.stringify(line)).join(',\n')}\n],"otherData":${JSON.stringify(otherData)}}\n`;
}
