// Draws the lanes. Calls that share a pixel are drawn once, so a frame costs little however many are in view.
import { scaleLinear } from 'd3-scale';
import type { TraceEntry } from '../../unit/protocol/trace-entry.ts';
import { isTrouble } from '../../unit/trace/health.ts';
import { MICROSECONDS, type Span } from '../../unit/trace/timeline.ts';
import { duration } from '../ui/words.ts';
import { BUDGET, firstUntil, HEAD_ROWS, type Lane, overlaps, type Range, rowFinder, type Stretch } from './lanes.ts';

export interface Scene {
  timelines: Stretch[];
  lanes: Lane[];
  view: Range;
  /** The axis counts from here. */
  origin: number;
  selected?: Span;
  measured?: Range;
  isPending(entry: TraceEntry): boolean;
}

const LABELLED_FROM = 24;
const TICK_SPACING = 110;
const INSET = 2;

/** A canvas does not know the theme's colours, so each is looked up as the colour of an element. */
function paletteOf(canvas: HTMLCanvasElement): (token: string) => string {
  const colours = new Map<string, string>();
  return (token) => {
    if (!colours.has(token)) {
      canvas.style.color = `var(--${token})`;
      colours.set(token, getComputedStyle(canvas).color);
    }
    return colours.get(token) as string;
  };
}

export const lengthOf = ({ start, end }: Range): string => duration((end - start) / MICROSECONDS);

