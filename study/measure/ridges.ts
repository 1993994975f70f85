import { blocksOf, cropped } from './plane.ts';
import { TILE } from './spots.ts';
import { quantile } from './statistics.ts';
import type { Survey } from './survey.ts';

/** Of the scale: what a quarter of a tile's pixels must depart by. */
const LEAST_HEIGHT = 0.012;
/** Among those, how often a neighbour lies on the same side. Noise gives a half. */
const LEAST_AGREEMENT = 0.72;
/** A print covers a tenth of a large sensor, and much of a small one, where a few clusters would reach a tenth. */
const leastTiles = (tiles: number): number => Math.max(2, 0.1 * tiles, Math.min(16, 0.4 * tiles));

/** Whether the detail of a picture is ridges, which unlike noise and bad pixels are several pixels wide, and everywhere. */
export function hasRidges({ detail: whole, rows, columns }: Survey, range: number): boolean {
  const [[top, bottom], [left, right]] = [rows.rim, columns.rim];
  const detail = cropped(whole, {
    x: left,
    y: top,
    width: whole.width - left - right,
    height: whole.height - top - bottom,
  });
  const tiles = blocksOf(detail, TILE);
  const ridged = tiles.filter((tile) => {
    const { width, values } = cropped(detail, tile);
    const strong = quantile(values.map(Math.abs), 0.75);
    if (strong < LEAST_HEIGHT * range) return false;
    let [agreeing, pairs] = [0, 0];
    for (let i = 0; i < values.length - width; i++) {
      if (Math.abs(values[i]) < strong || (i + 1) % width === 0) continue;
      pairs += 2;
      agreeing += Number(values[i] * values[i + 1] > 0) + Number(values[i] * values[i + width] > 0);
    }
    return agreeing > LEAST_AGREEMENT * pairs;
  });
  return ridged.length >= leastTiles(tiles.length);
}
