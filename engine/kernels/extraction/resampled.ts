import { sumOfLanes, zeroed } from '../arithmetic';
import { Plane } from './plane';

/** The weights with which source pixels make up each working pixel along one axis. */
@unmanaged
class Taps {
  length: i32;
  firsts: usize;
  weights: usize;

  constructor(sourceSize: i32, size: i32, step: f32) {
    // A Catmull-Rom spline keeps ridges that are close to the sampling limit.
    const stretch = max<f32>(step, 1);
    this.length = (<i32>ceil(stretch * 4) + 3) & ~3;
    this.firsts = heap.alloc(size << 2);
    this.weights = heap.alloc((size * this.length) << 2);
    for (let i = 0; i < size; i++) {
      const centre = (<f32>i + 0.5) * step - 0.5;
      const first = max(<i32>floor(centre - 2 * stretch) + 1, 0);
      const weights = this.of(i);
      let total: f32 = 0;
      for (let k = 0; k < this.length; k++) {
        const weight = first + k < sourceSize ? spline(abs(<f32>(first + k) - centre) / stretch) : 0;
        store<f32>(weights + (k << 2), weight);
        total += weight;
      }
      for (let k = 0; k < this.length; k++) store<f32>(weights + (k << 2), load<f32>(weights + (k << 2)) / total);
      store<i32>(this.firsts + (i << 2), first);
    }
  }

  first(index: i32): i32 {
    return load<i32>(this.firsts + (index << 2));
  }

  of(index: i32): usize {
    return this.weights + ((index * this.length) << 2);
  }
}

function spline(t: f32): f32 {
  if (t < 1) return (1.5 * t - 2.5) * t * t + 1;
  return t < 2 ? ((-0.5 * t + 2.5) * t - 4) * t + 2 : 0;
}

/** The image at the working resolution, in whole cells. `step` is source pixels to a working pixel. */
export function resampled(pixels: usize, width: i32, height: i32, step: f32): Plane {
  const result = new Plane(<i32>(<f32>width / step) & ~3, <i32>(<f32>height / step) & ~3);
  const across = new Taps(width, result.width, step);
  const down = new Taps(height, result.height, step);
  const rowBytes = (width + across.length + 4) << 2;
  const row = zeroed(rowBytes);
  for (let y = 0; y < result.height; y++) {
    memory.fill(row, 0, rowBytes);
    for (let k = 0; k < down.length; k++) {
      const weight = load<f32>(down.of(y) + (k << 2));
      if (weight === 0) continue;
      const source = pixels + (down.first(y) + k) * width;
      const weights = f32x4.splat(weight);
      for (let x = 0; x < width; x += 4) {
        const grey = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(source + x)));
        v128.store(row + (x << 2), f32x4.add(v128.load(row + (x << 2)), f32x4.mul(grey, weights)));
      }
    }
    for (let x = 0; x < result.width; x++) {
      const source = row + (across.first(x) << 2);
      const weights = across.of(x);
      let sum = f32x4.splat(0);
      for (let k = 0; k < across.length << 2; k += 16)
        sum = f32x4.add(sum, f32x4.mul(v128.load(source + k), v128.load(weights + k)));
      result.set(x, y, sumOfLanes(sum));
    }
  }
  return result;
}
