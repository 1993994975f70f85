// Draws the lanes. Calls that share a pixel are drawn once, so a frame costs little however many are in view.
import { scaleLinear } from 'd3-scale';
import type { TraceEntry } from '../../unit/protocol/trace-entry.ts';
import { isTrouble } from '../../unit/trace/health.ts';
import { MICROSECONDS, type Span } from '../../unit/trace/timeline.ts';
import { duration } from '../ui/words.ts';
import { Brush, INSET, LABELLED_FROM, THIN } from './brush.ts';
import { BUDGET, firstUntil, type Lane, overlaps, type Range, rowCount, rowFinder, type Stretch } from './lanes.ts';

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

const TICK_SPACING = 110;
const TOUCH_ROW = 1;

export const lengthOf = ({ start, end }: Range): string => duration((end - start) / MICROSECONDS);

export function paint(canvas: HTMLCanvasElement, whole: Scene): void {
  const { lanes, view, selected, measured } = whole;
  const inView = whole.timelines.filter(({ start, end }) => start <= view.end && end >= view.start);
  const scene = { ...whole, timelines: inView.sort((a, b) => a.start - b.start) };
  const brush = new Brush(canvas, view, rowCount(lanes));
  paintGrid(brush, scene);
  for (const lane of lanes) paintLane(brush, scene, lane);
  paintTroubles(brush, scene);
  paintTouches(brush, scene);
  if (selected && overlaps(selected, view)) brush.outline('text', selected, rowFinder(lanes)(selected));
  if (!measured) return;
  const [left, right] = [brush.x(measured.start), brush.x(measured.end)];
  brush.fill('accent', left, 0, right - left, canvas.clientHeight, 0.15);
}

function paintGrid(brush: Brush, { view, origin, lanes }: Scene): void {
  const { width, rowHeight } = brush;
  const [unit, symbol] = view.end - view.start > 5e6 ? [1e6, 's'] : [MICROSECONDS, 'ms'];
  const axis = scaleLinear([(view.start - origin) / unit, (view.end - origin) / unit], [0, width]);
  const format = axis.tickFormat(width / TICK_SPACING);
  for (const tick of axis.ticks(width / TICK_SPACING)) {
    brush.fill('line', Math.round(axis(tick)), 0, 1, rowCount(lanes) * rowHeight);
    brush.write('muted', `${format(tick)} ${symbol}`, axis(tick), 0);
  }
  for (const top of [TOUCH_ROW, ...lanes.map(({ top }) => top)])
    brush.fill('line', 0, Math.round(top * rowHeight), width, 1);
}

const isRed = ({ health, entry }: Span, { isPending }: Scene): boolean => isTrouble(health) && !isPending(entry);

function paintCall(brush: Brush, colour: string, span: Span, row: number, least?: number): void {
  brush.bar(colour, span, row, least);
  const [left, right] = [brush.x(span.start), brush.x(span.end)];
  if (right - left < LABELLED_FROM) return;
  // The lane says the rest.
  const name = span.entry.name.replace(/^(IOCTL_BIOMETRIC_|(Sensor|Engine|Storage)Adapter)/, '');
  brush.write('text', span.health === 'unreturned' ? name : `${name}  ${lengthOf(span)}`, left, row, right);
}

function paintLane(brush: Brush, scene: Scene, { layer, top, rows }: Lane): void {
  const { view, timelines } = scene;
  const colour = `layer-${layer}`;
  /** For each row, the time up to which it is drawn. */
  const drawn = Array<number>(rows).fill(view.start);
  /** For each row, the edges of its blocks: thin calls in neighbouring pixels are one. */
  const blocks = drawn.map((): number[] => []);
  for (const timeline of timelines)
    for (const spans of timeline.lanes.get(layer) ?? []) {
      const row = Math.min(spans[0].row, rows - 1);
      let at = timeline.end < drawn[row] ? spans.length : firstUntil(spans, drawn[row]);
      for (; at < spans.length && spans[at].start <= view.end; at = firstUntil(spans, drawn[row], at + 1)) {
        const [span, edges] = [spans[at], blocks[row]];
        drawn[row] = brush.pixelAfter(span.end);
        if (isRed(span, scene)) continue;
        const [left, right] = [Math.floor(brush.x(span.start)), Math.floor(brush.x(span.end)) + 1];
        if (right - left > THIN) paintCall(brush, colour, span, top + row);
        else if (left <= edges[edges.length - 1]) edges[edges.length - 1] = right;
        else edges.push(left, right);
      }
    }
  for (const [row, edges] of blocks.entries())
    for (let at = 0; at < edges.length; at += 2) brush.block(colour, edges[at], edges[at + 1] - edges[at], top + row);
}

/** What is broken goes on top, and is never too thin to see. */
function paintTroubles(brush: Brush, scene: Scene): void {
  const { view, timelines, lanes } = scene;
  const rowOf = rowFinder(lanes);
  const drawn: number[] = [];
  for (const { troubles } of timelines)
    for (const span of troubles) {
      const row = rowOf(span);
      if (span.start > view.end || span.end < (drawn[row] ?? view.start) || !isRed(span, scene)) continue;
      paintCall(brush, 'bad', span, row, THIN);
      drawn[row] = brush.pixelAfter(span.end);
    }
}

/** Where the next touch leaves room, each has its time, and a mark where Windows Hello's limit is. */
function paintTouches(brush: Brush, { view, timelines }: Scene): void {
  const touches = timelines.flatMap(({ touches }) => touches);
  let drawn = view.start;
  for (const [index, touch] of touches.entries()) {
    const limit = touch.start + BUDGET;
    const isLate = touch.end >= limit;
    if (isLate || touch.end >= drawn) brush.bar(isLate ? 'warn' : 'good', touch, TOUCH_ROW);
    drawn = Math.max(drawn, brush.pixelAfter(touch.end));
    const left = brush.x(touch.start);
    const room = brush.x(touches[index + 1]?.start ?? Number.POSITIVE_INFINITY) - left;
    if (room < LABELLED_FROM || touch.end < view.start) continue;
    const label = `${lengthOf(touch)} of ${BUDGET / MICROSECONDS} ms`;
    if (room > brush.widthOf(label) + 2 * INSET) brush.write('text', label, left, TOUCH_ROW);
    const right = brush.x(limit);
    if (right - left > room) continue;
    brush.fill('muted', left, (TOUCH_ROW + 1) * brush.rowHeight - INSET, right - left, 1);
    brush.block('muted', right, 1, TOUCH_ROW);
  }
}
