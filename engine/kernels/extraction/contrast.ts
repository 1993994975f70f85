import { clamp } from '../arithmetic';
import { CONTRAST_FLOOR, EDGE_RATIO, EDGE_WIDTH, FULL_CONTRAST, LEAST_CONTRAST } from '../tuning';
import { gradientFlow } from './flow';
import { blurred, cellProducts, Plane } from './plane';

/** Weighting the cells by their contrast gives that of the finger, however much background there is. */
export function fingerContrast(power: Plane): f32 {
  let sum: f32 = 0;
  let weights: f32 = 1e-6;
  for (let row = 0; row < power.height; row++) {
    for (let column = 0; column < power.width; column++) {
      sum += power.at(column, row);
      weights += sqrt(power.at(column, row));
    }
  }
  return sum / weights;
}

/**
 * From 0 to 1 for each cell: how far its detail can be the finger's. A latent print on the glass is too faint, and
 * at an edge the background itself steps, which it does not under ridges.
 */
export function contrastOf(grey: Plane, detail: Plane): Plane {
  const power = blurred(cellProducts(detail, detail), 0.7);
  const slopes = gradientFlow(blurred(grey, EDGE_WIDTH)).blurred(0.7);
  const finger = fingerContrast(power);
  const result = power.blank();
  for (let row = 0; row < power.height; row++) {
    for (let column = 0; column < power.width; column++) {
      const contrast = sqrt(power.at(column, row));
      if (contrast <= max(CONTRAST_FLOOR, LEAST_CONTRAST * finger)) continue;
      const edge = sqrt(slopes.strength(column, row)) / (EDGE_RATIO * contrast);
      result.set(column, row, clamp(contrast / (FULL_CONTRAST * finger), 0, 1) * clamp(2 - edge, 0.05, 1));
    }
  }
  return result;
}
