// The charts of a run, and of a live frame. The window draws them too, so nothing here needs Node.
import { type Chart, type Curve, lineChart } from '../report/charts.ts';
import { figureText, frequencyIn } from './figures.ts';
import { type Plane, transposed } from './plane.ts';
import type { Measured } from './result.ts';
import { rowMeans } from './uniformity.ts';

const MOST_BINS = 256;
/** Three charts of this height fit beside a frame. */
const LOW = 190;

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

type Points = Curve['points'];

/** A bin holds a whole number of codes, or the outline would show a comb that the sensor does not have. */
function histogramOf({ values }: Plane): Points {
  const [low, high] = extremes(values);
  const exact = (high - low) / (MOST_BINS - 1) || 1;
  const step = values.every(Number.isInteger) ? Math.ceil(exact) : exact;
  const counts = new Uint32Array(Math.floor((high - low) / step) + 1);
  for (let i = 0; i < values.length; i++) counts[Math.floor((values[i] - low) / step)]++;
  return [0, ...counts, 0].flatMap(
    (count, bin): Points => [-1.5, -0.5].map((side) => [low + (bin + side) * step, count]),
  );
}

const profileOf = (plane: Plane): Points => rowMeans(plane).map((mean, at) => [at, mean]);

const classOf = (at: number): string => (at ? 'second' : 'first');

/** Of one run or two. A mean has values that no frame has, so the histogram is that of the first frame. */
export function levelCharts(views: { name?: string; first: Plane; mean: Plane }[]): Chart[] {
  function chartOf(title: string, across: string, up: string, all: Points[], levels: number[]): Chart {
    const curves = all.map((points, at) => ({ className: classOf(at), name: all[1] && views[at].name, points }));
    const span = extremes(all.flat().map(([x]) => x));
    return lineChart(
      title,
      `${title}, with levels from ${spanText(levels)}.`,
      [{ title: across, span }, { title: up }],
      curves,
      LOW,
    );
  }
  const profile = (line: string, planes: Plane[]): Chart => {
    const all = planes.map(profileOf);
    return chartOf(
      `${line} profile`,
      line,
      'Mean level',
      all,
      all[0].map(([, mean]) => mean),
    );
  };
  return [
    chartOf(
      'Histogram',
      'Grey level',
      'Pixels',
      views.map(({ first }) => histogramOf(first)),
      extremes(views[0].first.values),
    ),
    profile(
      'Row',
      views.map(({ mean }) => mean),
    ),
    profile(
      'Column',
      views.map(({ mean }) => transposed(mean)),
    ),
  ];
}

/** Against the first run's limits. */
export function responseChart(runs: { name: string; measured: Measured }[]): Chart {
  const { verdicts, dpi, sfr50 } = runs[0].measured;
  const least = verdicts
    .flatMap(({ name, min, verdict }): Points => {
      const frequency = frequencyIn(name, dpi);
      return frequency === undefined || min === undefined || verdict === 'not proven' ? [] : [[frequency, min]];
    })
    .sort(([a], [b]) => a - b);
  // One point makes no line.
  const points: Points = least.length === 1 ? [-0.01, 0.01].map((by) => [least[0][0] + by, least[0][1]]) : least;
  return lineChart(
    'Spatial frequency response',
    sfr50 ? `It falls to a half at ${figureText(sfr50, 'cycles/pixel')}.` : 'It never falls to a half.',
    [{ title: 'Cycles/pixel (Nyquist is 0.5)', span: [0, 1] }, { title: 'Response' }],
    [
      ...runs.map(({ name, measured }, at) => ({ className: classOf(at), name, points: measured.sfr ?? [] })),
      ...(points.length ? [{ className: 'guide', name: 'Lowest allowed', points }] : []),
    ],
  );
}
