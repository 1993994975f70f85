import { sumOfLanes } from '../arithmetic';
import { Plane } from '../extraction/plane';
import { add, all, mul, sub } from '../lanes';

function bendAt(plane: Plane, offset: i32): v128 {
  return sub(add(plane.vector(offset - 4), plane.vector(offset + 4)), mul(all(2), plane.vector(offset)));
}

/** The variance of white noise on the finger, by Immerkaer's method: skin has no detail as fine as a chessboard of pixels. */
export function pixelNoiseOf(grey: Plane, mask: Plane): f32 {
  const down = grey.rowBytes;
  let sum = all(0);
  let count = all(1e-6);
  for (let row = down; row < grey.bytes - down; row += down) {
    for (let i = row + 4; i < row + down - 16; i += 16) {
      const bend = sub(add(bendAt(grey, i - down), bendAt(grey, i + down)), mul(all(2), bendAt(grey, i)));
      sum = add(sum, mul(f32x4.abs(bend), mask.vector(i)));
      count = add(count, mask.vector(i));
    }
  }
  // For normal noise the mean of these is 6 deviations times the root of 2 / pi.
  const deviation: f32 = (0.209 * sumOfLanes(sum)) / sumOfLanes(count);
  return deviation * deviation;
}
