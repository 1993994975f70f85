// What `evaluate` measures on each set of real prints, gathered into tables.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { CROSSMATCH, dpiOf, FVC_SETS, meanOf, PRINTS } from '../../scripts/print-sets.ts';
import { evaluate } from '../../study/evaluate.ts';
import { QUALITY_STEP } from '../../study/samples.ts';

if (!existsSync(PRINTS)) {
  console.log('Skipped: ../shared, with the real prints, is absent.');
  process.exit();
}

const studyOf = async (set, options) =>
  (await evaluate({ folder: join(PRINTS, set), dpi: dpiOf(set), ...options })).study;
const percent = (rate) => Number((100 * rate).toFixed(2));

const rates = {};
const qualities = [];
for (const set of [...FVC_SETS, CROSSMATCH]) {
  const { eer, fnmrAtFmr, fnmr, failureToAcquire, quality } = await studyOf(set);
  rates[set] = {
    EER: eer.rate,
    'FNMR at FMR 0.1 %': fnmrAtFmr.find(({ fmr }) => fmr === 1e-3)?.fnmr.rate,
    'FNMR at 50': fnmr.rate,
    rejected: failureToAcquire.rate,
  };
  for (const side of [160, 96]) {
    rates[set][`EER ${side}`] = (await studyOf(set, { crop: { width: side, height: side }, enroll: 7 })).eer.rate;
  }
  qualities.push(quality.bands);
}

const rowOf = (sets) =>
  Object.fromEntries(
    Object.keys(rates[CROSSMATCH]).map((key) => [key, percent(meanOf(sets.map((set) => rates[set][key])))]),
  );
console.log('Error rates in percent. The last two columns are for square crops, with 7 touches enrolled.');
console.table({
  ...Object.fromEntries(FVC_SETS.map((set) => [set, rowOf([set])])),
  'mean of these': rowOf(FVC_SETS),
  [CROSSMATCH]: rowOf([CROSSMATCH]),
});

console.log('Genuine pairs of all sets, by the quality of the poorer image');
console.table(
  qualities[0].map((_, band) => {
    const [pairs, missed] = ['genuine', 'falseNonMatches'].map((key) =>
      qualities.reduce((sum, bands) => sum + bands[band][key], 0),
    );
    return { from: band * QUALITY_STEP, pairs, 'below 50': missed };
  }),
);
