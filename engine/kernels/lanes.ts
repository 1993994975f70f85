// Four floats at a time, under names short enough that a formula can still be read.

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function dot(ax: v128, ay: v128, bx: v128, by: v128): v128 {
  return add(mul(ax, bx), mul(ay, by));
}

export function cross(ax: v128, ay: v128, bx: v128, by: v128): v128 {
  return sub(mul(ax, by), mul(ay, bx));
}

export function within(values: v128, limit: f32): v128 {
  return f32x4.pmin(f32x4.pmax(values, all(-limit)), all(limit));
}

/** The sums of four vectors, one in each lane. */
export function sums(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return add(v128.shuffle<f32>(ab, cd, 0, 1, 4, 5), v128.shuffle<f32>(ab, cd, 2, 3, 6, 7));
}

/** One signed byte of each lane, as floats. */
export function byteOf(lanes: v128, index: i32): v128 {
  return f32x4.convert_i32x4_s(i32x4.shr_s(i32x4.shl(lanes, 24 - 8 * index), 24));
}

/** atan2 as a part of a turn, to within a thousandth. */
export function turnsOf(x: v128, y: v128): v128 {
  const ax = f32x4.abs(x);
  const ay = f32x4.abs(y);
  const ratio = f32x4.div(f32x4.pmin(ax, ay), add(f32x4.pmax(ax, ay), all(1e-9)));
  let turns = mul(ratio, sub(all(0.1685), mul(ratio, all(0.0435))));
  turns = v128.bitselect(sub(all(0.25), turns), turns, f32x4.gt(ay, ax));
  turns = v128.bitselect(sub(all(0.5), turns), turns, f32x4.lt(x, all(0)));
  return v128.xor(turns, signOf(y));
}

/** The sign bits alone. An exclusive or with them negates. */
export function signOf(values: v128): v128 {
  return i32x4.shl(i32x4.shr_u(values, 31), 31);
}

/** The cosine of a part of a turn from -0.5 to 0.5, to within 0.02. */
export function cosTurns(turns: v128): v128 {
  const size = f32x4.abs(turns);
  return sub(all(1), mul(mul(size, size), sub(all(24), mul(size, all(32)))));
}

export function sinTurns(turns: v128): v128 {
  return mul(turns, sub(all(8), mul(f32x4.abs(turns), all(16))));
}

/** The same angle, from -0.5 to 0.5. */
export function wrapped(turns: v128): v128 {
  return sub(turns, f32x4.nearest(turns));
}
