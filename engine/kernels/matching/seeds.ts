// A seed is a guess that two minutiae are the same, from which an alignment can grow.
import { cosSteps, greater, maxOfIntegerLanes, sinSteps, squared, sumOfIntegerLanes, sumOfLanes } from '../arithmetic';
import { add, all, cross, dot, mul, sub } from '../lanes';
import { descriptorAt, MAX_DESCRIBED, Minutia, Print } from '../print';
import { FULL_POINTS, SEED_SLACK, SEED_STRETCH, SEED_TURN, SEEDS, SUPPORT, SUPPORT_SPAN } from '../tuning';
import { compareDescriptors, pointsOf } from './similarity';

/** Two for each enrolled minutia: points, above the probe's minutia in six bits. */
const CANDIDATES = memory.data(MAX_DESCRIBED * 4 + 16, 16);
const CANDIDATE_POINTS: f32 = 2;

/** The seeds are kept field by field, so that four can be read at once. */
const FIELD = (2 * MAX_DESCRIBED + 4) * 4;
const X = memory.data(9 * FIELD, 16);
const Y = X + FIELD;
const ENROLLED_X = X + 2 * FIELD;
const ENROLLED_Y = X + 3 * FIELD;
const COS = X + 4 * FIELD;
const SIN = X + 5 * FIELD;
const SIMILARITIES = X + 6 * FIELD;
const SUPPORTS = X + 7 * FIELD;
const PAIRS = X + 8 * FIELD;
let seedBytes = 0;

/** What `takeBestSeed` took. */
export let seedMinutia = 0;
export let seedPartner = 0;

/** Finds the two of the probe's minutiae that have the most points. */
function nominate(points: usize, candidates: usize): void {
  let best = i16x8.splat(0);
  let second = best;
  let lanes = i16x8(0, 1, 2, 3, 4, 5, 6, 7);
  for (const end = points + MAX_DESCRIBED * 2; points < end; points += 16) {
    const keys = v128.or(i16x8.shl(i16x8.shr_s(v128.load(points), 1), 6), lanes);
    second = i16x8.max_s(second, i16x8.min_s(best, keys));
    best = i16x8.max_s(best, keys);
    lanes = i16x8.add(lanes, i16x8.splat(8));
  }
  const first = maxOfHalves(best);
  store<i16>(candidates, first);
  store<i16>(candidates, maxOfHalves(v128.bitselect(second, best, i16x8.eq(best, i16x8.splat(<i16>first)))), 2);
}

function maxOfHalves(keys: v128): i32 {
  return maxOfIntegerLanes(i32x4.shr_u(i16x8.max_s(keys, i32x4.shl(keys, 16)), 16));
}

/** The highest level that leaves the wanted number of candidates above it, by bisection. */
function cutOff(bytes: i32, wanted: i32): i32 {
  v128.store(CANDIDATES + bytes, all(0));
  let level = 63;
  for (let step = 1 << 14; step >= 64; step >>= 1) {
    const trial = i16x8.splat(<i16>(level + step));
    let above = i16x8.splat(0);
    for (let i = 0; i < bytes; i += 16) above = i16x8.sub(above, i16x8.gt_s(v128.load(CANDIDATES + i), trial));
    level += select<i32>(step, 0, sumOfIntegerLanes(i32x4.extadd_pairwise_i16x8_s(above)) >= wanted);
  }
  return level;
}

