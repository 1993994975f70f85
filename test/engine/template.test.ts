import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  buildTemplate,
  compare,
  decodeFeatureSet,
  decodeTemplate,
  encodeFeatureSet,
  explainMatch,
  extract,
  templateOf,
} from '../../engine/index.ts';
import { InputError } from '../../winbio/errors.ts';
import { print } from '../support/prints.ts';

const [probe, ...touches] = [1, 2, 3].map((i) => extract(print(1, i, { size: { width: 160, height: 160 } })));
const bytes = buildTemplate(touches);
const score = compare(probe, templateOf(...touches));

test('a stored template and a stored feature set match as they did before', () => {
  const stored = decodeFeatureSet(encodeFeatureSet(probe));
  const derived = { print: undefined, texture: undefined };
  expect({ ...stored, ...derived }).toEqual({ ...probe, ...derived });
  expect(compare(stored, decodeTemplate(bytes))).toBe(score);
  expect(score).toBeGreaterThan(50);
});

test.for([
  ['small', { width: 160, height: 160 }],
  ['large', undefined],
])('a %s template that release 0.1.0 wrote still matches its finger alone', ([name, size]) => {
  const template = decodeTemplate(readFileSync(new URL(`fixtures/template-1-${name}.bin`, import.meta.url)));
  const [own, other] = [1, 2].map((finger) => compare(extract(print(finger, 5, { size })), template));
  expect(own).toBeGreaterThan(50);
  expect(other).toBeLessThan(50);
});

test('only small touches need version 2, and 20 of the largest stay under 500 kB', () => {
  const [small, large] = [200, 204].map((side) => extract(print(1, 1, { size: { width: side, height: side } })));
  expect([[small], [large], [small, large]].map((touches) => buildTemplate(touches)[4])).toEqual([2, 1, 1]);
  expect(buildTemplate(Array(20).fill(small)).length).toBeLessThan(500_000);
});

test('what is no template is refused with the cause', () => {
  expect(() => decodeTemplate(encodeFeatureSet(probe))).toThrow(/not a template/);
  expect(() => decodeTemplate(bytes.with(4, 9))).toThrow(/version 9/);
  expect(() => decodeTemplate(Uint8Array.of(...bytes, 0))).toThrow(/length is wrong/);
  expect(() => decodeTemplate(bytes.with(9, 255))).toThrow(/larger than any/);
  expect(() => decodeTemplate(bytes.with(17, 255))).toThrow(/outside its touch/);
});

test('a template that is cut anywhere is refused', async () => {
  await fc.assert(
    fc.property(fc.nat(bytes.length - 1), (length) => {
      expect(() => decodeTemplate(bytes.subarray(0, length))).toThrow(InputError);
    }),
    { seed: 1 },
  );
});

test('a damaged template is refused or scored, and harms no later comparison', async () => {
  const damage = fc.record({
    start: fc.oneof(fc.nat(200), fc.nat(bytes.length)),
    length: fc.oneof(fc.nat(4), fc.nat(1500)),
    value: fc.nat(255),
    step: fc.nat(255),
  });
  await fc.assert(
    fc.property(damage, ({ start, length, value, step }) => {
      const damaged = bytes.map((byte, i) => (i >= start && i <= start + length ? value + step * i : byte));
      try {
        const template = decodeTemplate(damaged);
        expect(explainMatch(probe, template).score).toSatisfy(Number.isFinite);
        for (const print of template.prints) expect(compare({ ...probe, print }, template)).toSatisfy(Number.isFinite);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
      expect(compare(probe, templateOf(...touches))).toBe(score);
    }),
    { seed: 1, numRuns: 120 },
  );
});
