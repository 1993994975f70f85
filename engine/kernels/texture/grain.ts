import { roundedLanes } from '../arithmetic';
import { Flow, pixelSlopes } from '../extraction/flow';
import { blurred, mixture, Plane, product } from '../extraction/plane';
import { add, all, dot, mul, signOf, sub } from '../lanes';
import { removeLineNoise } from './line-noise';
import { COARSE_SHARE, COARSE_WIDTH, FLOW_WIDTH, GRAIN_FLOOR, GRAIN_WIDTH, RIDGE_STRIDE } from './tuning';

/** The plane's values at four points, and 0 outside it. */
export function sampled(plane: Plane, x: v128, y: v128): v128 {
  const columns = roundedLanes(sub(x, all(0.4999)));
  const rows = roundedLanes(sub(y, all(0.4999)));
  const inside = v128.and(
    i32x4.lt_u(columns, i32x4.splat(plane.width - 1)),
    i32x4.lt_u(rows, i32x4.splat(plane.height - 1)),
  );
  const offsets = v128.and(i32x4.add(i32x4.mul(rows, i32x4.splat(plane.rowBytes)), i32x4.shl(columns, 2)), inside);
  const right = sub(x, f32x4.convert_i32x4_s(columns));
  const upper = between(plane.data, offsets, right);
  const lower = between(plane.data + plane.rowBytes, offsets, right);
  return v128.and(add(upper, mul(sub(lower, upper), sub(y, f32x4.convert_i32x4_s(rows)))), inside);
}

function between(data: usize, offsets: v128, right: v128): v128 {
  const first = v128.load64_lane(
    data + i32x4.extract_lane(offsets, 1),
    v128.load64_zero(data + i32x4.extract_lane(offsets, 0)),
    1,
  );
  const second = v128.load64_lane(
    data + i32x4.extract_lane(offsets, 3),
    v128.load64_zero(data + i32x4.extract_lane(offsets, 2)),
    1,
  );
  const left = v128.shuffle<f32>(first, second, 0, 2, 4, 6);
  return add(left, mul(sub(v128.shuffle<f32>(first, second, 1, 3, 5, 7), left), right));
}

/** The direction along the ridges at each pixel, as a unit vector. */
export function directionsOf(relief: Plane): Flow {
  const dx = relief.blank();
  const dy = relief.blank();
  pixelSlopes(relief, dx, dy);
  const flow = new Flow(mixture(product(dy, dy), 0.5, product(dx, dx), -0.5), product(dx, dy)).blurred(FLOW_WIDTH);
  for (let i = 0; i < relief.bytes; i += 16) {
    const cos = flow.cos.vector(i);
    const sin = flow.sin.vector(i);
    const half = f32x4.div(mul(cos, all(0.4999)), add(f32x4.sqrt(dot(cos, sin, cos, sin)), all(1e-9)));
    flow.cos.setVector(i, f32x4.sqrt(add(all(0.5), half)));
    flow.sin.setVector(i, v128.xor(f32x4.sqrt(sub(all(0.5), half)), signOf(f32x4.neg(sin))));
  }
  return flow;
}

/** The mean of each pixel and the two that lie a stride away along the flow. It stands in for one outside the finger. */
function smoothedAlong(source: Plane, along: Flow, stride: f32): Plane {
  const result = source.blank();
  for (let row = 0, i = 0; row < source.height; row++) {
    for (let column = 0; column < source.width; column += 4, i += 16) {
      const x = add(all(<f32>column), f32x4(0, 1, 2, 3));
      const y = all(<f32>row);
      const dx = mul(along.cos.vector(i), all(stride));
      const dy = mul(along.sin.vector(i), all(stride));
      const centre = source.vector(i);
      const ahead = sampled(source, add(x, dx), add(y, dy));
      const behind = sampled(source, sub(x, dx), sub(y, dy));
      const sum = add(centre, add(orElse(ahead, centre), orElse(behind, centre)));
      result.setVector(i, v128.and(mul(sum, all(1.0 / 3)), f32x4.ne(centre, all(0))));
    }
  }
  return result;
}

function orElse(values: v128, fallback: v128): v128 {
  return v128.bitselect(values, fallback, f32x4.ne(values, all(0)));
}

/** The relief, smoothed along the flow. Any finger with the same flow has much the same. */
export function ridgesOf(relief: Plane, along: Flow): Plane {
  return smoothedAlong(smoothedAlong(relief, along, RIDGE_STRIDE), along, 3 * RIDGE_STRIDE);
}

/** What the ridges leave unexplained, at an even contrast: their changes of width, their edges and their pores. */
export function grainOf(relief: Plane, ridges: Plane): Plane {
  // Smoothing weakens the ridges, and what it took must not pass for grain.
  const shared = blurred(product(relief, ridges), GRAIN_WIDTH);
  const ridgePower = blurred(product(ridges, ridges), GRAIN_WIDTH);
  let grain = relief.blank();
  for (let i = 0; i < grain.bytes; i += 16) {
    const gain = f32x4.div(add(shared.vector(i), all(0.01)), add(ridgePower.vector(i), all(0.01)));
    grain.setVector(i, sub(relief.vector(i), mul(gain, ridges.vector(i))));
  }
  const mask = relief.blank();
  for (let i = 0; i < mask.bytes; i += 16) mask.setVector(i, v128.and(all(1), f32x4.ne(relief.vector(i), all(0))));
  removeLineNoise(grain, mask, 8);
  grain = product(mixture(grain, 1, blurred(grain, COARSE_WIDTH), -COARSE_SHARE), mask);
  const power = blurred(product(grain, grain), GRAIN_WIDTH);
  for (let i = 0; i < grain.bytes; i += 16)
    grain.setVector(i, f32x4.div(grain.vector(i), f32x4.sqrt(add(power.vector(i), all(GRAIN_FLOOR)))));
  return grain;
}
