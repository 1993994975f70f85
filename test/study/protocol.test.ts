import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { Protocol } from '../../study/protocol.ts';

const samples = fc
  .array(fc.constantFrom('a', 'b', 'c', 'd'), { maxLength: 20 })
  .map((fingers) => fingers.map((finger, index) => ({ name: `${finger}_${index}`, finger })));

function comparisonsOf(protocol) {
  const all = [];
  protocol.forEach((index, probe, candidate, isGenuine) => {
    all[index] = { probe, candidate, isGenuine, enrolled: protocol.enrolledFrom(probe, candidate) };
  });
  expect(all).toHaveLength(protocol.comparisons);
  return all;
}

test('pairs: every pair comes once', async () => {
  await fc.assert(
    fc.property(samples, (files) => {
      const pairs = comparisonsOf(new Protocol(files, { kind: 'pairs' }));
      const distinct = new Set(pairs.map(({ probe, candidate }) => String([probe, candidate].sort())));
      expect([pairs.length, distinct.size]).toEqual(Array(2).fill(Math.abs((files.length * (files.length - 1)) / 2)));
    }),
  );
});

test('a template is of one finger, as full as it can be, and never holds its own probe', async () => {
  await fc.assert(
    fc.property(
      samples,
      fc.constantFrom('leave-one-out', 'split'),
      fc.integer({ min: 1, max: 4 }),
      (files, kind, enroll) => {
        const protocol = new Protocol(files, { kind, enroll });
        for (const { probe, candidate, isGenuine, enrolled } of comparisonsOf(protocol)) {
          const finger = protocol.fingers[candidate];
          const others = [...files.keys()].filter((sample) => sample !== probe && files[sample].finger === finger);
          expect(isGenuine).toBe(files[probe].finger === finger);
          expect(others).toEqual(expect.arrayContaining(enrolled));
          expect(enrolled).toHaveLength(Math.max(1, Math.min(enroll, others.length)));
          if (kind === 'split') expect(enrolled).toEqual(others.slice(0, enroll));
        }
      },
    ),
  );
});
