import { expect, test } from 'vitest';
import { comparisonsToClaim, helloVerdicts, sensorClassOf } from '../../study/hello.ts';
import { clopperPearson } from '../../study/statistics/binomial.ts';

const rate = (errors, trials, designEffect = 1) => ({
  errors,
  trials,
  designEffect,
  rate: errors / trials,
  ...clopperPearson(errors / designEffect, trials / designEffect),
});

/** Every pair of `fingers` fingers with 8 impressions each. */
function verdicts(fingers, { falseAccepts = 0, designEffect = 1, sensorClass = 'large', ...changes } = {}) {
  const [far, frr, enrollment, ...rest] = helloVerdicts(sensorClass, {
    samples: 8 * fingers,
    far: rate(falseAccepts, 32 * fingers * (fingers - 1), designEffect),
    frr: rate(0, 28 * fingers),
    failureToEnroll: rate(0, fingers),
    unfinished: 0,
    dpi: 500,
    isDpiAssumed: false,
    recognitionMs: 20,
    ...changes,
  });
  return { far, frr, enrollment, dpi: rest.at(-3), time: rest.at(-2), spoof: rest.at(-1) };
}

test("Microsoft's worked example takes 2,500,000 comparisons", () => expect(comparisonsToClaim(1e-5)).toBe(2_500_000));

test('a sensor is large from 160 pixels on each side', () => {
  expect(sensorClassOf({ width: 160, height: 160 })).toBe('large');
  expect(sensorClassOf({ width: 400, height: 159 })).toBe('small');
});

test('no false match in 2,880 comparisons proves nothing, and the samples that it asks for do', () => {
  const { far } = verdicts(10);
  // Microsoft's 2,237 counts the genuine pairs too.
  expect(far).toMatchObject({ verdict: 'not proven', moreSamples: 2241 - 80 });
  expect(far.evidence).toContain('2,161 more samples');
  expect(verdicts(280).far).toMatchObject({ verdict: 'not proven', moreSamples: 1 });
  expect(verdicts(281).far.verdict).toBe('met');
  expect(verdicts(200, { sensorClass: 'small' }).far.verdict).toBe('met');
});

test('a rate is met or not met only when its whole interval is', () => {
  expect(verdicts(281, { falseAccepts: 10 }).far.verdict).toBe('met');
  expect(verdicts(281, { falseAccepts: 22 }).far.verdict).toBe('not proven');
  expect(verdicts(281, { falseAccepts: 28 }).far).toMatchObject({ verdict: 'not proven', moreSamples: undefined });
  expect(verdicts(281, { falseAccepts: 60 }).far.verdict).toBe('not met');
  expect(verdicts(10, { frr: rate(60, 280) }).frr.verdict).toBe('not met');
  expect(verdicts(10).frr.verdict).toBe('met');
});

test('errors that cluster on fingers take more samples', () => {
  const { verdict, moreSamples } = verdicts(281, { designEffect: 20 }).far;
  const fingers = 281 + Math.ceil(moreSamples / 8);
  expect(verdict).toBe('not proven');
  expect(verdicts(fingers, { designEffect: 20 }).far.verdict).toBe('met');
  expect(verdicts(fingers - 1, { designEffect: 20 }).far.verdict).toBe('not proven');
});

test('enrollments that ran out of impressions prove nothing', () => {
  expect(verdicts(400).enrollment.verdict).toBe('met');
  expect(verdicts(400, { unfinished: 5 }).enrollment.verdict).toBe('not proven');
  expect(verdicts(400, { unfinished: 5, failureToEnroll: rate(20, 400) }).enrollment.verdict).toBe('not met');
});

test('what was not measured is never met', () => {
  const { time, spoof, dpi } = verdicts(400, { isDpiAssumed: true });
  expect([time, spoof, dpi].map(({ verdict }) => verdict)).toEqual(Array(3).fill('not proven'));
  expect(spoof.evidence).toContain('not measured');
  expect(verdicts(10, { dpi: 300 }).dpi.verdict).toBe('not met');
  expect(verdicts(10, { recognitionMs: 400 }).time.verdict).toBe('not met');
});
