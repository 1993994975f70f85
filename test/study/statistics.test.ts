import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../native-bridge/virtual/random.ts';
import { clopperPearson, studentT } from '../../study/statistics/binomial.ts';
import { histogramOf, percentilesOf } from '../../study/statistics/distribution.ts';
import { Tally } from '../../study/statistics/rate.ts';
import { TradeOff } from '../../study/statistics/trade-off.ts';

const expectNear = (actual, expected) => expect(Math.abs(actual - expected)).toBeLessThanOrEqual(1e-6 * expected);

describe('against SciPy 1.17', () => {
  test.for([
    [81, 263, 0.2527367456, 0.3676219226],
    [1, 29, 0.0008726468836, 0.1776442955],
    [0, 2880, 0, 0.001280040969],
    [3, 2_500_000, 2.474689175e-7, 3.506905183e-6],
    [25, 2_500_000, 6.471482862e-6, 1.476193753e-5],
    [2.5, 40.25, 0.01046814039, 0.1857337545],
    [40, 40, 0.9119026971, 1],
  ])('the exact interval of %d errors in %d', ([errors, trials, low, high]) => {
    expectNear(clopperPearson(errors, trials).low, low);
    expectNear(clopperPearson(errors, trials).high, high);
  });

  test.for([
    [1, 12.70620474],
    [9, 2.262157163],
    [279, 1.968503127],
    [2_499_999, 1.959964933],
  ])("Student's t with %d degrees of freedom", ([degrees, t]) => expectNear(studentT(degrees), t));

  // Computed there from the variance between the fingers' own rates, with no jackknife.
  test('errors that cluster on fingers', () => {
    const tally = new Tally(6);
    for (const [finger, errors] of [0, 0, 1, 5, 0, 2].entries()) {
      for (let trial = 0; trial < 10; trial++) tally.add(trial < errors, finger);
    }
    expectNear(tally.rate().designEffect, 5.522256848);
    expectNear(tally.rate().low, 0.009060531538);
    expectNear(tally.rate().high, 0.4663202351);
  });
});

describe('in simulated studies whose fingers differ, the interval holds the true rate, and a plain binomial one does not', () => {
  const FINGERS = 30;
  function coverage(truth, fill) {
    const rates = Array.from({ length: 400 }, (_, seed) => {
      const random = seededRandom(seed);
      // How prone each finger is to errors: skewed, with a mean of 1.
      const proneness = Array.from({ length: FINGERS }, () => 3 * random() ** 2);
      const tally = new Tally(FINGERS);
      fill(tally, proneness, random);
      return tally.rate();
    });
    const share = (intervals) =>
      intervals.filter(({ low, high }) => low <= truth && truth <= high).length / rates.length;
    return { ours: share(rates), plain: share(rates.map(({ errors, trials }) => clopperPearson(errors, trials))) };
  }

  test('false non-matches', () => {
    const { ours, plain } = coverage(0.15, (tally, proneness, random) => {
      for (const [finger, prone] of proneness.entries()) {
        for (let trial = 0; trial < 28; trial++) tally.add(random() < 0.15 * prone, finger);
      }
    });
    expect(ours).toBeGreaterThan(0.93);
    expect(ours).toBeLessThan(0.99);
    expect(plain).toBeLessThan(0.8);
  });

  test('false matches, which two fingers share', () => {
    const { ours, plain } = coverage(0.02, (tally, proneness, random) => {
      for (let a = 0; a < FINGERS; a++) {
        for (let b = 0; b < a; b++) {
          for (let trial = 0; trial < 16; trial++) tally.add(random() < 0.02 * proneness[a] * proneness[b], a, b);
        }
      }
    });
    expect(ours).toBeGreaterThan(0.93);
    expect(plain).toBeLessThan(0.6);
  });
});

test('an interval is finite and holds its rate, whatever the trials', async () => {
  const trials = fc.array(fc.tuple(fc.boolean(), fc.nat(3), fc.nat(3)), { maxLength: 30 });
  await fc.assert(
    fc.property(trials, fc.integer({ min: 1, max: 50 }), (outcomes, borrowed) => {
      const tally = new Tally(4);
      for (const outcome of outcomes) tally.add(...outcome);
      const { low, rate, high } = tally.rate(borrowed);
      expect(0 <= low && low <= rate && rate <= high && high <= 1).toBe(true);
    }),
  );
});

test('the EER and the FNMR at a set FMR are those of a search through every threshold, ties included', async () => {
  const scores = fc.array(fc.nat(12), { minLength: 1, maxLength: 40 });
  await fc.assert(
    fc.property(scores, scores, fc.constantFrom(0.01, 0.1, 0.5), (genuine, impostor, setFmr) => {
      const pointAt = (threshold) => ({
        threshold,
        fmr: impostor.filter((score) => score >= threshold).length / impostor.length,
        fnmr: genuine.filter((score) => score < threshold).length / genuine.length,
      });
      const points = [...new Set([...genuine, ...impostor])].sort((a, b) => a - b).map(pointAt);
      const gap = ({ fmr, fnmr }) => Math.abs(fmr - fnmr);
      const tradeOff = new TradeOff(Float32Array.from(genuine), Float32Array.from(impostor));
      expect(tradeOff.equalError).toEqual(points.reduce((a, b) => (gap(b) < gap(a) - 1e-12 ? b : a)));
      expect(tradeOff.atFmr(setFmr).fnmr).toBe([...points, pointAt(Infinity)].find(({ fmr }) => fmr <= setFmr).fnmr);
      expect([tradeOff.curve[0].fmr, tradeOff.curve.at(-1).fmr]).toEqual([0, 1]);
    }),
  );
});

test('percentiles go by nearest rank, and a histogram loses no value', () => {
  expect(percentilesOf(Array.from({ length: 200 }, (_, at) => 200 - at))).toEqual({
    p50: 100,
    p95: 190,
    p99: 198,
    max: 200,
  });
  expect(histogramOf([-1, 0, 9.9, 10, 25, 900], 10, 3)).toEqual([3, 1, 2]);
});
