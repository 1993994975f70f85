import { scaleLinear, scaleLog } from 'd3-scale';
import { area, curveStepAfter, line } from 'd3-shape';
import type { Accuracy } from '../accuracy.ts';
import type { OperatingPoint } from '../statistics/trade-off.ts';
import { percent } from './figures.ts';

/** An SVG element. Whoever draws it gives the classes their colours. */
export interface Mark {
  tag: 'path' | 'circle' | 'text' | 'image';
  className: string;
  attributes: Record<string, string | number>;
  text?: string;
}

export interface Chart {
  title: string;
  /** For those who cannot see it. */
  description: string;
  viewBox: string;
  marks: Mark[];
}

const [WIDTH, HEIGHT] = [460, 300];
const [LEFT, RIGHT, TOP, BOTTOM] = [64, WIDTH - 22, 34, HEIGHT - 44];

type Point = [x: number, y: number];
type Axis = { title: string; ticks: [position: number, label: string][] };

const path = (className: string, d: string | null): Mark => ({ tag: 'path', className, attributes: { d: d ?? '' } });

const label = (text: string, [x, y]: Point, className = '', more = {}): Mark => ({
  tag: 'text',
  className,
  attributes: { x: x.toFixed(1), y: y.toFixed(1), ...more },
  text,
});

const through = line<Point>().digits(1);

function chart(
  title: string,
  description: string,
  x: Axis,
  y: Axis,
  series: [className: string, name: string][],
  marks: Mark[],
  height = HEIGHT,
): Chart {
  const bottom = BOTTOM - HEIGHT + height;
  const frame = [
    ...x.ticks.flatMap(([at, text]) => [
      path('grid', `M${at},${TOP}V${bottom}`),
      label(text, [at, bottom + 16], 'middle'),
    ]),
    ...y.ticks.flatMap(([at, text]) => [
      path('grid', `M${LEFT},${at}H${RIGHT}`),
      label(text, [LEFT - 6, at + 4], 'end'),
    ]),
    label(x.title, [(LEFT + RIGHT) / 2, height - 8], 'middle'),
    label(y.title, [-(TOP + bottom) / 2, 12], 'middle', { transform: 'rotate(-90)' }),
    ...series.flatMap(([className, name], index) => {
      const left = LEFT + 130 * index;
      return [path(className, `M${left},10h22`), label(name, [left + 28, 14])];
    }),
  ];
  return { title, description, viewBox: `0 0 ${WIDTH} ${height}`, marks: [...frame, ...marks] };
}

export interface Curve {
  className: string;
  /** For the legend. */
  name?: string;
  points: Point[];
}

/** Curves on linear axes. An axis covers its `span`, or else the points. */
export function lineChart(
  title: string,
  description: string,
  axes: [x: { title: string; span?: Point }, y: { title: string; span?: Point }],
  curves: Curve[],
  height = HEIGHT,
): Chart {
  const [x, y] = axes.map(({ title, span }, axis) => {
    const values = curves.flatMap(({ points }) => points.map((point) => point[axis]));
    const [low, high] = span ?? [Math.min(...values), Math.max(...values)];
    const at = scaleLinear(
      low < high ? [low, high] : [low - 1, high + 1],
      axis ? [BOTTOM - HEIGHT + height, TOP] : [LEFT, RIGHT],
    );
    if (!span) at.nice(5);
    const ticks = at.ticks(5).map((value): Axis['ticks'][0] => [Math.round(at(value)), at.tickFormat(5, '~f')(value)]);
    return { title, ticks, at: at.clamp(true) };
  });
  return chart(
    title,
    description,
    x,
    y,
    curves.flatMap(({ className, name }): [string, string][] => (name ? [[className, name]] : [])),
    curves.map(({ className, points }) => path(className, through(points.map(([a, b]) => [x.at(a), y.at(b)])))),
    height,
  );
}

