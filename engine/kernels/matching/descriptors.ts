// A descriptor is seven groups of 16 bytes. Three rings sample the flow and three the ridge phase: each byte holds
// its place on the ring above a level. The last group lists neighbouring minutiae by their square in a grid.
import {
  angleOf,
  cosSteps,
  greater,
  rounded,
  roundedLanes,
  STEPS_PER_RADIAN,
  sinSteps,
  squared,
  sumOfLanes,
} from '../arithmetic';
import { add, all, byteOf, cosTurns, cross, dot, mul, signOf, sinTurns, sub, turnsOf, wrapped } from '../lanes';
import { cellsOf, Minutia, Print, phasesAt, qualitiesOf } from '../print';
import { FLOW_RADIUS, FLOW_RADIUS_STEP, NEIGHBOUR_RADIUS, PHASE_RADIUS, PHASE_RADIUS_STEP } from '../tuning';

export const GROUP = 16;
export const RINGS = 3;
export const GROUPS = 2 * RINGS + 1;
/** Levels divide a whole cycle. The sixteenth value means unknown. */
export const LEVELS = 15;
/** The neighbours' grid has this many squares a side, twice: for those that face as the minutia does, and the others. */
export const SQUARES = 11;
export const SQUARE: f32 = 6;
export const OPPOSED = 128;
const NO_NEIGHBOUR: u8 = 255;

const CENTRE_RADIUS: f32 = 4;
const CROWD_RADIUS: f32 = 14;
const LEAST_QUALITY: f32 = 10;

/** What `sample` found at four points, in the minutia's frame, with the wave turned to its left. Angles are in turns. */
let sampleX = all(0);
let sampleY = all(0);
let waveX = all(0);
let waveY = all(0);
let phases = all(0);
let known = all(0);

/** The sixteen points of a ring of radius 1, as x and then y. Every other ring is turned by half a step. */
const BEARINGS = memory.data(2 * 2 * GROUP * 4, 16);
for (let i = 0; i < 2 * GROUP; i++) {
  const bearing = (i % GROUP) * 16 + (i / GROUP) * 8;
  store<f32>(BEARINGS + (i << 2), cosSteps(bearing));
  store<f32>(BEARINGS + (i << 2), sinSteps(bearing), 2 * GROUP * 4);
}

/** Reads four points of a ring. */
function sample(print: Print, minutia: Minutia, radius: f32, first: i32): void {
  const cos = all(cosSteps(minutia.angle));
  const sin = all(sinSteps(minutia.angle));
  sampleX = mul(v128.load(BEARINGS + (first << 2)), all(radius));
  sampleY = mul(v128.load(BEARINGS + (first << 2), 2 * GROUP * 4), all(radius));
  const x = add(all(minutia.x), cross(cos, sin, sampleY, sampleX));
  const y = add(all(minutia.y), dot(sin, cos, sampleX, sampleY));
  const cells = print.cellsAt(cellsOf(x), cellsOf(y));
  const across = cross(cos, sin, byteOf(cells, 1), byteOf(cells, 2));
  const scale = v128.xor(all(1.0 / 256), signOf(across));
  waveX = mul(dot(cos, sin, byteOf(cells, 1), byteOf(cells, 2)), scale);
  waveY = mul(across, scale);
  phases = mul(phasesAt(cells, x, y), scale);
  known = f32x4.gt(qualitiesOf(cells), all(LEAST_QUALITY));
}

/** The phase close around a minutia is a wave, a spiral and a constant. This is the constant. */
export function centrePhase(print: Print, minutia: Minutia): i32 {
  let cos = all(0);
  let sin = all(0);
  for (let first = 0; first < GROUP; first += 4) {
    sample(print, minutia, CENTRE_RADIUS, first);
    const rest = wrapped(sub(sub(phases, dot(waveX, waveY, sampleX, sampleY)), turnsOf(sampleX, sampleY)));
    cos = add(cos, v128.and(known, cosTurns(rest)));
    sin = add(sin, v128.and(known, sinTurns(rest)));
  }
  return rounded(angleOf(sumOfLanes(cos), sumOfLanes(sin)) * STEPS_PER_RADIAN);
}

function storeLevels(group: usize, first: i32, turns: v128): void {
  const signed = roundedLanes(mul(wrapped(turns), all(<f32>LEVELS - 0.01)));
  const levels = i32x4.add(signed, v128.and(i32x4.shr_s(signed, 31), i32x4.splat(LEVELS)));
  const places = i32x4.shl(i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3)), 4);
  const codes = i32x4.add(v128.bitselect(levels, i32x4.splat(LEVELS), known), places);
  const halves = i16x8.narrow_i32x4_u(codes, codes);
  v128.store32_lane(group + first, i8x16.narrow_i16x8_u(halves, halves), 0);
}

