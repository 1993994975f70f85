import { sumOfLanes } from '../arithmetic';
import { Plane } from '../extraction/plane';
import { add, all, mul, sub } from '../lanes';

function subtract(plane: Plane, weights: Plane, offset: i32, amounts: v128): void {
  plane.setVector(offset, sub(plane.vector(offset), v128.and(amounts, f32x4.ne(weights.vector(offset), all(0)))));
}

/** Takes the weighted mean of every `step`th row, from `first` on, out of those rows. */
function levelRows(plane: Plane, weights: Plane, doubt: f32, first: i32, step: i32): void {
  const rowBytes = plane.rowBytes;
  let sum = all(0);
  let total = all(0);
  for (let row = first * rowBytes; row < plane.bytes; row += step * rowBytes) {
    for (let i = row; i < row + rowBytes; i += 16) {
      sum = add(sum, mul(plane.vector(i), weights.vector(i)));
      total = add(total, weights.vector(i));
    }
  }
  const mean = all(sumOfLanes(sum) / (sumOfLanes(total) + doubt));
  for (let row = first * rowBytes; row < plane.bytes; row += step * rowBytes)
    for (let i = row; i < row + rowBytes; i += 16) subtract(plane, weights, i, mean);
}

const BANK = 8;

/** Where rows are read in banks of 2, 4 or 8, their offsets repeat. Taken together they show even under strong ridges. */
export function removeBankNoise(plane: Plane, weights: Plane, doubt: f32): void {
  for (let row = 0; row < BANK; row++) levelRows(plane, weights, doubt, row, BANK);
}

/**
 * A sensor reads out by lines, and each has an offset of its own. This takes each row's and then each column's weighted
 * mean out of the pixels that have a weight. `doubt` is the weight of the guess that there is no offset.
 */
export function removeLineNoise(plane: Plane, weights: Plane, doubt: f32): void {
  for (let row = 0; row < plane.height; row++) levelRows(plane, weights, doubt, row, plane.height);
  for (let x = 0; x < plane.rowBytes; x += 16) {
    let sum = all(0);
    let total = all(doubt);
    for (let i = x; i < plane.bytes; i += plane.rowBytes) {
      sum = add(sum, mul(plane.vector(i), weights.vector(i)));
      total = add(total, weights.vector(i));
    }
    for (let i = x; i < plane.bytes; i += plane.rowBytes) subtract(plane, weights, i, f32x4.div(sum, total));
  }
}
