import { cosSteps, lengthOf, maxOfIntegerLanes, sinSteps, squared } from '../arithmetic';
import { add, all, cross, dot, mul, sub } from '../lanes';
import { MAX_MINUTIAE, Minutia, Print } from '../print';
import { PAIR_ACROSS, PAIR_TURN } from '../tuning';
import { block, centreX, centreY } from './field';

/** Where a minutia falls on the other print, and the nearest one there. */
@unmanaged
class Landing {
  x: f32;
  y: f32;
  cos: f32;
  sin: f32;
  partner: i32;
  /** 1 when they coincide, and 0 or less when they are no pair. */
  fit: f32;
}

export const landing = changetype<Landing>(memory.data(24));

const LIST_BYTES = (MAX_MINUTIAE + 15) & ~15;
/** For each minutia its partner, counted from 1, or 0. The other print's list follows. */
export const PARTNERS = memory.data(2 * LIST_BYTES, 16);

export function clearPairs(): void {
  for (let i = 0; i < 2 * LIST_BYTES; i += 16) v128.store(PARTNERS + i, all(0));
}

function isTaken(partner: i32): bool {
  return load<u8>(PARTNERS + LIST_BYTES + partner) !== 0;
}

function findNearest(other: Print, slack: f32): void {
  const cos = all(landing.cos);
  const sin = all(landing.sin);
  const alongScale = all(1 / slack);
  const acrossScale = all(1 / PAIR_ACROSS);
  const turnScale = all(2 / squared(PAIR_TURN));
  const stride = other.lanes << 2;
  let best = i32x4.splat(0);
  let indices = i32x4(0, 1, 2, 3);
  for (let place = other.places, end = place + stride; place < end; place += 16) {
    const missX = sub(v128.load(place), all(landing.x));
    const missY = sub(v128.load(place + stride), all(landing.y));
    const along = mul(dot(missX, missY, cos, sin), alongScale);
    const across = mul(cross(missX, missY, cos, sin), acrossScale);
    const facing = dot(v128.load(place + 2 * stride), v128.load(place + 3 * stride), cos, sin);
    const fit = sub(all(1), add(dot(along, across, along, across), mul(sub(all(1), facing), turnScale)));
    // Positive floats order as integers do, so the index can ride in the low bits.
    best = i32x4.max_s(best, v128.or(v128.and(fit, i32x4.splat(~127)), indices));
    indices = i32x4.add(indices, i32x4.splat(4));
  }
  const key = maxOfIntegerLanes(best);
  landing.partner = key & 127;
  landing.fit = reinterpret<f32>(key & ~127);
}

/** Fills `landing` for a minutia in `block`, and pairs it if it can. `slack` is how far off it may be along the ridges. */
export function pair(minutia: Minutia, index: i32, blockIndex: i32, other: Print, slack: f32): bool {
  const dx = minutia.x - centreX(blockIndex);
  const dy = minutia.y - centreY(blockIndex);
  const cos = block.xx * cosSteps(minutia.angle) + block.xy * sinSteps(minutia.angle);
  const sin = block.yx * cosSteps(minutia.angle) + block.yy * sinSteps(minutia.angle);
  const unit: f32 = 1 / (lengthOf(cos, sin) + 1e-9);
  landing.x = block.x + block.xx * dx + block.xy * dy;
  landing.y = block.y + block.yx * dx + block.yy * dy;
  landing.cos = cos * unit;
  landing.sin = sin * unit;
  findNearest(other, slack);
  if (!(landing.fit > 0) || isTaken(landing.partner)) return false;
  store<u8>(PARTNERS + index, landing.partner + 1);
  store<u8>(PARTNERS + LIST_BYTES + landing.partner, index + 1);
  return true;
}
