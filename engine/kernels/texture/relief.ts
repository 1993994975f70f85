import { clamp, greater, rounded, squared } from '../arithmetic';
import { fingerContrast } from '../extraction/contrast';
import { pixelSlopes } from '../extraction/flow';
import { blurred, mixture, Plane, product } from '../extraction/plane';
import { resampled } from '../extraction/resampled';
import { add, all, dot, mul } from '../lanes';
import { removeBankNoise, removeLineNoise } from './line-noise';
import { pixelNoiseOf } from './pixel-noise';
import * as tuning from './tuning';

/** Levels run from 1 to 15 around this one, and 0 is outside the finger. */
const MIDDLE = 8;

/**
 * What is stored of a small touch: its width and height, and then four bits a pixel of its relief, which is the image
 * without its background and at an even contrast.
 */
@unmanaged
export class Relief {
  width: u16;
  height: u16;

  /** The byte that holds a pixel and its neighbour. */
  address(x: i32, y: i32): usize {
    return changetype<usize>(this) + 4 + ((y * <i32>this.width + x) >> 1);
  }

  /** Exactly 0 only outside the finger. */
  unpacked(): Plane {
    const plane = new Plane(this.width, this.height);
    for (let y = 0; y < plane.height; y++) {
      for (let x = 0; x < plane.width; x++) {
        const level = (<i32>load<u8>(this.address(x, y)) >> ((x & 1) << 2)) & 15;
        if (level !== 0) plane.set(x, y, <f32>(level - MIDDLE) * tuning.LEVEL_STEP + 1e-4);
      }
    }
    return plane;
  }
}

/** 1 on the finger, and 0 where the image is flat or where the finger's outline passes. */
function maskOf(grey: Plane, smooth: Plane, power: Plane): Plane {
  const dx = grey.blank();
  const dy = grey.blank();
  pixelSlopes(smooth, dx, dy);
  const slopes = blurred(mixture(product(dx, dx), 0.25, product(dy, dy), 0.25), 2);
  const least = greater(tuning.CONTRAST_FLOOR, tuning.LEAST_CONTRAST * fingerContrast(slopes));
  pixelSlopes(blurred(grey, tuning.EDGE_WIDTH), dx, dy);
  const mask = grey.blank();
  for (let i = 0; i < mask.bytes; i += 16) {
    const step = dot(dx.vector(i), dy.vector(i), dx.vector(i), dy.vector(i));
    const isInside = f32x4.lt(step, mul(power.vector(i), all(squared(2 * tuning.EDGE_RATIO))));
    mask.setVector(i, v128.and(all(1), v128.and(isInside, f32x4.gt(slopes.vector(i), all(least * least)))));
  }
  // Blurring leaves a thin halo outside the outline.
  const breadth = blurred(mask, tuning.BREADTH_WIDTH);
  for (let i = 0; i < mask.bytes; i += 16)
    mask.setVector(i, v128.and(mask.vector(i), f32x4.gt(breadth.vector(i), all(tuning.LEAST_BREADTH))));
  return mask;
}

/** A line's offset shows best where the ridges are faint, and only there does it matter. */
function lineWeightsOf(mask: Plane, power: Plane): Plane {
  const weights = mask.blank();
  for (let i = 0; i < mask.bytes; i += 16)
    weights.setVector(i, f32x4.div(mask.vector(i), add(power.vector(i), all(squared(tuning.CONTRAST_FLOOR)))));
  return weights;
}

/** `step` is source pixels to one at 500 dpi. */
export function reliefOf(pixels: usize, width: i32, height: i32, step: f32): Relief {
  const grey = resampled(pixels, width, height, step);
  const smooth = blurred(grey, tuning.NOISE_WIDTH);
  const detail = mixture(smooth, 1, blurred(grey, tuning.BACKGROUND_WIDTH), -1);
  const roughPower = blurred(product(detail, detail), tuning.CONTRAST_WIDTH);
  const mask = maskOf(grey, smooth, roughPower);
  const weights = lineWeightsOf(mask, roughPower);
  removeBankNoise(detail, weights, tuning.LINE_DOUBT);
  removeLineNoise(detail, weights, tuning.LINE_DOUBT);
  // Faint ridges are left faint where they drown in noise, so that they weigh less.
  const noise = pixelNoiseOf(grey, mask);
  const power = blurred(product(detail, detail), tuning.CONTRAST_WIDTH);

  const relief = changetype<Relief>(heap.alloc(4 + ((grey.width * grey.height) >> 1)));
  relief.width = <u16>grey.width;
  relief.height = <u16>grey.height;
  for (let y = 0; y < grey.height; y++) {
    for (let x = 0; x < grey.width; x++) {
      const steps = detail.at(x, y) / (sqrt(power.at(x, y) + 0.01 + noise) * tuning.LEVEL_STEP);
      const level = mask.at(x, y) === 0 ? 0 : MIDDLE + rounded(clamp(steps, -7, 7));
      const address = relief.address(x, y);
      store<u8>(address, x & 1 ? load<u8>(address) | (level << 4) : level);
    }
  }
  return relief;
}