export function paint(canvas: HTMLCanvasElement, scene: Scene): void {
  const { lanes, view, origin, selected, measured } = scene;
  const { clientWidth: width, clientHeight: height } = canvas;
  const pen = canvas.getContext('2d');
  if (!pen || !width) return;
  [canvas.width, canvas.height] = [width, height].map((side) => Math.round(side * devicePixelRatio));
  pen.scale(devicePixelRatio, devicePixelRatio);
  const { fontSize, fontFamily } = getComputedStyle(canvas);
  Object.assign(pen, { font: `${fontSize} ${fontFamily}`, textBaseline: 'middle' });
  const colour = paletteOf(canvas);
  const rowOf = rowFinder(lanes);
  const rowHeight = height / lanes.reduce((rows, lane) => rows + lane.rows, HEAD_ROWS);
  const scale = width / (view.end - view.start);
  const x = (time: number): number => Math.max(-INSET, Math.min(width + INSET, (time - view.start) * scale));

  /** A colour is parsed whenever it is set. */
  let dipped: string | undefined;
  const dip = (token: string, alpha: number): CanvasRenderingContext2D => {
    if (token !== dipped) pen.fillStyle = colour(token);
    dipped = token;
    pen.globalAlpha = alpha;
    return pen;
  };
  const fill = (token: string, left: number, top: number, width: number, height: number, alpha = 1): void => {
    dip(token, alpha).fillRect(left, top, width, height);
  };
  const write = (token: string, text: string, left: number, row: number): void => {
    dip(token, 1).fillText(text, left, (row + 0.53) * rowHeight);
  };
  /** A label that does not fit is cut off. */
  const bar = (token: string, range: Range, row: number, label = '', least = 1): void => {
    const [left, top] = [x(range.start), row * rowHeight + INSET];
    const length = Math.max(x(range.end) - left, least);
    const isWide = length > 3 * least;
    fill(token, left, top, length, rowHeight - 2 * INSET, isWide ? 0.25 : 1);
    if (isWide) fill(token, left, top, 1, rowHeight - 2 * INSET);
    if (length < LABELLED_FROM || !label) return;
    pen.save();
    pen.beginPath();
    pen.rect(left, top, length - INSET, rowHeight);
    pen.clip();
    write('text', label, Math.max(left, 0) + 2 * INSET, row);
    pen.restore();
    dipped = undefined;
  };
  const call = (token: string, span: Span, least?: number): void => {
    const { name, milliseconds } = span.entry;
    const isLabelled = (span.end - span.start) * scale >= LABELLED_FROM;
    const label = isLabelled ? `${shortName(name)}  ${milliseconds === undefined ? '' : lengthOf(span)}` : '';
    bar(token, span, rowOf(span), label, least);
  };

  const unit = view.end - view.start > 5e6 ? ([1e6, 's'] as const) : ([MICROSECONDS, 'ms'] as const);
  const axis = scaleLinear(
    [view.start, view.end].map((time) => (time - origin) / unit[0]),
    [0, width],
  );
  const format = axis.tickFormat(width / TICK_SPACING);
  for (const tick of axis.ticks(width / TICK_SPACING)) {
    fill('line', Math.round(axis(tick)), 0, 1, height);
    write('muted', `${format(tick)} ${unit[1]}`, axis(tick) + 2 * INSET, 0);
  }
  for (const top of [1, ...lanes.map(({ top }) => top)]) fill('line', 0, Math.round(top * rowHeight), width, 1);

  const timelines = scene.timelines.filter((timeline) => overlaps({ ...timeline, end: timeline.end + BUDGET }, view));
  const isRed = (span: Span): boolean => isTrouble(span.health) && !scene.isPending(span.entry);
  /** For each row, the time at which the next pixel begins. */
  const [drawn, red]: number[][] = [[], []];
  const nextPixel = ({ end }: Span): number => view.start + (Math.floor((end - view.start) * scale) + 1) / scale;
  for (const timeline of timelines)
    for (const rows of timeline.lanes.values())
      for (const spans of rows) {
        const row = rowOf(spans[0]);
        let at = firstUntil(spans, drawn[row] ?? view.start);
        for (; spans[at]?.start <= view.end; at = firstUntil(spans, drawn[row], at + 1)) {
          if (!isRed(spans[at])) call(`layer-${spans[at].entry.kind}`, spans[at]);
          drawn[row] = nextPixel(spans[at]);
        }
      }
  // What is broken goes on top, and is never too thin to see.
  for (const { troubles } of timelines)
    for (const span of troubles) {
      if (span.start > view.end || span.end < (red[rowOf(span)] ?? view.start) || !isRed(span)) continue;
      call('bad', span, 3);
      red[rowOf(span)] = nextPixel(span);
    }

  const touches = timelines.flatMap(({ touches }) => touches);
  for (const [index, touch] of touches.entries()) {
    const limit = touch.start + BUDGET;
    const isLate = touch.end >= limit;
    bar(isLate ? 'warn' : 'good', touch, 1);
    const room = x(touches[index + 1]?.start ?? Number.POSITIVE_INFINITY) - x(touch.start);
    const label = `${lengthOf(touch)} of ${BUDGET / MICROSECONDS} ms`;
    if (!overlaps({ start: touch.start, end: Math.max(limit, touch.end) }, view)) continue;
    if (room < Math.max(pen.measureText(label).width, x(limit) - x(touch.start))) continue;
    fill('muted', x(touch.start), 2 * rowHeight - INSET, x(limit) - x(touch.start), 1);
    fill('muted', x(limit), rowHeight + INSET, 1, rowHeight - 2 * INSET);
    write('text', label, Math.max(x(touch.start), 0) + 2 * INSET, 1);
  }

  if (selected && overlaps(selected, view)) {
    const left = x(selected.start);
    Object.assign(pen, { strokeStyle: colour('text'), lineWidth: 1.5, globalAlpha: 1 });
    pen.strokeRect(left - 1, rowOf(selected) * rowHeight + 1, Math.max(x(selected.end) - left, 1) + 2, rowHeight - 2);
  }
  if (measured) fill('accent', x(measured.start), 0, x(measured.end) - x(measured.start), height, 0.15);
}

/** The lane says the rest. */
const shortName = (name: string): string => name.replace(/^(IOCTL_BIOMETRIC_|(Sensor|Engine|Storage)Adapter)/, '');
