import {
  angleOf,
  clamp,
  cosHalfSteps,
  cosSteps,
  greater,
  lesser,
  PI,
  rounded,
  sinHalfSteps,
  sinSteps,
  STEPS_PER_RADIAN,
} from '../arithmetic';
import { cellOf, centreOf, MAX_MINUTIAE, MAX_SIDE, Print } from '../print';
import {
  MINUTIA_GAIN,
  PAIR_ACROSS,
  PAIR_ALONG,
  PAIR_ANGLE,
  PHASE_GAIN,
  STIFFNESS,
  STRETCH_GAIN,
  TURN_GAIN,
} from '../tuning';
import { phaseAt } from './descriptors';
import { Seed } from './seeds';

/** Blocks are two cells square. The grid has a margin of one, so that every block has eight neighbours. */
export const BLOCK: f32 = 8;
export const GRID = 64;
const BLOCKS = GRID * (MAX_SIDE / 2 + 2);

/** Where a block of the probe lies on the enrolled print: an affine map about its centre. */
@unmanaged
export class Block {
  xx: f32;
  yx: f32;
  xy: f32;
  yy: f32;
  x: f32;
  y: f32;
  /** Until the block is placed, the fields above are sums of its neighbours' proposals with these weights. */
  weight: f32;
  trust: f32;
  visit: i32;
  placed: bool;
  level: u8;
}

const FIELD = memory.data(BLOCKS * 48, 16);
const FIRST_MINUTIA = memory.data(BLOCKS);
const NEXT_MINUTIA = memory.data(MAX_MINUTIAE);
export const ORDER = memory.data(BLOCKS * 2);
export const NEIGHBOURS = memory.data<i8>([-1, 0, 1, 0, 0, -1, 0, 1, -1, -1, 1, -1, -1, 1, 1, 1]);
export let placedCount = 0;
let visit = 0;

export function blockAt(index: i32): Block {
  return changetype<Block>(FIELD + index * 48);
}

export function isPlaced(block: Block): bool {
  return block.visit == visit && block.placed;
}

export function blockOf(x: f32, y: f32): i32 {
  return ((max(cellOf(y), 0) >> 1) + 1) * GRID + (max(cellOf(x), 0) >> 1) + 1;
}

export function blockX(index: i32): f32 {
  return <f32>(index & (GRID - 1)) * BLOCK - 4;
}

export function blockY(index: i32): f32 {
  return <f32>(index >> 6) * BLOCK - 4;
}

export function indexMinutiae(probe: Print): void {
  memory.fill(FIRST_MINUTIA, 0, BLOCKS);
  for (let i = 0; i < <i32>probe.count; i++) {
    const head = FIRST_MINUTIA + blockOf(probe.x(i), probe.y(i));
    store<u8>(NEXT_MINUTIA + i, load<u8>(head));
    store<u8>(head, i + 1);
  }
}

const LEVELS = 16;
const QUEUES = memory.data(LEVELS * BLOCKS * 2);
const HEADS = memory.data(LEVELS * 8);
let waiting = 0;

function enqueue(index: i32, level: i32): void {
  const tail = load<i32>(HEADS + (level << 3), 4);
  store<u16>(QUEUES + ((level * BLOCKS + tail) << 1), index);
  store<i32>(HEADS + (level << 3), tail + 1, 4);
  waiting |= 1 << level;
}

function dequeue(): i32 {
  const level = 31 - clz(waiting);
  const head = load<i32>(HEADS + (level << 3));
  store<i32>(HEADS + (level << 3), head + 1);
  if (head + 1 == load<i32>(HEADS + (level << 3), 4)) waiting &= ~(1 << level);
  return load<u16>(QUEUES + ((level * BLOCKS + head) << 1));
}

/** What the latest `measure` found in a block: sums over its cells, weighted by the quality of both prints. */
export let weight: f32 = 0;
export let phaseCos: f32 = 0;
export let phaseSin: f32 = 0;
export let turn: f32 = 0;
export let turnSquares: f32 = 0;
export let frequency: f32 = 0;
export let enrolledFrequency: f32 = 0;
export let normalX: f32 = 0;
export let normalY: f32 = 0;
export let probeQuality: f32 = 0;
export let overlap: i32 = 0;

