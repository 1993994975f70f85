import { BACKGROUND_WIDTH, CONTRAST_FLOOR, CONTRAST_WIDTH, MIN_RELATIVE_CONTRAST } from '../tuning';
import { blurred, cellProducts, mixture, Plane, product } from './plane';

export function withoutBackground(image: Plane): Plane {
  return mixture(image, 1, blurred(image, BACKGROUND_WIDTH), -1);
}

/** Faint and strong ridges alike, with a deviation of 1. */
export function normalised(detail: Plane): Plane {
  const result = blurred(product(detail, detail), CONTRAST_WIDTH);
  const floor = f32x4.splat(CONTRAST_FLOOR * CONTRAST_FLOOR);
  for (let i = 0; i < result.bytes; i += 16) {
    result.setVector(i, f32x4.div(detail.vector(i), f32x4.sqrt(f32x4.add(result.vector(i), floor))));
  }
  return result;
}

/** 1 for the cells that have contrast enough to be worth filtering, otherwise 0. */
export function contrasted(detail: Plane): Plane {
  const cells = blurred(cellProducts(detail, detail), 0.7);
  // Weighting by contrast makes this the finger's contrast, however much background there is.
  let sum: f32 = 0;
  let weights: f32 = 1e-6;
  for (let row = 0; row < cells.height; row++) {
    for (let column = 0; column < cells.width; column++) {
      sum += cells.at(column, row);
      weights += sqrt(cells.at(column, row));
    }
  }
  const least = max(CONTRAST_FLOOR, (MIN_RELATIVE_CONTRAST * sum) / weights);
  for (let row = 0; row < cells.height; row++) {
    for (let column = 0; column < cells.width; column++)
      cells.set(column, row, cells.at(column, row) > least * least ? 1 : 0);
  }
  return cells;
}