/** An axis of whole decades, from the one below `least` to 100 %. */
function decades(title: string, least: number, range: Point): Axis & { at(share: number): number } {
  const count = Math.max(1, Math.ceil(-Math.log10(least)));
  const at = scaleLog([10 ** -count, 1], range).clamp(true);
  const ticks = Array.from({ length: count + 1 }, (_, decade) => 10 ** -decade);
  return {
    title: `${title}, %`,
    at,
    ticks: ticks.map((share) => [Math.round(at(share)), percent(share).slice(0, -2)]),
  };
}

/** The shares are on a logarithmic axis, because the errors lie in the tails. */
export function distributionChart({ histogram, threshold, fmr, fnmr }: Accuracy): Chart {
  const { step, genuine, impostor } = histogram;
  const x = scaleLinear([0, step * genuine.length], [LEFT, RIGHT]);
  const y = decades('Share of comparisons', 0.5 / Math.max(fmr.trials, fnmr.trials), [BOTTOM, TOP]);
  const outline = (className: string, counts: number[], total: number): Mark[] => {
    const points = [...counts, 0].map((count, bin): Point => [x(bin * step), y.at(count / total)]);
    return [
      path(
        `${className} filled`,
        area<Point>()
          .curve(curveStepAfter)
          .y0(BOTTOM)
          .y1(([, top]) => top)
          .digits(1)(points),
      ),
      path(className, line<Point>().curve(curveStepAfter).digits(1)(points)),
    ];
  };
  return chart(
    'Score distributions',
    `At the threshold of ${threshold}, ${percent(fmr.rate)} of impostor scores match and ${percent(fnmr.rate)} of genuine scores do not.`,
    { title: 'Score', ticks: x.ticks(7).map((score) => [Math.round(x(score)), String(score)]) },
    y,
    [
      ['first', 'Genuine'],
      ['second', 'Impostor'],
      ['guide', `Threshold ${threshold}`],
    ],
    [
      ...outline('second', impostor, fmr.trials),
      ...outline('first', genuine, fnmr.trials),
      path(
        'guide',
        through([
          [x(threshold), TOP],
          [x(threshold), BOTTOM],
        ]),
      ),
    ],
  );
}

/** A rate of zero lies on the chart's edge. */
export function detChart(accuracy: Accuracy, baseline?: Accuracy): Chart {
  const { fmr, fnmr, eer, threshold } = accuracy;
  const x = decades('False match rate', 0.5 / fmr.trials, [LEFT, RIGHT]);
  const y = decades('False non-match rate', 0.5 / fnmr.trials, [BOTTOM, TOP]);
  const pointOf = (point: Omit<OperatingPoint, 'threshold'>): Point => [x.at(point.fmr), y.at(point.fnmr)];
  const curve = (className: string, { det }: Accuracy): Mark =>
    path(className, line<Point>().curve(curveStepAfter).digits(1)(det.map(pointOf)));
  const [cx, cy] = pointOf({ fmr: fmr.rate, fnmr: fnmr.rate });
  const least = 10 ** (1 - Math.min(x.ticks.length, y.ticks.length));
  return chart(
    'Detection error trade-off (DET)',
    `False non-matches against false matches. They are equal at ${percent(eer.rate)}.`,
    x,
    y,
    [
      ['first', 'This study'],
      ['guide', 'Equal errors'],
      ...(baseline ? [['second', 'Whole images'] satisfies [string, string]] : []),
    ],
    [
      path('guide', through([least, 1].map((rate) => pointOf({ fmr: rate, fnmr: rate })))),
      ...(baseline ? [curve('second', baseline)] : []),
      curve('first', accuracy),
      { tag: 'circle', className: 'first point', attributes: { cx, cy, r: 4 } },
      label(`Threshold ${threshold}`, [Math.min(cx + 8, RIGHT - 80), Math.max(cy - 8, TOP - 4)]),
    ],
  );
}
