import { sumOfLanes, zeroed } from '../arithmetic';
import { Plane } from '../extraction/plane';
import { add, all, mul, sub } from '../lanes';

function subtract(plane: Plane, weights: Plane, offset: i32, amounts: v128): void {
  plane.setVector(offset, sub(plane.vector(offset), v128.and(amounts, f32x4.ne(weights.vector(offset), all(0)))));
}

/**
 * A sensor reads out by lines, and each has an offset of its own. This takes each row's and then each column's weighted
 * mean out of the pixels that have a weight. `doubt` is the weight of the guess that there is no offset.
 */
export function removeLineNoise(plane: Plane, weights: Plane, doubt: f32): void {
  const rowBytes = plane.rowBytes;
  const columnSums = zeroed(rowBytes);
  const columnWeights = zeroed(rowBytes);
  for (let row = 0; row < plane.bytes; row += rowBytes) {
    let sum = all(0);
    let total = all(0);
    for (let i = row; i < row + rowBytes; i += 16) {
      sum = add(sum, mul(plane.vector(i), weights.vector(i)));
      total = add(total, weights.vector(i));
    }
    const mean = all(sumOfLanes(sum) / (sumOfLanes(total) + doubt));
    for (let x = 0; x < rowBytes; x += 16) {
      subtract(plane, weights, row + x, mean);
      v128.store(columnSums + x, add(v128.load(columnSums + x), mul(plane.vector(row + x), weights.vector(row + x))));
      v128.store(columnWeights + x, add(v128.load(columnWeights + x), weights.vector(row + x)));
    }
  }
  for (let x = 0; x < rowBytes; x += 16) {
    const means = f32x4.div(v128.load(columnSums + x), add(v128.load(columnWeights + x), all(doubt)));
    for (let i = x; i < plane.bytes; i += rowBytes) subtract(plane, weights, i, means);
  }
}
