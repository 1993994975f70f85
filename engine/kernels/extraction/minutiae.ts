import { clamp, lengthOf, lesser, PI, rounded } from '../arithmetic';
import { FACING_DISTANCE, LEAST_MINUTIA_QUALITY } from '../tuning';
import { Flow, interpolated } from './flow';
import { DIRECTIONS } from './gabor';
import { Plane } from './plane';
import { Ridges } from './ridges';

const MAX_FOUND = 2048;

/** A point around which the ridge phase gains a whole cycle: there one ridge more begins. */
@unmanaged
export class Spiral {
  x: f32;
  y: f32;
  angle: f32;
  quality: f32;
  isEnding: bool;
}

@unmanaged
export class Spirals {
  count: i32 = 0;
  data: usize = heap.alloc(MAX_FOUND * 32);

  at(index: i32): Spiral {
    return changetype<Spiral>(this.data + (index << 5));
  }
}

/** 1 or -1 when the step from one complex value to the next crosses the positive real axis, otherwise 0. */
function crossing(even: f32, odd: f32, nextEven: f32, nextOdd: f32): i32 {
  const turn = even * nextOdd - odd * nextEven;
  const rise = i32(odd < 0) - i32(nextOdd < 0);
  return rise * i32(<f32>rise * turn > 0);
}

/** A bit for each of four squares of pixels in a row, set if the even part changes its sign there. */
function maybeZeros(ridges: Ridges, x: i32, y: i32): i32 {
  const above = ridges.even.address(x, y);
  const below = ridges.even.address(x, y + 1);
  const first = v128.load(above);
  const across = v128.or(v128.xor(first, v128.load(above, 4)), v128.xor(first, v128.load(below, 4)));
  return i32x4.bitmask(v128.or(across, v128.xor(first, v128.load(below))));
}

/** Looks for a zero of the wave between four pixels. */
function findSpiral(ridges: Ridges, x: i32, y: i32, flow: Flow, found: Spirals): void {
  const direction = ridges.direction(x, y);
  const e0 = ridges.even.at(x, y);
  const e1 = ridges.even.at(x + 1, y);
  const e2 = ridges.even.at(x + 1, y + 1);
  const e3 = ridges.even.at(x, y + 1);
  const o0 = ridges.odd.at(x, y);
  const o1 = ridges.oddTowards(x + 1, y, direction);
  const o2 = ridges.oddTowards(x + 1, y + 1, direction);
  const o3 = ridges.oddTowards(x, y + 1, direction);
  const winding =
    crossing(e0, o0, e1, o1) + crossing(e1, o1, e2, o2) + crossing(e2, o2, e3, o3) + crossing(e3, o3, e0, o0);
  if (winding === 0 || found.count === MAX_FOUND) return;

  // The zero lies nearest to the corner where the wave is weakest.
  const w0: f32 = 1 / sqrt(e0 * e0 + o0 * o0 + 1e-9);
  const w1: f32 = 1 / sqrt(e1 * e1 + o1 * o1 + 1e-9);
  const w2: f32 = 1 / sqrt(e2 * e2 + o2 * o2 + 1e-9);
  const w3: f32 = 1 / sqrt(e3 * e3 + o3 * o3 + 1e-9);
  const spiral = found.at(found.count++);
  spiral.x = <f32>x + (w1 + w2) / (w0 + w1 + w2 + w3);
  spiral.y = <f32>y + (w2 + w3) / (w0 + w1 + w2 + w3);
  const filtered = (<f32>direction * PI) / <f32>DIRECTIONS;
  const normal = flow.normalAt(spiral.x, spiral.y);
  spiral.angle = normal + PI * nearest((filtered - normal) / PI) - (<f32>winding * PI) / 2;
  const aheadX = rounded(spiral.x + 3 * Mathf.cos(spiral.angle));
  spiral.isEnding = ridges.even.near(aheadX, rounded(spiral.y + 3 * Mathf.sin(spiral.angle))) < 0;
}

function worstAround(quality: Plane, x: f32, y: f32): f32 {
  const sides = lesser(interpolated(quality, x - 4, y), interpolated(quality, x + 4, y));
  return lesser(sides, lesser(interpolated(quality, x, y - 4), interpolated(quality, x, y + 4)));
}

/** A break or a bridge makes two spirals that face each other and cancel. */
function doubtFacingPairs(found: Spirals): void {
  for (let i = 0; i < found.count; i++) {
    const a = found.at(i);
    for (let k = i + 1; k < found.count && found.at(k).y - a.y < FACING_DISTANCE + 1; k++) {
      const b = found.at(k);
      const distance = lengthOf(a.x - b.x, a.y - b.y);
      if (distance > FACING_DISTANCE || Mathf.cos(a.angle - b.angle) > -0.5) continue;
      const trust = clamp((distance / FACING_DISTANCE - 0.3) / 0.7, 0, 1);
      a.quality *= trust;
      b.quality *= trust;
    }
  }
}

export function minutiaeOf(ridges: Ridges, flow: Flow, quality: Plane): Spirals {
  const found = new Spirals();
  for (let y = 1; y < ridges.even.height - 2; y++) {
    for (let left = 1; left < ridges.even.width - 2; left += 4) {
      for (let places = maybeZeros(ridges, left, y); places; places &= places - 1) {
        const x = left + ctz(places);
        if (x < ridges.even.width - 2 && quality.at(x >> 2, y >> 2) > 0 && quality.at((x + 1) >> 2, (y + 1) >> 2) > 0)
          findSpiral(ridges, x, y, flow, found);
      }
    }
  }
  for (let i = 0; i < found.count; i++) {
    const spiral = found.at(i);
    spiral.quality = sqrt(interpolated(quality, spiral.x, spiral.y) * worstAround(quality, spiral.x, spiral.y));
  }
  doubtFacingPairs(found);
  for (let i = 0; i < found.count; i++) if (found.at(i).quality < LEAST_MINUTIA_QUALITY) found.at(i).quality = 0;
  return found;
}
