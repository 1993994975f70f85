import * as fc from 'fast-check';
import { gzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { TraceLog } from '../../../unit/handle/trace-log.ts';
import { toChromeTrace } from '../../../unit/trace/chrome.ts';
import { compareTraces } from '../../../unit/trace/compare.ts';
import { readTrace } from '../../../unit/trace/file.ts';
import { summariseTrace } from '../../../unit/trace/summary.ts';
import { InputError } from '../../../winbio/errors.ts';
import { traceOf } from './calls.ts';

const CALLS = traceOf(
  'Identify ?',
  ['  EngineAdapterAttach', { args: { who: 'Zoë 指', list: [1, { a: 2 }] } }],
  '    Storage ?',
);
const log = new TraceLog();
CALLS.forEach(log.add);
const TEXT = log.toJsonLines();
const read = (content) => readTrace(Buffer.from(content));

test.for(
  Object.entries({
    plain: TEXT,
    'with a BOM and CRLF': `\ufeff${TEXT.replaceAll('\n', '\r\n')}`,
    'by PowerShell': Buffer.from(`\ufeff${TEXT}`, 'utf16le'),
    'in big-endian UTF-16': Buffer.from(TEXT, 'utf16le').swap16(),
    "in a build's log": TEXT.replace(/^.+$/gm, '2026-01-02T03:04:05.6789012Z \x1b[36m$&\x1b[0m'),
  }),
)('a trace saved %s reads the same', ([, content]) => {
  expect(read(content)).toEqual({ entries: CALLS, notices: [] });
});

test('what is left out or joined is said', () => {
  expect(read(TEXT.slice(0, -9))).toEqual({ entries: CALLS.slice(0, 2), notices: [expect.stringMatching(/^Line 3 /)] });
  const { entries, notices } = read(`npm run {x}\n${TEXT}error\n${TEXT}`);
  expect(entries.map(({ id, parent }) => [id, parent]).slice(2)).toEqual([
    [3, 2],
    [4, undefined],
    [5, 4],
    [6, 5],
  ]);
  expect(notices).toEqual([expect.stringMatching(/^2 lines .* line 1\./), expect.stringContaining('2 traces')]);
});

test.for([
  ['', /empty/],
  ['{"id":1}', /not a trace/],
  [zipSync({ 'trace.jsonl': Buffer.from(TEXT) }), /unpack/],
  [gzipSync(Buffer.from(TEXT)), /unpack/],
  [toChromeTrace(CALLS), /Chrome/],
])('what is no trace is named: %#', ([content, message]) => {
  expect(() => read(content)).toThrow(message);
});

test('whatever is read can be shown, compared and exported', async () => {
  const field = fc.constantFrom(
    'id',
    'parent',
    'time',
    'kind',
    'name',
    'args',
    'outputs',
    'result',
    'meaning',
    'milliseconds',
  );
  const damage = fc.tuple(fc.nat(CALLS.length - 1), field, fc.oneof(fc.jsonValue(), fc.nat(4)));
  await fc.assert(
    fc.property(fc.array(damage), (damages) => {
      const calls = structuredClone(CALLS);
      for (const [at, name, value] of damages) calls[at][name] = value;
      try {
        const { entries } = read(calls.map((call) => JSON.stringify(call)).join('\n'));
        expect(summariseTrace(entries).length).toBeGreaterThan(0);
        expect(compareTraces(entries, CALLS, 'bytes').pairs.filter(({ a }) => a)).toHaveLength(entries.length);
        expect(JSON.parse(toChromeTrace(entries)).traceEvents.filter(({ cat }) => cat)).toHaveLength(entries.length);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { numRuns: 300 },
  );
});

test('a chain of calls deeper than any stack is read', () => {
  const lines = Array.from({ length: 12_000 }, (_, at) =>
    JSON.stringify({ ...CALLS[2], id: at + 1, parent: at, milliseconds: 1 }),
  );
  expect(summariseTrace(read(lines.join('\n')).entries)).toMatchObject([{ calls: 11_999 }]);
});
