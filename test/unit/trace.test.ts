import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { TRACE_LIMIT, TraceLog } from '../../unit/handle/trace-log.ts';
import { TraceReader } from '../../unit/handle/trace-reader.ts';
import { Tracer } from '../../unit/process/tracer.ts';
import { RECORD_SEPARATOR } from '../../unit/protocol/trace-entry.ts';

test("calls and an adapter's output are told apart, however the stream is cut", async () => {
  const printed = fc.stringMatching(/^[a-zé{}"][a-zé {}"]{0,20}[a-z]$/);
  await fc.assert(
    fc.asyncProperty(
      printed,
      fc.constantFrom('', '\n', '\r\n'),
      fc.integer({ min: 1, max: 50 }),
      async (text, ending, chunkSize) => {
        let stream = '';
        const tracer = new Tracer((line) => {
          stream += `${RECORD_SEPARATOR}${JSON.stringify(line)}\n`;
        });
        tracer.call({ kind: 'engine', name: 'outer' }, () => {
          stream += text + ending;
          tracer.call({ kind: 'storage', name: 'inner' }, () => {});
        });
        const bytes = Buffer.from(stream);
        const log = new TraceLog();
        const reader = new TraceReader(log.add);
        await reader.read(
          Array.from({ length: Math.ceil(bytes.length / chunkSize) }, (_, i) =>
            bytes.subarray(i * chunkSize, (i + 1) * chunkSize),
          ),
        );
        expect(log.entries.map(({ name, depth, result }) => [name, depth, result])).toEqual([
          ['outer', 0, 'S_OK'],
          [text, 1, undefined],
          ['inner', 1, 'S_OK'],
        ]);
        expect(reader.stack).toEqual([]);
      },
    ),
  );
});

test('the log keeps the newest calls, and at least 100,000 of them', () => {
  const log = new TraceLog();
  let fewest = Number.POSITIVE_INFINITY;
  for (let id = 1; id <= 3 * TRACE_LIMIT; id++) {
    log.add({ id });
    if (id > TRACE_LIMIT) fewest = Math.min(fewest, log.entries.length);
  }
  expect(log.entries.length).toBeLessThanOrEqual(TRACE_LIMIT);
  expect(fewest).toBeGreaterThanOrEqual(100_000);
  expect(log.entries.at(-1).id).toBe(3 * TRACE_LIMIT);
});

test("a long walk through our storage is cut short and counted, but not a vendor's", () => {
  const walked = (vendor) => {
    const lines = [];
    const tracer = new Tracer((line) => lines.push(line));
    let made = 0;
    const storage = tracer.adapter('storage', {
      nextRecord: () => ({ hr: 0, made: ++made }),
      firstRecord: () => ({ hr: 0 }),
    });
    tracer.call({ kind: 'engine', name: 'search', vendor }, () => {
      for (let step = 0; step < 500; step++) storage.nextRecord();
      storage.firstRecord();
      storage.nextRecord();
    });
    const traced = lines.filter(({ name }) => name === 'StorageAdapterNextRecord').length;
    return { made, traced, untraced: lines.at(-1).outputs?.untracedCursorCalls };
  };
  expect(walked(undefined)).toEqual({ made: 501, traced: 201, untraced: 300 });
  expect(walked(true)).toEqual({ made: 501, traced: 501, untraced: undefined });
});
