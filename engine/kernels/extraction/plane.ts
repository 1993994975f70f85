import { sumOfLanes, zeroed } from '../arithmetic';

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

/** A Gaussian blur that repeats the edges. */
export function blurred(source: Plane, width: f32): Plane {
  const radius = gaussianTaps(width);
  const result = source.blank();
  const rowBytes = source.rowBytes;
  const row = heap.alloc(rowBytes + MAX_RADIUS * 8 + 16) + MAX_RADIUS * 4;
  const last = row + ((source.width - 1) << 2);
  for (let y = 0; y < source.height; y++) {
    memory.fill(row, 0, rowBytes);
    for (let i = 0; i <= radius; i++) {
      const tap = f32x4.mul(v128.load(TAPS + (i << 4)), f32x4.splat(i ? 1 : 0.5));
      const above = source.address(0, max(y - i, 0));
      const below = source.address(0, min(y + i, source.height - 1));
      for (let x = 0; x < rowBytes; x += 16) {
        const pair = f32x4.add(v128.load(above + x), v128.load(below + x));
        v128.store(row + x, f32x4.add(v128.load(row + x), f32x4.mul(pair, tap)));
      }
    }
    for (let i = 1; i <= radius + 3; i++) {
      if (i <= radius) store<f32>(row - (i << 2), load<f32>(row));
      store<f32>(last + (i << 2), load<f32>(last));
    }
    const target = result.address(0, y);
    for (let x = 0; x < rowBytes; x += 16) {
      let sum = f32x4.mul(v128.load(row + x), v128.load(TAPS));
      for (let i = 4; i <= radius << 2; i += 4) {
        const pair = f32x4.add(v128.load(row + x - i), v128.load(row + x + i));
        sum = f32x4.add(sum, f32x4.mul(pair, v128.load(TAPS + (i << 2))));
      }
      v128.store(target + x, sum);
    }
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
