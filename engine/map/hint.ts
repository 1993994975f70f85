import { RejectDetail } from '../../winbio/reject-detail.ts';
import { moved, type Point } from '../pose.ts';
import { COVERING } from '../tuning.ts';
import type { Laid } from './layout.ts';
import { gridOf, isWithin, thinned } from './tiles.ts';

/** The places that are tried lie this share of the sensor apart, and up to this many steps away. */
const STEP = 1 / 4;
const STEPS = 10;

/**
 * The reject detail that leads from a touch towards new skin, as near the first touch as there is any: that is where
 * this person puts the finger unasked. Where a touch found no finger counts as seen, so nobody is sent there again.
 */
export function hintFrom({ tile, pose, back }: Laid, others: Laid[]): number {
  const first = others.reduce((a, b) => (a.touch < b.touch ? a : b));
  const [middleX, middleY] = moved(back, ...moved(first.pose, first.tile.width / 2, first.tile.height / 2));
  const [homeX, homeY] = [middleX - tile.width / 2, middleY - tile.height / 2];
  // The way there counts too, or the hints would send the finger back and forth across the map.
  const costOf = ([x, y]: Point): number => Math.hypot(x - homeX, y - homeY) + COVERING.travel * Math.hypot(x, y);

  const points = thinned(gridOf(tile));
  const isSeen = (point: Point): boolean =>
    others.some((other) => isWithin(other.tile, ...moved(other.back, ...point)));
  const isNew = ([right, down]: Point): boolean =>
    points.filter(([x, y]) => !isSeen(moved(pose, x + right, y + down))).length >= COVERING.aim * points.length;

  const steps = Array.from({ length: 2 * STEPS + 1 }, (_, i) => (i - STEPS) * STEP);
  const shifts = steps.flatMap((x) => steps.map((y): Point => [x * tile.width, y * tile.height]));
  const [right, down] = shifts.sort((a, b) => costOf(a) - costOf(b)).find(isNew) ?? [-homeX, -homeY];
  // For the sensor to see skin further right, the finger must go left.
  if (Math.abs(right) > Math.abs(down)) return right > 0 ? RejectDetail.TOO_RIGHT : RejectDetail.TOO_LEFT;
  return down > 0 ? RejectDetail.TOO_LOW : RejectDetail.TOO_HIGH;
}
