import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareTraces, STRICTNESSES } from '../../../unit/trace/compare.ts';
import { anyTrace, traceOf } from './calls.ts';

test('each call of both traces stands once, in its order', async () => {
  await fc.assert(
    fc.property(anyTrace, anyTrace, (a, b) => {
      const { pairs, differences } = compareTraces(a, b);
      expect(pairs.flatMap((pair) => pair.a ?? [])).toEqual(a);
      expect(pairs.flatMap((pair) => pair.b ?? [])).toEqual(b);
      const unmatched = differences.reduce((sum, { unmatched }) => sum + unmatched, 0);
      expect(unmatched).toBe(pairs.filter(({ a, b }) => !a || !b).length);
    }),
  );
});

test('a changed call is the only difference, however the times differ', async () => {
  await fc.assert(
    fc.property(anyTrace, fc.nat(), (a, pick) => {
      const { id } = a[pick % a.length];
      const b = a.map((call) => ({ ...call, time: 5, milliseconds: 7, result: call.id === id ? 'E_FAIL' : 'S_OK' }));
      expect(compareTraces(a, b).differences).toMatchObject([
        { b: { id }, changes: [{ field: 'result', b: 'E_FAIL' }] },
      ]);
    }),
  );
});

test.for([
  [
    'a sample',
    [['  Engine', { args: { sample: '2 bytes: 0102' } }]],
    [['  Engine', { args: { sample: '2 bytes: 0304' } }]],
    'bytes',
  ],
  [
    'a folder',
    [['  Storage', { args: { path: '/tmp/x/a.db' } }]],
    [['  Storage', { args: { path: 'D:\\ci\\a.db' } }]],
    'bytes',
  ],
  ['a poll', ['  IOCTL', '    USB'], ['  IOCTL', '    USB timeout', '    USB'], 'bytes'],
  ['a printed address', [['  say', { name: 'at 0x7f3a' }]], [['  say', { name: 'at 0x55e1' }]], 'bytes'],
  ['a printed line', [['  say', { name: 'ready' }]], [['  say', { name: 'no firmware' }]], 'values'],
  [
    'a field',
    [['  Engine', { outputs: { format: { type: 1 } } }]],
    [['  Engine', { outputs: { format: { type: 2 } } }]],
    'values',
  ],
  ['a crash', ['  Engine'], ['  Engine ?'], 'results'],
])('%s', ([, a, b, from]) => {
  const differs = (by) =>
    compareTraces(traceOf('Identify', ...a), traceOf('Identify', ...b), by).differences.length > 0;
  expect(STRICTNESSES.filter(differs)).toEqual(STRICTNESSES.slice(STRICTNESSES.indexOf(from)));
});

test('lists that are thousands of calls apart are still lined up', () => {
  const listing = (first, records) =>
    traceOf('List', first, ...Array(records).fill(['  StorageGet', '  StorageNext']).flat(), '  EngineDone');
  const { differences } = compareTraces(listing('  EngineOne', 300), listing('  EngineTwo', 5000));
  expect(differences.map(({ unmatched }) => unmatched)).toEqual([1, 1, 9400]);
});
