import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { toChromeTrace } from '../../../unit/trace/chrome.ts';
import { summariseTrace } from '../../../unit/trace/summary.ts';
import { timelineOf } from '../../../unit/trace/timeline.ts';
import { byOperation } from '../../../unit/trace/tree.ts';
import { anyTrace, traceOf } from './calls.ts';

test('each call lies within its caller, after the call before it, and within 1 ms of its true start', async () => {
  await fc.assert(
    fc.property(anyTrace, (trace) => {
      for (const operation of byOperation(trace)) {
        const spans = new Map(timelineOf(operation).spans.map((span) => [span.entry.id, span]));
        const ends = new Map();
        for (const { id, parent, exact, milliseconds } of operation) {
          const { start, end } = spans.get(id);
          expect(Math.abs(start - exact)).toBeLessThan(1000);
          expect(end - start).toBe(Math.round(milliseconds * 1000));
          if (!parent) continue;
          expect(start).toBeGreaterThanOrEqual(ends.get(parent) ?? spans.get(parent).start);
          expect(end).toBeLessThanOrEqual(spans.get(parent).end);
          ends.set(parent, end);
        }
      }
    }),
  );
});

test('no two slices of an exported track overlap, as Perfetto would drop one', async () => {
  await fc.assert(
    fc.property(anyTrace, (trace) => {
      const slices = JSON.parse(toChromeTrace(trace)).traceEvents.filter(({ ph }) => ph === 'X');
      expect(slices).toHaveLength(trace.length);
      const ends = new Map();
      for (const { tid, ts, dur } of slices) {
        expect(ts).toBeGreaterThanOrEqual(ends.get(tid) ?? 0);
        ends.set(tid, ts + dur);
      }
    }),
  );
});

const at = (time, milliseconds) => ({ time: 1e12 + time, milliseconds });

test.for([
  ['the end of the capture request', ['    IOCTL_BIOMETRIC_CAPTURE_DATA', at(1, 4999)], 120],
  ['the end of FinishCapture, where there is no such request', ['    IOCTL_1', at(1, 1)], 100],
])('a touch counts from %s', ([, request, expected]) => {
  const trace = traceOf(
    ['Identify', at(0, 6000)],
    ['  SensorAdapterStartCapture', at(0, 3)],
    request,
    ['  SensorAdapterFinishCapture', at(5010, 10)],
    ['  EngineAdapterIdentifyFeatureSet WINBIO_E_UNKNOWN_ID', at(5100, 20)],
    ['  SensorAdapterStartCapture', at(5200, 3)],
    ['  SensorAdapterFinishCapture WINBIO_E_CANCELED', at(5400, 1)],
  );
  expect(summariseTrace(trace)).toMatchObject([{ touchToAnswer: [expected] }]);
});
