import { PERIOD_WIDTH } from '../tuning';
import { Flow } from './flow';
import { Filterable, kernelOf, PERIODS, PROBES } from './gabor';
import { blurred, Plane } from './plane';

/** The ridge period of each cell, as a place in the filter bank: where the response across the ridges peaks. */
export function periodsOf(image: Filterable, flow: Flow, contrast: Plane): Plane {
  const sums = contrast.blank();
  const weights = contrast.blank();
  let sum: f32 = 0;
  let weight: f32 = 1e-9;
  for (let row = 0; row < contrast.height; row++) {
    for (let column = row & 1; column < contrast.width; column += 2) {
      if (contrast.at(column, row) === 0) continue;
      const direction = flow.direction(column, row);
      let moment: f32 = 0;
      let mass: f32 = 0;
      for (let period = 0; period < PERIODS; period++) {
        const energy = image.energy(column * 4 + 2, row * 4 + 2, kernelOf(PROBES, direction, period));
        moment += energy * energy * energy * <f32>period;
        mass += energy * energy * energy;
      }
      const trust = sqrt(mass);
      sums.set(column, row, (trust * moment) / (mass + 1e-12));
      weights.set(column, row, trust);
      sum += sums.at(column, row);
      weight += trust;
    }
  }
  const result = blurred(sums, PERIOD_WIDTH);
  const support = blurred(weights, PERIOD_WIDTH);
  // Where the ridges say little, the mean of the whole image takes over.
  const prior: f32 = 0.03;
  for (let row = 0; row < contrast.height; row++) {
    for (let column = 0; column < contrast.width; column++) {
      result.set(column, row, (result.at(column, row) + (prior * sum) / weight) / (support.at(column, row) + prior));
    }
  }
  return result;
}
