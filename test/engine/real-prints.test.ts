import { expect, test } from 'vitest';
import { compare, DEFAULT_THRESHOLD, extract, templateOf } from '../../engine/index.ts';
import { distorted, errorsOf, FVC_SETS, IMPRESSIONS, meanOf, pairsOf, readSet } from '../../scripts/print-sets.ts';
import { cropped } from '../../study/what-if.ts';
import { needShared } from '../support/needs.ts';

const samplesOf = (set, vary = (image) => image) => readSet(set).map((image, i) => extract(vary(image, i)));
const scored = (samples) =>
  pairsOf(samples, (a, b) => ({ score: compare(a, templateOf(b)), quality: Math.min(a.quality, b.quality) }));
const errorRates = (pairs) => errorsOf(pairs.map(({ isGenuine, result }) => ({ isGenuine, result: result.score })));

test('on the FVC sets errors and rejections are rare, the score keeps its word, and quality foretells misses', (context) => {
  needShared(context, 'prints');
  const samples = FVC_SETS.map((set) => samplesOf(set));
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

test('a small sensor with seven touches enrolled has an EER under 3 %', (context) => {
  needShared(context, 'prints');
  const eers = FVC_SETS.map((set) => {
    const samples = samplesOf(set, (image) => cropped(image, { width: 160, height: 160 }));
    const fingers = Object.values(Object.groupBy(samples, (_, i) => Math.floor(i / IMPRESSIONS)));
    const trials = samples.flatMap((probe, i) =>
      fingers.map((touches) => ({
        isGenuine: touches.includes(probe),
        result: compare(probe, templateOf(...touches.toSpliced(i % IMPRESSIONS, 1))),
      })),
    );
    return errorsOf(trials).eer;
  });
  expect(meanOf(eers)).toBeLessThan(3);
});

test('strongly distorted prints at any angle still match', (context) => {
  needShared(context, 'prints');
  expect(errorRates(scored(samplesOf('fvc2002-db1-b', distorted))).eer).toBeLessThan(3);
});
