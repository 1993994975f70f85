import { sumOfLanes, zeroed } from '../arithmetic';
import { add, mul } from '../lanes';

/** A grid of floats whose rows are whole vectors. It lives until the next extraction. */
@unmanaged
export class Plane {
  width: i32;
  height: i32;
  rowBytes: i32;
  bytes: i32;
  data: usize;

  constructor(width: i32, height: i32) {
    this.width = width;
    this.height = height;
    this.rowBytes = ((width + 3) & ~3) << 2;
    this.bytes = this.rowBytes * height;
    this.data = zeroed(this.bytes + 16);
  }

  blank(): Plane {
    return new Plane(this.width, this.height);
  }

  address(x: i32, y: i32): usize {
    return this.data + y * this.rowBytes + (x << 2);
  }

  at(x: i32, y: i32): f32 {
    return load<f32>(this.address(x, y));
  }

  set(x: i32, y: i32, value: f32): void {
    store<f32>(this.address(x, y), value);
  }

  /** Outside the grid, the nearest value inside. */
  near(x: i32, y: i32): f32 {
    return this.at(min(max(x, 0), this.width - 1), min(max(y, 0), this.height - 1));
  }

  vector(offset: i32): v128 {
    return v128.load(this.data + offset);
  }

  setVector(offset: i32, values: v128): void {
    v128.store(this.data + offset, values);
  }
}

const MAX_RADIUS = 32;
const TAPS = memory.data((MAX_RADIUS + 1) * 16, 16);

function gaussianTaps(width: f32): i32 {
  const radius = min(<i32>ceil(width * 2.4), MAX_RADIUS);
  let total: f32 = -1;
  for (let i = 0; i <= radius; i++) total += 2 * Mathf.exp(<f32>(-i * i) / (2 * width * width));
  for (let i = 0; i <= radius; i++) {
    v128.store(TAPS + (i << 4), f32x4.splat(Mathf.exp(<f32>(-i * i) / (2 * width * width)) / total));
  }
  return radius;
}

/** Blurs one row of a plane with those above and below it, two vectors at a time. */
function blurDown(source: Plane, y: i32, radius: i32, target: usize): void {
  const rowBytes = source.rowBytes;
  const roomAbove = y * rowBytes;
  const roomBelow = source.bytes - rowBytes - roomAbove;
  for (let centre = source.address(0, y), end = centre + rowBytes; centre < end; centre += 32, target += 32) {
    let left = mul(v128.load(centre), v128.load(TAPS));
    let right = mul(v128.load(centre, 16), v128.load(TAPS));
    for (let i = 1; i <= radius; i++) {
      const above = centre - min(i * rowBytes, roomAbove);
      const below = centre + min(i * rowBytes, roomBelow);
      const tap = v128.load(TAPS + (i << 4));
      left = add(left, mul(add(v128.load(above), v128.load(below)), tap));
      right = add(right, mul(add(v128.load(above, 16), v128.load(below, 16)), tap));
    }
    v128.store(target, left);
    v128.store(target, right, 16);
  }
}

/** What this writes past the row is overwritten by the next one, or falls in the plane's spare vector. */
function blurAcross(row: usize, rowBytes: i32, radius: i32, target: usize): void {
  for (let centre = row; centre < row + rowBytes; centre += 32, target += 32) {
    let left = mul(v128.load(centre), v128.load(TAPS));
    let right = mul(v128.load(centre, 16), v128.load(TAPS));
    for (let i = 4; i <= radius << 2; i += 4) {
      const tap = v128.load(TAPS + (i << 2));
      left = add(left, mul(add(v128.load(centre - i), v128.load(centre + i)), tap));
      right = add(right, mul(add(v128.load(centre - i, 16), v128.load(centre + i, 16)), tap));
    }
    v128.store(target, left);
    v128.store(target, right, 16);
  }
}

/** A Gaussian blur that repeats the edges. */
export function blurred(source: Plane, width: f32): Plane {
  const radius = gaussianTaps(width);
  const result = source.blank();
  const row = zeroed(source.rowBytes + MAX_RADIUS * 8 + 32) + MAX_RADIUS * 4;
  const last = row + ((source.width - 1) << 2);
  for (let y = 0; y < source.height; y++) {
    blurDown(source, y, radius, row);
    for (let i = 1; i <= radius + 3; i++) {
      if (i <= radius) store<f32>(row - (i << 2), load<f32>(row));
      store<f32>(last + (i << 2), load<f32>(last));
    }
    blurAcross(row, source.rowBytes, radius, result.address(0, y));
  }
  return result;
}

export function product(a: Plane, b: Plane): Plane {
  const result = a.blank();
  for (let i = 0; i < a.bytes; i += 16) result.setVector(i, f32x4.mul(a.vector(i), b.vector(i)));
  return result;
}

export function mixture(a: Plane, weightOfA: f32, b: Plane, weightOfB: f32): Plane {
  const result = a.blank();
  const first = f32x4.splat(weightOfA);
  const second = f32x4.splat(weightOfB);
  for (let i = 0; i < a.bytes; i += 16) {
    result.setVector(i, f32x4.add(f32x4.mul(a.vector(i), first), f32x4.mul(b.vector(i), second)));
  }
  return result;
}

/** The mean of a * b in each cell. */
export function cellProducts(a: Plane, b: Plane): Plane {
  const result = new Plane(a.width >> 2, a.height >> 2);
  for (let row = 0; row < result.height; row++) {
    for (let column = 0; column < result.width; column++) {
      let offset = (row << 2) * a.rowBytes + (column << 4);
      let sum = f32x4.splat(0);
      for (let i = 0; i < 4; i++, offset += a.rowBytes)
        sum = f32x4.add(sum, f32x4.mul(a.vector(offset), b.vector(offset)));
      result.set(column, row, sumOfLanes(sum) * 0.0625);
    }
  }
  return result;
}
