import { clamp } from '../arithmetic';
import { CLEAN_FIT, NOISE_FIT } from '../tuning';
import { blurred, cellProducts, Plane } from './plane';

/** An unreadable patch keeps a little quality, so that an alignment can still cross it. */
const LEAST: f32 = 0.02;

/** From 0 to 1 for each cell: how well the rebuilt ridges fit the image. */
export function qualityOf(image: Plane, ridges: Plane, contrast: Plane): Plane {
  const result = blurred(cellProducts(image, ridges), 1);
  const imagePower = blurred(cellProducts(image, image), 1);
  const ridgePower = blurred(cellProducts(ridges, ridges), 1);
  for (let row = 0; row < result.height; row++) {
    for (let column = 0; column < result.width; column++) {
      const power = (imagePower.at(column, row) + 0.05) * (ridgePower.at(column, row) + 0.03);
      const fit = result.at(column, row) / sqrt(power);
      result.set(column, row, contrast.at(column, row) * clamp((fit - NOISE_FIT) / (CLEAN_FIT - NOISE_FIT), LEAST, 1));
    }
  }
  return result;
}
