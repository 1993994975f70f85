import { cosSteps, greater, sinSteps } from '../arithmetic';
import { DESCRIPTOR_BYTES, Print } from '../print';
import { SEEDS } from '../tuning';
import { similarity } from './descriptors';

/** A guess that two points are the same, from which an alignment can grow. */
@unmanaged
export class Seed {
  x: f32;
  y: f32;
  enrolledX: f32;
  enrolledY: f32;
  cos: f32;
  sin: f32;
  similarity: f32;
  support: f32;
}

const LIST = memory.data(SEEDS * 32, 16);
const RANKED = memory.data((SEEDS + 1) * 4, 16);

export function seedAt(index: i32): Seed {
  return changetype<Seed>(LIST + (index << 5));
}

/** Keeps the best pairs in order, each as its similarity above the two indices. */
function rank(key: i32, count: i32): void {
  let place = RANKED + (count << 2);
  for (; place > RANKED && load<i32>(place - 4) < key; place -= 4) store<i32>(place, load<i32>(place - 4));
  store<i32>(place, key);
}

/** From 0 to 1: how well two seeds agree on the alignment, allowing for more stretch the further apart they are. */
export function consistency(a: Seed, b: Seed): f32 {
  const turn = a.cos * b.cos + a.sin * b.sin;
  if (turn < 0.85) return 0;
  const dx = b.x - a.x;
  const dy = b.y - a.y;
  const cos = (a.cos + b.cos) * 0.5;
  const sin = (a.sin + b.sin) * 0.5;
  const missX = b.enrolledX - a.enrolledX - (cos * dx - sin * dy);
  const missY = b.enrolledY - a.enrolledY - (sin * dx + cos * dy);
  const distance = dx * dx + dy * dy;
  if (distance == 0 || (a.enrolledX == b.enrolledX && a.enrolledY == b.enrolledY)) return 0;
  return greater(0, 1 - (missX * missX + missY * missY) / (16 + 0.025 * distance)) / (1 + distance * 0.0004);
}

/** Lists the pairs of minutiae that look most alike, and how much the other pairs support each. */
export function findSeeds(probe: Print, enrolled: Print): i32 {
  let count = 0;
  let least = 0;
  const first = enrolled.descriptors;
  const enrolledCount = <i32>enrolled.count;
  for (let i = 0; i < <i32>probe.count; i++) {
    const descriptor = probe.descriptors + i * DESCRIPTOR_BYTES;
    let best = 0;
    let second = 0;
    for (let k = 0; k < enrolledCount; k++) {
      const key = (similarity(descriptor, first + k * DESCRIPTOR_BYTES) << 16) | k;
      second = max(second, min(best, key));
      best = max(best, key);
    }
    for (let n = 0; n < 2; n++) {
      const key = n ? second : best;
      if (key <= least) break;
      rank(key | (i << 8), count);
      if (count < SEEDS) count++;
      if (count == SEEDS) least = load<i32>(RANKED + (SEEDS - 1) * 4);
    }
  }
  for (let n = 0; n < count; n++) {
    const key = load<i32>(RANKED + (n << 2));
    const i = (key >> 8) & 255;
    const k = key & 255;
    const turn = <i32>enrolled.minutia(k).angle - <i32>probe.minutia(i).angle;
    const seed = seedAt(n);
    seed.x = probe.x(i);
    seed.y = probe.y(i);
    seed.enrolledX = enrolled.x(k);
    seed.enrolledY = enrolled.y(k);
    seed.cos = cosSteps(turn);
    seed.sin = sinSteps(turn);
    seed.similarity = <f32>(key >> 16) * (1.0 / 4096);
    seed.support = seed.similarity;
    for (let m = 0; m < n; m++) {
      const other = seedAt(m);
      const agreed = consistency(seed, other) * 0.3;
      seed.support += agreed * other.similarity;
      other.support += agreed * seed.similarity;
    }
  }
  return count;
}
