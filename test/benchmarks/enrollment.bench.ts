// What each way of enrolling makes of the same series of touches on a real small sensor.
import { existsSync } from 'node:fs';
import { compare, DEFAULT_THRESHOLD, Enrollment, extract, MAX_SAMPLES, mapOf, templateOf } from '../../engine/index.ts';
import { CAPACITIVE, meanOf, PRINTS, readFingers } from '../../scripts/print-sets.ts';
import { SIZES } from '../../scripts/small-trials.ts';
import { cropped } from '../../study/what-if.ts';

if (!existsSync(PRINTS)) {
  console.log('Skipped: ../shared, with the real prints, is absent.');
  process.exit();
}

/** Each series is also begun at later touches, and goes round. */
const STARTS = [0, 33, 66];
/** No enrollment is offered more. The touches after these are the probes, so all ways meet the same ones. */
const OFFERED = 45;
/** Of the other fingers' probes, one in so many is tried. */
const IMPOSTOR_STEP = 8;

function enrolled(series, guides) {
  const enrollment = new Enrollment({ guides });
  const kept = [];
  let touches = 0;
  while (!enrollment.complete && touches < OFFERED) {
    const touch = series[touches++];
    if (!touch.rejectDetail && !enrollment.add(touch)) kept.push(touch);
  }
  return { touches, kept };
}

const WAYS = {
  'counting touches': (series) => enrolled(series, false),
  'the first 20': (series) => ({ touches: MAX_SAMPLES, kept: series.slice(0, MAX_SAMPLES) }),
  covering: (series) => enrolled(series, true),
};

const fingers = readFingers(CAPACITIVE);
const rounded = (value) => Number(value.toFixed(1));
for (const size of SIZES) {
  const samples = fingers.map((images) => images.map((image) => extract(cropped(image, size))));
  const rows = Object.entries(WAYS).map(([name, way]) => {
    const runs = STARTS.flatMap((start) => {
      const series = samples.map((all) => [...all.slice(start), ...all.slice(0, start)]);
      return series.map((own) => {
        const { touches, kept } = way(own);
        const template = templateOf(...kept);
        const matches = (probes) => probes.map((probe) => compare(probe, template) >= DEFAULT_THRESHOLD);
        const others = series.flatMap((other) => (other === own ? [] : other.slice(OFFERED)));
        return {
          touches,
          kept: kept.length,
          area: mapOf(template).squareMm,
          genuine: matches(own.slice(OFFERED)),
          impostor: matches(others.filter((_, i) => i % IMPOSTOR_STEP === 0)),
        };
      });
    });
    const mean = (key) => rounded(meanOf(runs.map((run) => run[key])));
    const [genuine, impostor] = ['genuine', 'impostor'].map((key) => runs.flatMap((run) => run[key]));
    const missed = genuine.filter((match) => !match).length;
    const row = {
      touches: mean('touches'),
      kept: mean('kept'),
      'mm²': mean('area'),
      missed: `${missed} of ${genuine.length}`,
      '%': rounded((100 * missed) / genuine.length),
      'false matches': `${impostor.filter(Boolean).length} of ${impostor.length}`,
    };
    return [name, row];
  });
  console.log(`${size.width} x ${size.height}`);
  console.table(Object.fromEntries(rows));
}
