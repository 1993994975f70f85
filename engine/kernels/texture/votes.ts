import { lengthOf, squared, sumOfLanes } from '../arithmetic';
import { add, all, cross, dot, mul, sub } from '../lanes';
import { BITS } from './keypoints';
import { pose, Texture } from './texture';
import { CHANCE_BITS, STAYING_BITS, VOTE_SLACK, VOTE_STRETCH, VOTE_TURN, VOTERS } from './tuning';

// Each vote says where a point of the probe lies in the enrolled touch, and how it is turned. One array for each field.
const FROM_X = memory.data(VOTERS * 4, 16);
const FROM_Y = memory.data(VOTERS * 4, 16);
const TO_X = memory.data(VOTERS * 4, 16);
const TO_Y = memory.data(VOTERS * 4, 16);
const COS = memory.data(VOTERS * 4, 16);
const SIN = memory.data(VOTERS * 4, 16);
const WEIGHT = memory.data(VOTERS * 4, 16);
/** For each vote, the weight of all that agree with it. */
const SUPPORT = memory.data(VOTERS * 4, 16);
/** The weights of the votes that agree with the one last asked about. */
const AGREEING = memory.data(VOTERS * 4, 16);
/** The length of those arrays. */
let bytes = 0;

/** The fewest bits in which a descriptor has differed, in the high half, and its offset in the low. */
let nearest = 0;

function consider(first: usize, offset: i32, stayingBits: i32, flipping: u64): void {
  if (stayingBits > STAYING_BITS) return;
  const flipped = <i32>popcnt(flipping ^ load<u64>(first + offset, 8));
  nearest = min(nearest, ((stayingBits + min(flipped, BITS - flipped)) << 16) | offset);
}

/** Looks for the most similar descriptor, either way round. Half of its bits rule out nearly every other. */
function findNearest(staying: u64, flipping: u64, first: usize, count: i32): void {
  nearest = CHANCE_BITS << 16;
  let offset = 0;
  for (const end = (count & ~3) << 4; offset < end; offset += 64) {
    const at = first + offset;
    inline.always(consider(first, offset, <i32>popcnt(staying ^ load<u64>(at)), flipping));
    inline.always(consider(first, offset + 16, <i32>popcnt(staying ^ load<u64>(at, 16)), flipping));
    inline.always(consider(first, offset + 32, <i32>popcnt(staying ^ load<u64>(at, 32)), flipping));
    inline.always(consider(first, offset + 48, <i32>popcnt(staying ^ load<u64>(at, 48)), flipping));
  }
  for (; offset < count << 4; offset += 16)
    consider(first, offset, <i32>popcnt(staying ^ load<u64>(first + offset)), flipping);
}

/** Keypoints from all over the probe each vote for the enrolled keypoint that is most like them. */
export function castVotes(probe: Texture, enrolled: Texture): void {
  const voters = min(probe.count, VOTERS);
  bytes = 0;
  memory.fill(WEIGHT, 0, VOTERS * 4);
  for (let voter = 0; voter < voters; voter++) {
    const index = (voter * probe.count) / voters;
    const flipping = load<u64>(probe.descriptors + (index << 4), 8);
    findNearest(load<u64>(probe.descriptors + (index << 4)), flipping, enrolled.descriptors, enrolled.count);
    const margin = CHANCE_BITS - (nearest >> 16);
    if (margin === 0) continue;
    const offset = nearest & 0xffff;
    const sign: f32 = <i32>popcnt(flipping ^ load<u64>(enrolled.descriptors + offset, 8)) > BITS / 2 ? -1 : 1;
    const from = probe.keypoint(index);
    const to = enrolled.keypoint(offset >> 4);
    store<f32>(FROM_X + bytes, from.x);
    store<f32>(FROM_Y + bytes, from.y);
    store<f32>(TO_X + bytes, to.x);
    store<f32>(TO_Y + bytes, to.y);
    store<f32>(COS + bytes, sign * (from.cos * to.cos + from.sin * to.sin));
    store<f32>(SIN + bytes, sign * (from.cos * to.sin - from.sin * to.cos));
    store<f32>(WEIGHT + bytes, squared(<f32>margin * 0.1));
    bytes += 4;
  }
  for (let at = 0; at < bytes; at += 4) store<f32>(SUPPORT + at, supportOf(at));
}

function relativeTo(vote: i32, field: usize, at: i32): v128 {
  return sub(v128.load(field + at), v128.load32_splat(field + vote));
}

function supportOf(vote: i32): f32 {
  const cos = v128.load32_splat(COS + vote);
  const sin = v128.load32_splat(SIN + vote);
  let sum = all(0);
  for (let at = 0; at < bytes; at += 16) {
    const x = relativeTo(vote, FROM_X, at);
    const y = relativeTo(vote, FROM_Y, at);
    const offX = sub(relativeTo(vote, TO_X, at), cross(cos, sin, y, x));
    const offY = sub(relativeTo(vote, TO_Y, at), dot(sin, cos, x, y));
    const slack = add(all(VOTE_SLACK * VOTE_SLACK), mul(all(VOTE_STRETCH * VOTE_STRETCH), dot(x, y, x, y)));
    const isNear = f32x4.lt(dot(offX, offY, offX, offY), slack);
    const isParallel = f32x4.gt(dot(cos, sin, v128.load(COS + at), v128.load(SIN + at)), all(VOTE_TURN));
    const weights = v128.and(v128.load(WEIGHT + at), v128.and(isNear, isParallel));
    v128.store(AGREEING + at, weights);
    sum = add(sum, weights);
  }
  return sumOfLanes(sum);
}

function meanOf(field: usize, total: f32): f32 {
  let sum = all(0);
  for (let at = 0; at < bytes; at += 16) sum = add(sum, mul(v128.load(AGREEING + at), v128.load(field + at)));
  return sumOfLanes(sum) / total;
}

/** A vote's own turn tells as much as two votes that lie this far apart, squared. */
const TURN_LEVER: f32 = 150;

/** Fits `pose` to the largest group of agreeing votes that is left, and returns their weight. */
export function takePose(): f32 {
  let best = 0;
  for (let at = 4; at < bytes; at += 4) if (load<f32>(SUPPORT + at) > load<f32>(SUPPORT + best)) best = at;
  const total = bytes === 0 ? <f32>0 : supportOf(best);
  if (total === 0) return 0;
  pose.fromX = meanOf(FROM_X, total);
  pose.fromY = meanOf(FROM_Y, total);
  pose.toX = meanOf(TO_X, total);
  pose.toY = meanOf(TO_Y, total);
  let cos = meanOf(COS, total) * total * TURN_LEVER;
  let sin = meanOf(SIN, total) * total * TURN_LEVER;
  for (let at = 0; at < bytes; at += 4) {
    const weight = load<f32>(AGREEING + at);
    if (weight === 0) continue;
    const x = load<f32>(FROM_X + at) - pose.fromX;
    const y = load<f32>(FROM_Y + at) - pose.fromY;
    const u = load<f32>(TO_X + at) - pose.toX;
    const v = load<f32>(TO_Y + at) - pose.toY;
    cos += weight * (x * u + y * v);
    sin += weight * (x * v - y * u);
    store<f32>(WEIGHT + at, 0);
    store<f32>(SUPPORT + at, 0);
  }
  pose.xx = pose.yy = cos / lengthOf(cos, sin);
  pose.yx = sin / lengthOf(cos, sin);
  pose.xy = -pose.yx;
  return total;
}
