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
import { cellsOf, Descriptor, Minutia, Print, phasesAt, qualitiesOf } from '../print';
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

/** Reads a quarter of a ring. Bearings are 256 to a turn. */
function sample(print: Print, minutia: Minutia, radius: f32, first: i32): void {
  const cos = all(cosSteps(minutia.angle));
  const sin = all(sinSteps(minutia.angle));
  sampleX = mul(f32x4(cosSteps(first), cosSteps(first + 16), cosSteps(first + 32), cosSteps(first + 48)), all(radius));
  sampleY = mul(f32x4(sinSteps(first), sinSteps(first + 16), sinSteps(first + 32), sinSteps(first + 48)), all(radius));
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
function centrePhase(print: Print, minutia: Minutia): i32 {
  let cos = all(0);
  let sin = all(0);
  for (let bearing = 0; bearing < 256; bearing += 64) {
    sample(print, minutia, CENTRE_RADIUS, bearing);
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

/** Phases count from that at the centre, as pressure can turn an ending into a bifurcation half a period away. */
function describeRidges(print: Print, descriptor: Descriptor): void {
  descriptor.phase = centrePhase(print, descriptor);
  for (let ring = 0; ring < RINGS; ring++) {
    for (let first = 0; first < GROUP; first += 4) {
      const bearing = first * 16 + (ring & 1) * 8;
      sample(print, descriptor, FLOW_RADIUS + FLOW_RADIUS_STEP * <f32>ring, bearing);
      storeLevels(descriptor.codes + ring * GROUP, first, mul(turnsOf(waveY, waveX), all(2)));
      sample(print, descriptor, PHASE_RADIUS + PHASE_RADIUS_STEP * <f32>ring, bearing);
      storeLevels(descriptor.codes + (RINGS + ring) * GROUP, first, sub(phases, all(<f32>descriptor.phase / 256)));
    }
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

function describeNeighbours(print: Print, index: i32, descriptor: Descriptor): void {
  const group = descriptor.codes + 2 * RINGS * GROUP;
  memory.fill(group, NO_NEIGHBOUR, GROUP);
  let listed = 0;
  let crowd: f32 = 1;
  for (let k = 0; k < <i32>print.count; k++) {
    const other = print.minutia(k);
    const distance = squared(other.x - descriptor.x) + squared(other.y - descriptor.y);
    if (k === index || distance >= squared(NEIGHBOUR_RADIUS)) continue;
    crowd += greater(0, 1 - distance / squared(CROWD_RADIUS));
    const square = rounded(squareY(descriptor, other)) * SQUARES + rounded(squareX(descriptor, other));
    if (listed < GROUP)
      store<u8>(group + listed++, square + (cosSteps(other.angle - descriptor.angle) < 0 ? OPPOSED : 0));
  }
  descriptor.rarity = 1 / crowd;
}

/** Appends to a stored print what matching needs, and returns the size of the whole. */
export function prepare(print: Print): i32 {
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
  for (let i = 0; i < print.described; i++) {
    const descriptor = print.descriptor(i);
    store<u64>(changetype<usize>(descriptor), load<u64>(changetype<usize>(print.minutia(i))));
    describeRidges(print, descriptor);
    describeNeighbours(print, i, descriptor);
  }
  return <i32>(changetype<usize>(print.descriptor(print.described)) - changetype<usize>(print));
}