/** A seed's own similarity, and that of the others as far as they agree with it. Far ones may disagree more. */
function supportOf(seed: i32): f32 {
  const slackFloor = all(squared(SEED_SLACK));
  const stretch = all(squared(SEED_STRETCH));
  const turnScale = all(4 / squared(SEED_TURN));
  const falloff = all(1 / squared(SUPPORT_SPAN));
  const half = all(0.5);
  const one = all(1);
  let sum = all(0);
  for (let other = 0; other < seedBytes; other += 16) {
    const dx = sub(v128.load(X + other), v128.load32_splat(X + seed));
    const dy = sub(v128.load(Y + other), v128.load32_splat(Y + seed));
    const enrolledDx = sub(v128.load(ENROLLED_X + other), v128.load32_splat(ENROLLED_X + seed));
    const enrolledDy = sub(v128.load(ENROLLED_Y + other), v128.load32_splat(ENROLLED_Y + seed));
    // The mean of two rotations is the shorter the more they differ.
    const cos = mul(add(v128.load(COS + other), v128.load32_splat(COS + seed)), half);
    const sin = mul(add(v128.load(SIN + other), v128.load32_splat(SIN + seed)), half);
    const missX = sub(enrolledDx, cross(cos, sin, dy, dx));
    const missY = sub(enrolledDy, dot(sin, cos, dx, dy));
    const span = dot(dx, dy, dx, dy);
    const slack = add(slackFloor, mul(span, stretch));
    const allowed = mul(slack, sub(one, mul(sub(one, dot(cos, sin, cos, sin)), turnScale)));
    const fit = f32x4.pmax(all(0), sub(allowed, dot(missX, missY, missX, missY)));
    const support = f32x4.div(mul(fit, v128.load(SIMILARITIES + other)), mul(slack, add(one, mul(span, falloff))));
    const isDistinct = f32x4.gt(mul(span, dot(enrolledDx, enrolledDy, enrolledDx, enrolledDy)), all(0));
    sum = add(sum, v128.and(isDistinct, support));
  }
  return load<f32>(SIMILARITIES + seed) + SUPPORT * sumOfLanes(sum);
}

/** Lists the pairs that look most alike, between the indexed probe and some enrolled descriptors. */
export function findSeeds(probe: Print, descriptors: usize, count: i32): void {
  compareDescriptors(descriptors, count);
  for (let k = 0; k < count; k++) nominate(pointsOf(k), CANDIDATES + (k << 2));
  const level = cutOff(count << 2, min(SEEDS, count + (count >> 1) + 4));
  seedBytes = 0;
  for (let i = 0; i < count << 1; i++) {
    const key = <i32>load<i16>(CANDIDATES + (i << 1));
    store<i32>(PAIRS + seedBytes, (key << 6) | (i >> 1));
    seedBytes += i32(key > level) << 2;
  }
  for (let seed = 0; seed < seedBytes; seed += 4) {
    const pair = load<i32>(PAIRS + seed);
    const similarity = <f32>(pair >> 12) * (CANDIDATE_POINTS / FULL_POINTS);
    setSeed(seed, probe.minutia((pair >> 6) & 63), descriptorAt(descriptors, pair & 63), similarity);
  }
  v128.store(SIMILARITIES + seedBytes, all(0));
  for (let seed = 0; seed < seedBytes; seed += 4) store<f32>(SUPPORTS + seed, supportOf(seed));
}

/** `seed` is four times its number. */
export function setSeed(seed: i32, minutia: Minutia, partner: Minutia, similarity: f32): void {
  store<f32>(X + seed, minutia.x);
  store<f32>(Y + seed, minutia.y);
  store<f32>(ENROLLED_X + seed, partner.x);
  store<f32>(ENROLLED_Y + seed, partner.y);
  store<f32>(COS + seed, cosSteps(partner.angle - minutia.angle));
  store<f32>(SIN + seed, sinSteps(partner.angle - minutia.angle));
  store<f32>(SIMILARITIES + seed, similarity);
}

/** The most support that any has among the first `count` seeds that were set. */
export function mostSupport(count: i32): f32 {
  seedBytes = count << 2;
  v128.store(SIMILARITIES + seedBytes, all(0));
  let most: f32 = 0;
  for (let seed = 0; seed < seedBytes; seed += 4) most = greater(most, supportOf(seed));
  return most;
}

/** Takes the seed with the most support off the list, and returns that support, or 0 when none is left. */
export function takeBestSeed(): f32 {
  // Positive floats order as integers do, so the place can ride in the low bits.
  let best = 0;
  for (let seed = 0; seed < seedBytes; seed += 4) best = max(best, (load<i32>(SUPPORTS + seed) & ~511) | seed);
  store<f32>(SUPPORTS + (best & 511), 0);
  const pair = load<i32>(PAIRS + (best & 511));
  seedMinutia = (pair >> 6) & 63;
  seedPartner = pair & 63;
  return reinterpret<f32>(best & ~511);
}
