// How a plane is shown. The report and the window both draw it so.
import type { GreyImage } from '../../winbio/bir.ts';
import type { Plane } from './plane.ts';
import type { Measured } from './result.ts';
import { quantile } from './statistics.ts';

const SAMPLED = 5003;

/** The values to draw as black and as white, so that a flat's pattern shows and a dead pixel does not hide it. */
export function stretchOf({ values }: Plane): [black: number, white: number] {
  const count = Math.min(values.length, SAMPLED);
  const some = Float32Array.from({ length: count }, (_, i) => values[Math.floor((i * values.length) / count)]);
  const [low, high] = [quantile(some, 0.02), quantile(some, 0.98)];
  const margin = high - low;
  if (margin === 0) return [low - 1, high + 1];
  return [Math.max(low - margin, quantile(some, 0)), Math.min(high + margin, quantile(some, 1))];
}

export function shaded({ width, height, values }: Plane, [black, white]: [number, number]): GreyImage {
  const pixels = new Uint8ClampedArray(values.length);
  for (let i = 0; i < pixels.length; i++) pixels[i] = (255 * (values[i] - black)) / (white - black);
  return { width, height, pixels: new Uint8Array(pixels.buffer) };
}

const MOST_MARKS = 2000;

/** An SVG path that rings each bad pixel, boxes each bad line and the edge. A pixel is `scale` wide, and a ring at least `least`. */
export function outlines(measured: Measured, scale: number, least: number): string {
  const { width, height, badPixels = [], badRows = [], badColumns = [], edge } = measured;
  const at = (...values: number[]): string => values.map((value) => Number((value * scale).toFixed(2))).join(' ');
  const box = (x: number, y: number, wide: number, high: number): string => {
    const margin = Math.max(0, least / scale - 1) / 2;
    return `M${at(x - margin, y - margin)}h${at(wide + 2 * margin)}v${at(high + 2 * margin)}h${at(-wide - 2 * margin)}z`;
  };
  const beside = ([x, y]: number[], by: number): string =>
    edge?.direction === 'level' ? at(x, y + by) : at(x + by, y);
  return [
    ...badPixels.slice(0, MOST_MARKS).map(([x, y]) => box(x, y, 1, 1)),
    ...badRows.map((y) => box(0, y, width, 1)),
    ...badColumns.map((x) => box(x, 0, 1, height)),
    edge
      ? `M${beside(edge.from, -edge.reach)}L${beside(edge.from, edge.reach)} ${beside(edge.to, edge.reach)} ${beside(edge.to, -edge.reach)}z`
      : '',
  ].join('');
}
