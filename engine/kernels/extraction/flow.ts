import { angleOf, lengthOf, PI, rounded } from '../arithmetic';
import { FLOW_LEAN, FLOW_NEAR, FLOW_WIDE } from '../tuning';
import { DIRECTIONS } from './gabor';
import { blurred, cellProducts, mixture, Plane } from './plane';

/** The direction across the ridges in each cell, as a vector at twice the angle, so that it can be averaged. */
@unmanaged
export class Flow {
  constructor(
    public cos: Plane,
    public sin: Plane,
  ) {}

  blurred(width: f32): Flow {
    return new Flow(blurred(this.cos, width), blurred(this.sin, width));
  }

  strength(column: i32, row: i32): f32 {
    return lengthOf(this.cos.at(column, row), this.sin.at(column, row));
  }

  /** The normal, from -PI/2 to PI/2, at a pixel. */
  normalAt(x: f32, y: f32): f32 {
    return 0.5 * angleOf(interpolated(this.cos, x, y), interpolated(this.sin, x, y));
  }

  direction(column: i32, row: i32): i32 {
    return directionOf(0.5 * angleOf(this.cos.at(column, row), this.sin.at(column, row)));
  }
}

export function directionOf(normal: f32): i32 {
  return rounded(normal * (<f32>DIRECTIONS / PI)) & (DIRECTIONS - 1);
}

/** The value of a plane of cells at a pixel. */
export function interpolated(cells: Plane, x: f32, y: f32): f32 {
  const u = (x - 1.5) * 0.25;
  const v = (y - 1.5) * 0.25;
  const column = rounded(u - 0.5);
  const row = rounded(v - 0.5);
  const right = u - <f32>column;
  const below = v - <f32>row;
  const upper = cells.near(column, row) * (1 - right) + cells.near(column + 1, row) * right;
  const lower = cells.near(column, row + 1) * (1 - right) + cells.near(column + 1, row + 1) * right;
  return upper + (lower - upper) * below;
}

/** Scharr's gradients, which favour no direction. They are over two pixels. */
export function pixelSlopes(image: Plane, dx: Plane, dy: Plane): void {
  const side = f32x4.splat(3.0 / 16);
  const middle = f32x4.splat(10.0 / 16);
  const down = image.rowBytes;
  for (let y = 1; y < image.height - 1; y++) {
    for (let i = y * down; i < (y + 1) * down; i += 16) {
      const falling = f32x4.sub(image.vector(i + down + 4), image.vector(i - down - 4));
      const rising = f32x4.sub(image.vector(i - down + 4), image.vector(i + down - 4));
      const level = f32x4.sub(image.vector(i + 4), image.vector(i - 4));
      const upright = f32x4.sub(image.vector(i + down), image.vector(i - down));
      dx.setVector(i, f32x4.add(f32x4.mul(f32x4.add(falling, rising), side), f32x4.mul(level, middle)));
      dy.setVector(i, f32x4.add(f32x4.mul(f32x4.sub(falling, rising), side), f32x4.mul(upright, middle)));
    }
    for (let x = 0; x < image.width; x += image.width - 1) {
      dx.set(x, y, 0);
      dy.set(x, y, 0);
    }
  }
}

/** The structure tensor of each cell. */
export function gradientFlow(image: Plane): Flow {
  const dx = image.blank();
  const dy = image.blank();
  pixelSlopes(image, dx, dy);
  const xy = cellProducts(dx, dy);
  return new Flow(mixture(cellProducts(dx, dx), 0.25, cellProducts(dy, dy), -0.25), mixture(xy, 0.5, xy, 0));
}

/** Follows the near flow where it is strong, and leans on the wide one where it is not. */
export function smoothed(flow: Flow): Flow {
  const near = flow.blurred(FLOW_NEAR);
  const wide = flow.blurred(FLOW_WIDE);
  for (let row = 0; row < near.cos.height; row++) {
    for (let column = 0; column < near.cos.width; column++) {
      const trust = near.strength(column, row) * 2;
      near.cos.set(column, row, near.cos.at(column, row) * trust * trust + wide.cos.at(column, row) * FLOW_LEAN);
      near.sin.set(column, row, near.sin.at(column, row) * trust * trust + wide.sin.at(column, row) * FLOW_LEAN);
    }
  }
  return near;
}
