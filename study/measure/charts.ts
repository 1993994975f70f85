// The charts of a run, and of a live frame. The window draws them too, so nothing here needs Node.
import { type Chart, type Curve, lineChart } from '../report/charts.ts';
import { figureText, frequencyIn } from './figures.ts';
import { type Plane, transposed } from './plane.ts';
import type { Measured } from './result.ts';
import { rowMeans } from './uniformity.ts';

const MOST_BINS = 256;

function extremes(values: ArrayLike<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

const spanText = (values: ArrayLike<number>): string =>
  extremes(values)
    .map((value) => figureText(value))
    .join(' to ');

/** A bin holds a whole number of codes, or the outline would show a comb that the sensor does not have. */
function histogramChart({ values }: Plane): Chart {
  const [low, high] = extremes(values);
  const exact = (high - low) / (MOST_BINS - 1) || 1;
  const step = values.every(Number.isInteger) ? Math.ceil(exact) : exact;
  const counts = new Uint32Array(Math.floor((high - low) / step) + 1);
  for (let i = 0; i < values.length; i++) counts[Math.floor((values[i] - low) / step)]++;
  const points = [0, ...counts, 0].flatMap((count, bin): Curve['points'] =>
    [-1.5, -0.5].map((side) => [low + (bin + side) * step, count]),
  );
  return lineChart(
    'Histogram',
    `The values run from ${spanText(values)}.`,
    [{ title: 'Grey level', span: [low - 1.5 * step, high + 1.5 * step] }, { title: 'Pixels' }],
    [{ className: 'first', points }],
  );
}

function profileChart(line: 'Row' | 'Column', means: number[]): Chart {
  return lineChart(
    `${line} profile`,
    `The ${line.toLowerCase()}s’ means run from ${spanText(means)}.`,
    [{ title: line, span: [0, means.length - 1] }, { title: 'Mean grey level' }],
    [{ className: 'first', points: means.map((mean, at) => [at, mean]) }],
  );
}

/** A mean has values that no frame has, so the histogram is that of one frame. */
export const levelCharts = (frame: Plane, mean: Plane = frame): Chart[] => [
  histogramChart(frame),
  profileChart('Row', rowMeans(mean)),
  profileChart('Column', rowMeans(transposed(mean))),
];

/** Against the first run's limits. */
export function responseChart(runs: [name: string, measured: Measured][]): Chart {
  const [[, { verdicts, dpi, sfr50 }]] = runs;
  const least = verdicts
    .flatMap(({ name, min, verdict }): Curve['points'] => {
      const frequency = frequencyIn(name, dpi);
      return frequency === undefined || min === undefined || verdict === 'not proven' ? [] : [[frequency, min]];
    })
    .sort(([a], [b]) => a - b);
  // One point makes no line.
  const points: Curve['points'] =
    least.length === 1 ? [-0.01, 0.01].map((by) => [least[0][0] + by, least[0][1]]) : least;
  return lineChart(
    'Spatial frequency response',
    sfr50 ? `It falls to a half at ${figureText(sfr50, 'cycles/pixel')}.` : 'It never falls to a half.',
    [{ title: 'Cycles/pixel (Nyquist is 0.5)', span: [0, 1] }, { title: 'Response' }],
    [
      ...runs.map(([name, { sfr = [] }], at) => ({ className: at ? 'second' : 'first', name, points: sfr })),
      ...(points.length ? [{ className: 'guide', name: 'Lowest allowed', points }] : []),
    ],
  );
}
