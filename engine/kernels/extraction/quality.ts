import { clamp } from '../arithmetic';
import { CLEAN_FIT, MASK_LEVEL, NOISE_FIT, QUALITY_WIDTH } from '../tuning';
import { blurred, cellProducts, Plane } from './plane';

/** From 0 to 1 for each cell: how well the rebuilt ridges fit the image. */
export function qualityOf(image: Plane, ridges: Plane): Plane {
  const result = blurred(cellProducts(image, ridges), QUALITY_WIDTH);
  const imagePower = blurred(cellProducts(image, image), QUALITY_WIDTH);
  const ridgePower = blurred(cellProducts(ridges, ridges), QUALITY_WIDTH);
  for (let row = 0; row < result.height; row++) {
    for (let column = 0; column < result.width; column++) {
      const fit =
        result.at(column, row) / sqrt((imagePower.at(column, row) + 0.05) * (ridgePower.at(column, row) + 0.03));
      result.set(column, row, clamp((fit - NOISE_FIT) / (CLEAN_FIT - NOISE_FIT), 0, 1));
    }
  }
  return result;
}

/** Clears the quality of cells outside the finger: those without contrast, and those with few good ones around. */
export function maskOut(quality: Plane, active: Plane): void {
  const around = blurred(quality, 2);
  for (let row = 0; row < quality.height; row++) {
    for (let column = 0; column < quality.width; column++) {
      if (active.at(column, row) == 0 || around.at(column, row) < MASK_LEVEL) quality.set(column, row, 0);
    }
  }
}
