import { RejectDetail } from '../winbio/reject-detail.ts';
import { CELL, cellsOf, type Placement, type Print, shapeOf } from './print.ts';
import { JUDGEMENT } from './tuning.ts';

interface Size {
  width: number;
  height: number;
}

/** The readable part of a sample: its area and clarity, and the ellipse of its moments, all in cells. */
interface Patch {
  area: number;
  clarity: number;
  x: number;
  y: number;
  xx: number;
  xy: number;
  yy: number;
}

function patchOf(print: Print): Patch {
  const { columns } = shapeOf(print);
  let [area, weights, quality, x, y, xx, xy, yy] = [0, 1e-9, 0, 0, 0, 0, 0, 0];
  cellsOf(print).forEach((cell, index) => {
    weights += cell.quality;
    quality += cell.quality ** 2;
    if (cell.quality < JUDGEMENT.readable) return;
    const column = (index % columns) + 0.5;
    const row = Math.floor(index / columns) + 0.5;
    area++;
    x += column;
    y += row;
    xx += column * column;
    xy += column * row;
    yy += row * row;
  });
  const n = Math.max(1, area);
  [x, y] = [x / n, y / n];
  return { area, clarity: quality / weights, x, y, xx: xx / n - x * x, xy: xy / n - x * y, yy: yy / n - y * y };
}

/** The patch's position is measured from the sensor's centre here. */
function rejectDetailOf({ area, clarity, x, y, xx, xy, yy }: Patch, sensor: Size): number {
  if (area < JUDGEMENT.leastArea || clarity < JUDGEMENT.leastClarity) return RejectDetail.POOR_QUALITY;
  if (sensor.height < JUDGEMENT.leastHeight) return RejectDetail.TOO_SHORT;
  const shown = area / Math.min(JUDGEMENT.ampleArea, JUDGEMENT.ampleShare * sensor.width * sensor.height);
  if (shown >= 1) return 0;

  // Ridges that are missing from a murky sample were more likely unreadable than off the sensor.
  const scant = shown < JUDGEMENT.scant;
  if (clarity < JUDGEMENT.murky) return scant ? RejectDetail.POOR_QUALITY : 0;
  const [right, down] = [x / sensor.width, y / sensor.height];
  if (Math.max(Math.abs(right), Math.abs(down)) > JUDGEMENT.offCentre) {
    if (Math.abs(right) > Math.abs(down)) return right > 0 ? RejectDetail.TOO_RIGHT : RejectDetail.TOO_LEFT;
    return down > 0 ? RejectDetail.TOO_LOW : RejectDetail.TOO_HIGH;
  }
  if (Math.abs(xy) > JUDGEMENT.slant * Math.sqrt(xx * yy)) return RejectDetail.TOO_SKEWED;
  if (xx > JUDGEMENT.flatness ** 2 * yy && Math.sqrt(12 * yy) < JUDGEMENT.ampleShare * sensor.height) {
    return RejectDetail.TOO_SHORT;
  }
  return scant ? RejectDetail.POOR_QUALITY : 0;
}

export function judge(print: Print, placement: Placement, image: Size): { quality: number; rejectDetail: number } {
  const patch = patchOf(print);
  const cell = CELL * placement.step;
  const x = patch.x + (placement.left - image.width / 2) / cell;
  const y = patch.y + (placement.top - image.height / 2) / cell;
  const clearness = (patch.clarity - JUDGEMENT.noiseClarity) / (JUDGEMENT.fullClarity - JUDGEMENT.noiseClarity);
  return {
    quality: Math.round(100 * Math.max(0, Math.min(1, clearness)) * (1 - Math.exp(-patch.area / JUDGEMENT.fullArea))),
    rejectDetail: rejectDetailOf({ ...patch, x, y }, { width: image.width / cell, height: image.height / cell }),
  };
}