export function measure(probe: Print, enrolled: Print, index: i32, block: Block): void {
  const left = ((index & (GRID - 1)) - 1) << 1;
  const top = ((index >> 6) - 1) << 1;
  let w: f32 = 0,
    pc: f32 = 0,
    ps: f32 = 0,
    t: f32 = 0,
    tt: f32 = 0,
    f: f32 = 0,
    ef: f32 = 0,
    nx: f32 = 0,
    ny: f32 = 0,
    pq: f32 = 0;
  let n = 0;
  for (let i = 0; i < 4; i++) {
    const column = left + (i & 1);
    const row = top + (i >> 1);
    if (<u32>column >= <u32>probe.columns || <u32>row >= <u32>probe.rows) continue;
    const cell = probe.cell(column, row);
    if (cell.quality == 0) continue;
    pq += <f32>cell.quality;
    const dx = <f32>((i & 1) * 4 - 2);
    const dy = <f32>((i >> 1) * 4 - 2);
    const x = block.x + block.xx * dx + block.xy * dy;
    const y = block.y + block.yx * dx + block.yy * dy;
    const other = enrolled.cellAt(x, y);
    if (other.quality == 0) continue;
    n++;
    const both = <f32>(<i32>cell.quality * <i32>other.quality) * (0.25 / 65025);
    const cos = cosHalfSteps(cell.normal);
    const sin = sinHalfSteps(cell.normal);
    // A normal maps by the cofactors.
    const mappedX = block.yy * cos - block.yx * sin;
    const mappedY = block.xx * sin - block.xy * cos;
    let otherX = cosHalfSteps(other.normal);
    let otherY = sinHalfSteps(other.normal);
    const sign = copysign<f32>(1, mappedX * otherX + mappedY * otherY);
    otherX *= sign;
    otherY *= sign;
    const miss = mappedX * otherY - mappedY * otherX;
    const gap = <i32>cell.phase - phaseAt(other, x, y) * rounded(sign);
    w += both;
    pc += both * cosSteps(gap);
    ps += both * sinSteps(gap);
    t += both * clamp(miss, -0.3, 0.3);
    tt += both * lesser(miss * miss, 0.2);
    f += both * <f32>cell.frequency;
    ef += both * <f32>other.frequency;
    // Neighbouring cells may keep opposite normals.
    const side = copysign<f32>(both, nx * otherX + ny * otherY);
    if (side < 0) ps -= 2 * both * sinSteps(gap);
    nx += side * otherX;
    ny += side * otherY;
  }
  weight = w;
  phaseCos = pc;
  phaseSin = ps;
  turn = t;
  turnSquares = tt;
  frequency = f;
  enrolledFrequency = ef;
  normalX = nx;
  normalY = ny;
  probeQuality = pq * (1.0 / 1020);
  overlap = n;
}

export let partner = 0;
export let partnerX: f32 = 0;
export let partnerY: f32 = 0;
export let mappedQuality: f32 = 0;

