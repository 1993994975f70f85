// A sketch is the most telling half of a descriptor. Identify keeps a few of every enrolled touch, and reads them all.
import { maxOfIntegerLanes } from '../arithmetic';
import { add, all, dot, mul, sub } from '../lanes';
import { MAX_DESCRIBED, Minutia, Print } from '../print';
import { FULL_POINTS, SKETCH_SPREAD } from '../tuning';
import { centrePhase, describeFlow, describeNeighbours, describePhase, fillPlaces, GROUP, RINGS } from './descriptors';
import { mostSupport, setSeed } from './seeds';
import { GROUP_BYTES, INDEX, ROW } from './similarity';

/** Half a group each for the minutia and its best neighbours, then the outer ring of flow and the two inner ones of phase. */
const SKETCH_BYTES = 4 * GROUP;
/** In the minutia's spare byte, so that zeros are no sketch. */
const IN_USE: u8 = 1;
const MERITS = memory.data(2 * MAX_DESCRIBED * 4, 16);
const WEIGHTS = MERITS + MAX_DESCRIBED * 4;

/** Takes the minutia with the most merit, and lowers that of those near it. */
function takeNext(print: Print): i32 {
  const bytes = print.described << 2;
  let best = i32x4.splat(0);
  let lanes = i32x4(0, 1, 2, 3);
  for (let at = 0; at < bytes; at += 16) {
    // Positive floats order as integers do, so the place can ride in the low bits.
    best = i32x4.max_s(best, v128.bitselect(lanes, v128.load(MERITS + at), i32x4.splat(63)));
    lanes = i32x4.add(lanes, i32x4.splat(4));
  }
  const next = maxOfIntegerLanes(best) & 63;
  store<f32>(MERITS + (next << 2), -1);
  for (let at = 0; at < bytes; at += 16) {
    const dx = sub(v128.load(print.places + at), all(print.minutia(next).x));
    const dy = sub(v128.load(print.places + (print.lanes << 2) + at), all(print.minutia(next).y));
    const room = add(all(0.3), mul(f32x4.sqrt(dot(dx, dy, dx, dy)), all(0.7 / SKETCH_SPREAD)));
    v128.store(MERITS + at, f32x4.pmin(v128.load(MERITS + at), mul(v128.load(WEIGHTS + at), room)));
  }
  return next;
}

/** Writes up to `most` sketches of a stored print, so spread that any first few cover it, and gives their number. */
export function sketch(print: Print, most: i32, to: usize): i32 {
  const count = min(most, print.described);
  fillPlaces(print);
  for (let i = 0; i < MAX_DESCRIBED; i++) {
    const weight = i < print.described ? print.minutia(i).weight + 1e-3 : -1;
    store<f32>(MERITS + (i << 2), weight);
    store<f32>(WEIGHTS + (i << 2), weight);
  }
  for (const end = to + count * SKETCH_BYTES; to < end; to += SKETCH_BYTES) {
    const index = takeNext(print);
    const minutia = print.minutia(index);
    store<u64>(to, load<u64>(changetype<usize>(minutia)));
    changetype<Minutia>(to).reserved = IN_USE;
    const centre = centrePhase(print, minutia);
    // The flow is written over the neighbours that do not fit.
    describeNeighbours(print, index, to + GROUP / 2);
    describeFlow(print, minutia, RINGS - 1, to + GROUP);
    describePhase(print, minutia, 0, centre, to + 2 * GROUP);
    describePhase(print, minutia, 1, centre, to + 3 * GROUP);
  }
  return count;
}

function largestByte(bytes: v128): v128 {
  bytes = i8x16.max_u(bytes, v128.shuffle<u64>(bytes, bytes, 1, 0));
  bytes = i8x16.max_u(bytes, v128.shuffle<u32>(bytes, bytes, 1, 0, 3, 2));
  bytes = i8x16.max_u(bytes, i32x4.shr_u(bytes, 16));
  return i8x16.splat(i8x16.extract_lane_u(i8x16.max_u(bytes, i16x8.shr_u(bytes, 8)), 0));
}

function sumOfRows(p: v128, q: v128, r: v128, s: v128): v128 {
  return i8x16.add_sat_s(i8x16.add(p, q), i8x16.add(r, s));
}

/** Adds a quarter of a group's points, plus 32, so that four groups fit in a byte. */
function addQuarter(total: v128, points: v128): v128 {
  return i8x16.add(total, v128.and(i16x8.shr_u(v128.xor(points, i8x16.splat(-128)), 2), i8x16.splat(63)));
}

/** Gives the one of the probe's best 48 minutiae that is most like a sketch in the low byte, and its points above that. */
function likest(sketch: usize): i32 {
  let totalA = i8x16.splat(0);
  let totalB = totalA;
  let totalC = totalA;
  for (let group = 0, at = sketch + GROUP / 2; group < 4; group++) {
    const rows = INDEX + select<i32>(RINGS - 2 + group, 2 * RINGS, group) * GROUP_BYTES;
    let a = i8x16.splat(0);
    let b = a;
    let c = a;
    for (const end = sketch + (group + 1) * GROUP; at < end; at += 4) {
      const p = rows + <i32>load<u8>(at) * ROW;
      const q = rows + <i32>load<u8>(at, 1) * ROW;
      const r = rows + <i32>load<u8>(at, 2) * ROW;
      const s = rows + <i32>load<u8>(at, 3) * ROW;
      a = i8x16.add_sat_s(a, sumOfRows(v128.load(p), v128.load(q), v128.load(r), v128.load(s)));
      b = i8x16.add_sat_s(b, sumOfRows(v128.load(p, 16), v128.load(q, 16), v128.load(r, 16), v128.load(s, 16)));
      c = i8x16.add_sat_s(c, sumOfRows(v128.load(p, 32), v128.load(q, 32), v128.load(r, 32), v128.load(s, 32)));
    }
    totalA = addQuarter(totalA, a);
    totalB = addQuarter(totalB, b);
    totalC = addQuarter(totalC, c);
  }
  const most = largestByte(i8x16.max_u(i8x16.max_u(totalA, totalB), totalC));
  const low: u32 = i8x16.bitmask(i8x16.eq(totalA, most)) | (i8x16.bitmask(i8x16.eq(totalB, most)) << 16);
  const high: u32 = i8x16.bitmask(i8x16.eq(totalC, most));
  const points = 4 * (<i32>i8x16.extract_lane_u(most, 0) - 128);
  return (points << 8) | <i32>ctz(<u64>low | ((<u64>high) << 32));
}

/** Of the indexed probe to a touch: each sketch gives a seed, and this is the best seed's support. */
export function likenessOf(probe: Print, sketches: usize, count: i32): f32 {
  let seeds = 0;
  for (const end = sketches + count * SKETCH_BYTES; sketches < end; sketches += SKETCH_BYTES) {
    const partner = changetype<Minutia>(sketches);
    if (partner.reserved !== IN_USE) break;
    const found = likest(sketches);
    setSeed(seeds << 2, probe.minutia(found & 63), partner, <f32>(found >> 8) * (1 / FULL_POINTS));
    seeds += i32(found >> 8 > 0);
  }
  return mostSupport(seeds);
}
