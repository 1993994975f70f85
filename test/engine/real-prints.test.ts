import { expect, test } from 'vitest';
import { compare, DEFAULT_THRESHOLD, extract, templateOf } from '../../engine/index.ts';
import {
  CAPACITIVE,
  distorted,
  errorsOf,
  FVC_SETS,
  meanOf,
  pairsOf,
  readFingers,
  readSet,
} from '../../scripts/print-sets.ts';
import { cutsOf, samplesOf, trialsOf } from '../../scripts/small-trials.ts';
import { needShared } from '../support/needs.ts';

const extracted = (set, vary = (image) => image) => readSet(set).map((image, i) => extract(vary(image, i)));
const scored = (samples) =>
  pairsOf(samples, (a, b) => ({ score: compare(a, templateOf(b)), quality: Math.min(a.quality, b.quality) }));
const errorRates = (pairs) => errorsOf(pairs.map(({ isGenuine, result }) => ({ isGenuine, result: result.score })));

test('on the FVC sets errors and rejections are rare, the score keeps its word, and quality foretells misses', (context) => {
  needShared(context, 'prints');
  const samples = FVC_SETS.map((set) => extracted(set));
  const sets = samples.map(scored);
  expect(meanOf(sets.map((pairs) => errorRates(pairs).eer))).toBeLessThan(0.6);
  expect(meanOf(sets.map((pairs) => errorRates(pairs).fnmr))).toBeLessThan(1.5);
  expect(meanOf(samples.flat().map(({ rejectDetail }) => Number(rejectDetail !== 0)))).toBeLessThan(0.02);

  const [genuine, impostor] = [true, false].map((kind) =>
    sets.flat().flatMap(({ isGenuine, result }) => (isGenuine === kind ? result : [])),
  );
  for (const threshold of [20, 30, DEFAULT_THRESHOLD]) {
    expect(meanOf(impostor.map(({ score }) => Number(score >= threshold)))).toBeLessThan(10 ** (-threshold / 10));
  }
  const missRate = (pairs) => meanOf(pairs.map(({ score }) => Number(score < DEFAULT_THRESHOLD)));
  const [poor, good] = [true, false].map((isPoor) => genuine.filter(({ quality }) => quality < 50 === isPoor));
  expect(missRate(poor)).toBeGreaterThan(4 * missRate(good));
});

const trialScores = (trials) =>
  trials.map(({ probe, enrolled, fingers: [own, other] }) => ({
    isGenuine: own === other,
    result: compare(probe, templateOf(...enrolled)),
  }));

test.for([
  [160, 3],
  [96, 10],
])(
  'FVC prints cut to %d pixels square, with seven touches enrolled, have an EER under %d percent',
  ([side, limit], context) => {
    needShared(context, 'prints');
    const sets = FVC_SETS.map((set) => {
      const trials = trialsOf(samplesOf(cutsOf(readFingers(set), { width: side, height: side })), 7);
      // Each probe meets its own finger and one other.
      return trialScores(
        trials.filter(
          ({ fingers: [own, other] }, i) => other === own || other === (own + 1 + (Math.floor(i / 10) % 8)) % 10,
        ),
      );
    });
    expect(errorsOf(sets.flat()).eer).toBeLessThan(limit);
  },
);

test('a real sensor, cut to 80 x 64, misses at most a quarter of the touches and matches no other finger', (context) => {
  needShared(context, 'prints');
  const fingers = samplesOf(cutsOf(readFingers(CAPACITIVE), { width: 80, height: 64 }));
  const matches = (probe, finger) => compare(probe, templateOf(...finger.slice(0, 20))) >= DEFAULT_THRESHOLD;
  const [own, others] = [0, 1].map((shift) =>
    fingers.flatMap((touches, i) => touches.slice(20).map((probe) => Number(matches(probe, fingers.at(i - shift))))),
  );
  expect(meanOf(own)).toBeGreaterThanOrEqual(0.75);
  expect(meanOf(others)).toBe(0);
});

test('strongly distorted prints at any angle still match', (context) => {
  needShared(context, 'prints');
  expect(errorRates(scored(extracted('fvc2002-db1-b', distorted))).eer).toBeLessThan(3);
});