/** Finds the enrolled minutia nearest to where a block puts one of the probe's. Under 1, the cost makes a pair. */
export function findPartner(probe: Print, enrolled: Print, minutia: i32, index: i32, block: Block): f32 {
  const dx = probe.x(minutia) - blockX(index);
  const dy = probe.y(minutia) - blockY(index);
  const x = block.x + block.xx * dx + block.xy * dy;
  const y = block.y + block.yx * dx + block.yy * dy;
  const angle = probe.minutia(minutia).angle;
  let cos = block.xx * cosSteps(angle) + block.xy * sinSteps(angle);
  let sin = block.yx * cosSteps(angle) + block.yy * sinSteps(angle);
  const unit: f32 = 1 / sqrt(cos * cos + sin * sin + 1e-9);
  const cosines = f32x4.splat(cos * unit);
  const sines = f32x4.splat(sin * unit);
  const stride = enrolled.lanes << 2;
  const places = enrolled.places;
  let best = i32x4.splat(0x7f000000);
  let indices = i32x4(0, 1, 2, 3);
  for (let place = places; place < places + stride; place += 16) {
    const missX = f32x4.sub(v128.load(place), f32x4.splat(x));
    const missY = f32x4.sub(v128.load(place + stride), f32x4.splat(y));
    const along = f32x4.mul(f32x4.add(f32x4.mul(missX, cosines), f32x4.mul(missY, sines)), f32x4.splat(1 / PAIR_ALONG));
    const across = f32x4.mul(
      f32x4.sub(f32x4.mul(missY, cosines), f32x4.mul(missX, sines)),
      f32x4.splat(1 / PAIR_ACROSS),
    );
    const facing = f32x4.add(
      f32x4.mul(v128.load(place + 2 * stride), cosines),
      f32x4.mul(v128.load(place + 3 * stride), sines),
    );
    const turned = f32x4.mul(f32x4.sub(f32x4.splat(1.0001), facing), f32x4.splat(2 / (PAIR_ANGLE * PAIR_ANGLE)));
    const cost = f32x4.add(f32x4.add(f32x4.mul(along, along), f32x4.mul(across, across)), turned);
    // Positive floats order as integers do, so the index can ride in the low bits.
    best = i32x4.min_s(best, v128.or(v128.and(cost, i32x4.splat(~127)), indices));
    indices = i32x4.add(indices, i32x4.splat(4));
  }
  best = i32x4.min_s(best, v128.shuffle<i32>(best, best, 2, 3, 0, 1));
  const key = min(i32x4.extract_lane(best, 0), i32x4.extract_lane(best, 1));
  partner = key & 127;
  partnerX = enrolled.x(partner) - x;
  partnerY = enrolled.y(partner) - y;
  mappedQuality = <f32>enrolled.cellAt(x, y).quality * (1.0 / 255);
  return reinterpret<f32>(key);
}

/** Moves a block so that its ridges fall on the enrolled ones, and returns how well they agreed beforehand. */
function lockOn(block: Block): f32 {
  const length = sqrt(normalX * normalX + normalY * normalY) + 1e-9;
  const nx = normalX / length;
  const ny = normalY / length;
  const coherence = sqrt(phaseCos * phaseCos + phaseSin * phaseSin) / weight;
  const gain = weight / (weight + 0.1);
  const shift =
    (PHASE_GAIN * gain * coherence * angleOf(phaseCos, phaseSin) * weight * 256) / (PI * enrolledFrequency + 1e-6);
  block.x += shift * nx;
  block.y += shift * ny;

  const rotation = (TURN_GAIN * gain * turn) / weight;
  const xx = block.xx - rotation * block.yx;
  const xy = block.xy - rotation * block.yy;
  const yx = block.yx + rotation * block.xx;
  const yy = block.yy + rotation * block.xy;
  const rowX = nx * xx + ny * yx;
  const rowY = nx * xy + ny * yy;
  const stretch =
    STRETCH_GAIN *
    gain *
    clamp(frequency / (enrolledFrequency * sqrt(rowX * rowX + rowY * rowY) + 1e-6) - 1, -0.3, 0.3);
  // Skin gives only so far: pull the map back towards a pure rotation.
  const unit = STIFFNESS / sqrt((xx + yy) * (xx + yy) + (yx - xy) * (yx - xy) + 1e-9);
  const cos = (xx + yy) * unit;
  const sin = (yx - xy) * unit;
  block.xx = (xx + stretch * nx * rowX) * (1 - STIFFNESS) + cos;
  block.xy = (xy + stretch * nx * rowY) * (1 - STIFFNESS) - sin;
  block.yx = (yx + stretch * ny * rowX) * (1 - STIFFNESS) + sin;
  block.yy = (yy + stretch * ny * rowY) * (1 - STIFFNESS) + cos;
  return (phaseCos - 8 * turnSquares) / weight;
}