export function describeFlow(print: Print, minutia: Minutia, ring: i32, group: usize): void {
  for (let first = 0; first < GROUP; first += 4) {
    sample(print, minutia, FLOW_RADIUS + FLOW_RADIUS_STEP * <f32>ring, first + (ring & 1) * GROUP);
    storeLevels(group, first, mul(turnsOf(waveY, waveX), all(2)));
  }
}

/** Phases count from that at the centre, as pressure can turn an ending into a bifurcation half a period away. */
export function describePhase(print: Print, minutia: Minutia, ring: i32, centre: i32, group: usize): void {
  for (let first = 0; first < GROUP; first += 4) {
    sample(print, minutia, PHASE_RADIUS + PHASE_RADIUS_STEP * <f32>ring, first + (ring & 1) * GROUP);
    storeLevels(group, first, sub(phases, all(<f32>centre / 256)));
  }
}

/** Where another minutia lies in this one's grid, in squares. */
export function squareX(minutia: Minutia, other: Minutia): f32 {
  const ahead = cosSteps(minutia.angle) * (other.x - minutia.x) + sinSteps(minutia.angle) * (other.y - minutia.y);
  return ahead / SQUARE + <f32>(SQUARES >> 1);
}

export function squareY(minutia: Minutia, other: Minutia): f32 {
  const aside = cosSteps(minutia.angle) * (other.y - minutia.y) - sinSteps(minutia.angle) * (other.x - minutia.x);
  return aside / SQUARE + <f32>(SQUARES >> 1);
}

/** Gives the minutia's rarity. The print's `places` must be filled. */
export function describeNeighbours(print: Print, index: i32, group: usize): f32 {
  const minutia = print.minutia(index);
  const stride = print.lanes << 2;
  v128.store(group, i8x16.splat(NO_NEIGHBOUR));
  let listed = 0;
  let crowd: f32 = 1;
  for (let first = 0; first < <i32>print.count; first += 64) {
    let near: u64 = 0;
    for (let k = first, end = min(first + 64, <i32>print.count); k < end; k += 4) {
      const dx = sub(v128.load(print.places + (k << 2)), all(minutia.x));
      const dy = sub(v128.load(print.places + (k << 2) + stride), all(minutia.y));
      near |= (<u64>i32x4.bitmask(f32x4.lt(dot(dx, dy, dx, dy), all(squared(NEIGHBOUR_RADIUS))))) << k;
    }
    if (first === (index & 64)) near &= ~((<u64>1) << index);
    for (; near; near &= near - 1) {
      const other = print.minutia(first + <i32>ctz(near));
      crowd += greater(0, 1 - (squared(other.x - minutia.x) + squared(other.y - minutia.y)) / squared(CROWD_RADIUS));
      const square = rounded(squareY(minutia, other)) * SQUARES + rounded(squareX(minutia, other));
      if (listed < GROUP)
        store<u8>(group + listed++, square + i32(cosSteps(other.angle - minutia.angle) < 0) * OPPOSED);
    }
  }
  return 1 / crowd;
}

export function fillPlaces(print: Print): void {
  const stride = print.lanes << 2;
  for (let i = 0; i < print.lanes; i++) {
    const isReal = i < <i32>print.count;
    const place = print.places + (i << 2);
    const minutia = print.minutia(isReal ? i : 0);
    store<f32>(place, isReal ? minutia.x : 1e6);
    store<f32>(place + stride, minutia.y);
    store<f32>(place + 2 * stride, cosSteps(minutia.angle));
    store<f32>(place + 3 * stride, sinSteps(minutia.angle));
  }
}

/** Appends to a stored print what matching needs, and returns the size of the whole. */
export function prepare(print: Print): i32 {
  fillPlaces(print);
  for (let i = 0; i < print.described; i++) {
    const descriptor = print.descriptor(i);
    store<u64>(changetype<usize>(descriptor), load<u64>(changetype<usize>(print.minutia(i))));
    descriptor.phase = centrePhase(print, descriptor);
    for (let ring = 0; ring < RINGS; ring++) {
      describeFlow(print, descriptor, ring, descriptor.codes + ring * GROUP);
      describePhase(print, descriptor, ring, descriptor.phase, descriptor.codes + (RINGS + ring) * GROUP);
    }
    descriptor.rarity = describeNeighbours(print, i, descriptor.codes + 2 * RINGS * GROUP);
  }
  return <i32>(changetype<usize>(print.descriptor(print.described)) - changetype<usize>(print));
}
