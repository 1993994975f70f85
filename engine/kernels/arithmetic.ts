export const PI: f32 = Mathf.PI;
/** Angles are kept in bytes, so that they wrap by themselves. */
export const STEPS_PER_RADIAN: f32 = 128 / PI;

const COSINES = memory.data(256 * 4);
for (let i = 0; i < 256; i++) store<f32>(COSINES + (i << 2), Mathf.cos(<f32>i / STEPS_PER_RADIAN));

export function cosSteps(angle: i32): f32 {
  return load<f32>(COSINES + ((angle & 255) << 2));
}

export function sinSteps(angle: i32): f32 {
  return cosSteps(angle - 64);
}

export function squared(value: f32): f32 {
  return value * value;
}

export function lengthOf(x: f32, y: f32): f32 {
  return sqrt(x * x + y * y);
}

/** atan2 to within 0.002 radians, at a fraction of the cost. */
export function angleOf(x: f32, y: f32): f32 {
  const ax = abs(x);
  const ay = abs(y);
  const ratio = lesser(ax, ay) / (greater(ax, ay) + 1e-20);
  let angle = ratio * (PI / 4 + (1 - ratio) * (0.2447 + 0.0663 * ratio));
  angle = select<f32>(PI / 2 - angle, angle, ay > ax);
  return copysign(select<f32>(PI - angle, angle, x < 0), y);
}

// WebAssembly's own minimum, maximum and conversion spend most of their time on NaN.
export function lesser(a: f32, b: f32): f32 {
  return f32x4.extract_lane(f32x4.pmin(f32x4.splat(a), f32x4.splat(b)), 0);
}

export function greater(a: f32, b: f32): f32 {
  return f32x4.extract_lane(f32x4.pmax(f32x4.splat(a), f32x4.splat(b)), 0);
}

export function clamp(value: f32, low: f32, high: f32): f32 {
  return lesser(greater(value, low), high);
}

/** Adding 1.5 * 2^23 leaves the nearest whole number in the mantissa. */
export function rounded(value: f32): i32 {
  return reinterpret<i32>(value + 12582912) - 0x4b400000;
}

export function roundedLanes(values: v128): v128 {
  return i32x4.sub(f32x4.add(values, f32x4.splat(12582912)), i32x4.splat(0x4b400000));
}

export function sumOfLanes(values: v128): f32 {
  const pairs = f32x4.add(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

export function sumOfIntegerLanes(values: v128): i32 {
  const pairs = i32x4.add(values, v128.shuffle<i32>(values, values, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

export function maxOfIntegerLanes(values: v128): i32 {
  const pairs = i32x4.max_s(values, v128.shuffle<i32>(values, values, 2, 3, 0, 1));
  return max(i32x4.extract_lane(pairs, 0), i32x4.extract_lane(pairs, 1));
}

export function zeroed(bytes: i32): usize {
  const start = heap.alloc(bytes);
  memory.fill(start, 0, bytes);
  return start;
}