function propose(index: i32, block: Block, trust: f32): void {
  const map = v128.load(changetype<usize>(block));
  const weightedMap = f32x4.mul(map, f32x4.splat(trust));
  for (let i = 0; i < 8; i++) {
    const dx = <i32>load<i8>(NEIGHBOURS + (i << 1));
    const dy = <i32>load<i8>(NEIGHBOURS + (i << 1), 1);
    const next = index + dy * GRID + dx;
    const neighbour = blockAt(next);
    const address = changetype<usize>(neighbour);
    if (neighbour.visit != visit) {
      v128.store(address, f32x4.splat(0));
      v128.store(address, f32x4.splat(0), 16);
      neighbour.visit = visit;
      neighbour.placed = false;
      neighbour.level = 0;
    } else if (neighbour.placed) continue;
    v128.store(address, f32x4.add(v128.load(address), weightedMap));
    neighbour.x += trust * (block.x + BLOCK * (block.xx * <f32>dx + block.xy * <f32>dy));
    neighbour.y += trust * (block.y + BLOCK * (block.yx * <f32>dx + block.yy * <f32>dy));
    neighbour.weight += trust;
    const level = min(rounded(sqrt(neighbour.weight) * 7) + 1, LEVELS - 1);
    if (level > <i32>neighbour.level) {
      neighbour.level = <u8>level;
      enqueue(next, level);
    }
  }
}

/**
 * Grows an alignment from a seed, block by block and surest first, for at most `limit` blocks. Each block starts from
 * where its neighbours put it, and is corrected by the ridge phase and by minutiae. Returns a rough measure of agreement.
 */
export function align(probe: Print, enrolled: Print, seed: Seed, limit: i32): f32 {
  visit++;
  waiting = 0;
  placedCount = 0;
  memory.fill(HEADS, 0, LEVELS * 8);
  const start = blockOf(seed.x, seed.y);
  const first = blockAt(start);
  v128.store(changetype<usize>(first), f32x4(seed.cos, seed.sin, -seed.sin, seed.cos));
  first.x = seed.enrolledX + seed.cos * (blockX(start) - seed.x) - seed.sin * (blockY(start) - seed.y);
  first.y = seed.enrolledY + seed.sin * (blockX(start) - seed.x) + seed.cos * (blockY(start) - seed.y);
  first.weight = 1;
  first.visit = visit;
  first.placed = false;
  enqueue(start, 1);

  let agreement: f32 = 0;
  while (waiting && placedCount < limit) {
    const index = dequeue();
    const block = blockAt(index);
    if (block.placed) continue;
    block.placed = true;
    block.trust = 0;
    const share: f32 = 1 / block.weight;
    v128.store(changetype<usize>(block), f32x4.mul(v128.load(changetype<usize>(block)), f32x4.splat(share)));
    block.x *= share;
    block.y *= share;
    measure(probe, enrolled, index, block);
    if (overlap == 0) continue;
    store<u16>(ORDER + (placedCount++ << 1), index);
    const fit = lockOn(block);
    agreement += weight * (fit - 0.45);
    let trust = sqrt(weight) * greater(fit, 0.1) * greater(fit, 0.1);
    for (let next = <i32>load<u8>(FIRST_MINUTIA + index); next; next = load<u8>(NEXT_MINUTIA + next - 1)) {
      const cost = findPartner(probe, enrolled, next - 1, index, block);
      const quality = <f32>probe.minutia(next - 1).quality * (1.0 / 255);
      if (cost < 1) {
        const both = sqrt(quality * <f32>enrolled.minutia(partner).quality * (1.0 / 255));
        const along =
          (MINUTIA_GAIN * (partnerY * normalX - partnerX * normalY)) / (normalX * normalX + normalY * normalY + 1e-9);
        block.x -= along * normalY;
        block.y += along * normalX;
        agreement += 2.5 * both * (1 - cost);
        trust += both * (1 - cost);
      } else agreement -= quality * mappedQuality;
    }
    block.trust = trust * lesser(1, 0.3 + block.weight) + 1e-4;
    propose(index, block, block.trust);
  }
  return agreement;
}
