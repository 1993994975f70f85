import { greater, squared, sumOfLanes } from '../arithmetic';
import { Flow } from '../extraction/flow';
import { Plane } from '../extraction/plane';
import { add, all, cross, dot, mul } from '../lanes';
import { sampled } from './grain';
import { LAG_STRIDE, LAGS_ACROSS, LAGS_ALONG } from './tuning';

/** About this many vectors are read for each lag. */
const VECTORS = 400;

/** The grain's correlation with itself at a lag in the ridges' frame. */
function echoOf(grain: Plane, flow: Flow, along: f32, across: f32): f32 {
  const stride = ((grain.bytes / (VECTORS << 4)) | 1) << 4;
  let sum = all(0);
  let power = all(1e-6);
  for (let i = 0; i < grain.bytes; i += stride) {
    const x = add(all(<f32>((i % grain.rowBytes) >> 2)), f32x4(0, 1, 2, 3));
    const y = all(<f32>(i / grain.rowBytes));
    const cos = flow.cos.vector(i);
    const sin = flow.sin.vector(i);
    const dx = cross(all(along), all(across), sin, cos);
    const dy = dot(all(along), all(across), sin, cos);
    const other = sampled(grain, add(x, dx), add(y, dy));
    const own = v128.and(grain.vector(i), f32x4.ne(other, all(0)));
    sum = add(sum, mul(own, other));
    power = add(power, dot(own, other, own, other));
  }
  return (2 * sumOfLanes(sum)) / sumOfLanes(power);
}

/**
 * The root of how many independent values a pixel of the grain holds. Ridges that are broken into even beads have few,
 * as one bead foretells the next, and so agree with other such ridges by chance.
 */
export function finenessOf(grain: Plane, flow: Flow): f32 {
  let pixels: f32 = 0;
  for (let along = 0; along < LAGS_ALONG; along++) {
    for (let across = 0; across < LAGS_ACROSS; across++) {
      const echo = echoOf(grain, flow, <f32>along * LAG_STRIDE, <f32>across * LAG_STRIDE);
      // A lag stands for its mirror images too.
      pixels += squared(echo * LAG_STRIDE) * (along ? 2 : 1) * (across ? 2 : 1);
    }
  }
  return 1 / sqrt(greater(1, pixels));
}
