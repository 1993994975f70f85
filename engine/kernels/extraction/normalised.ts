import { BACKGROUND_WIDTH, CONTRAST_FLOOR, CONTRAST_WIDTH } from '../tuning';
import { blurred, mixture, Plane, product } from './plane';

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
