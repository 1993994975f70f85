import { rounded, squared } from '../arithmetic';
import { add, all, mul, sub, sums } from '../lanes';
import {
  BLOCK,
  centreOf,
  columns,
  look,
  MAX_BLOCKS,
  mixed,
  offsetsX,
  offsetY,
  rows,
  samplesOf,
  seenFinger,
  seenGrain,
  seenRidges,
} from './blocks';
import { pose, Texture } from './texture';
import * as tuning from './tuning';

// The skin gives in two ways on top of the pose: the whole touch by an affine map, and each block by a shift of its own
// that changes smoothly. Both are in the probe's frame, and are found by Lucas and Kanade's method.

/** What a block asks for: `firmness` (xx, xy, yy) times its displacement should be `pull` (x, y). */
@unmanaged
class Block {
  firmness: v128;
  pull: v128;
  shiftX: f32;
  shiftY: f32;
  padding: u64;
}

const BLOCKS = memory.data(MAX_BLOCKS * offsetof<Block>(), 16);

function blockAt(index: i32): Block {
  return changetype<Block>(BLOCKS + index * offsetof<Block>());
}

/** Six rows of seven: the equations of the affine map, whose unknowns are x, xx, xy, y, yx and yy. */
const SYSTEM = memory.data(6 * 8 * 4, 16);
const AFFINE = memory.data(6 * 4);

function affine(index: i32): f32 {
  return load<f32>(AFFINE + (index << 2));
}

/** The blocks that are worked on. */
let left = 0;
let top = 0;
let right = 0;
let bottom = 0;

/** The block that `place` was last given: how far it is displaced, and where its centre lands. */
let movedX: f32 = 0;
let movedY: f32 = 0;
export let landingX: f32 = 0;
export let landingY: f32 = 0;
/** The pose times the affine map. */
let xx: f32 = 0;
let xy: f32 = 0;
let yx: f32 = 0;
let yy: f32 = 0;

function compose(): void {
  xx = pose.xx * (1 + affine(1)) + pose.xy * affine(4);
  xy = pose.xx * affine(2) + pose.xy * (1 + affine(5));
  yx = pose.yx * (1 + affine(1)) + pose.yy * affine(4);
  yy = pose.yx * affine(2) + pose.yy * (1 + affine(5));
}

/** False if the block lands off the enrolled touch. */
export function place(enrolled: Texture, column: i32, row: i32): bool {
  const block = blockAt(row * columns + column);
  const x = centreOf(column) - pose.fromX;
  const y = centreOf(row) - pose.fromY;
  movedX = affine(0) + affine(1) * x + affine(2) * y + block.shiftX;
  movedY = affine(3) + affine(4) * x + affine(5) * y + block.shiftY;
  landingX = pose.toX + pose.xx * (x + movedX) + pose.xy * (y + movedY);
  landingY = pose.toY + pose.yx * (x + movedX) + pose.yy * (y + movedY);
  return landingX > -2 && landingY > -2 && landingX < <f32>enrolled.width + 1 && landingY < <f32>enrolled.height + 1;
}

/** How far the affine map is from a mere turn, squared. */
export function stretchOf(): f32 {
  return (
    squared(0.5 * (xx * xx + yx * yx - 1)) + squared(0.5 * (xy * xy + yy * yy - 1)) + 0.5 * squared(xx * xy + yx * yy)
  );
}

/** Whether the probe's rows lie along rows or columns, as they must for a pattern of the sensor's to agree. */
export function isSquare(): bool {
  return min(abs(xx + yy), abs(yx - xy)) < 2 * tuning.SQUARE_TURN;
}

/** Reads the enrolled touch under some samples of the placed block. */
export function lookUnder(enrolled: Texture, vector: i32): void {
  const x = offsetsX(vector);
  const y = offsetY(vector);
  inline.always(
    look(enrolled, add(all(landingX + xy * y), mul(all(xx), x)), add(all(landingY + yy * y), mul(all(yx), x))),
  );
}

/** Asks the placed block where it would rather be. One that disagrees with what it lies on is heeded less. */
function ask(enrolled: Texture, index: i32): void {
  let firmXX = all(0);
  let firmXY = all(0);
  let firmYY = all(0);
  let pullX = all(0);
  let pullY = all(0);
  let errors = all(0);
  let power = all(0);
  for (let vector = 0; vector < 4; vector++) {
    const samples = samplesOf(index, vector);
    inline.always(lookUnder(enrolled, vector));
    const isShared = v128.and(samples.isFinger, seenFinger);
    const own = v128.and(mixed(samples.ridges, samples.grain), isShared);
    const seen = v128.and(mixed(seenRidges, seenGrain), isShared);
    const error = sub(own, seen);
    const slopeX = v128.and(samples.slopeX, isShared);
    const slopeY = v128.and(samples.slopeY, isShared);
    firmXX = add(firmXX, mul(slopeX, slopeX));
    firmXY = add(firmXY, mul(slopeX, slopeY));
    firmYY = add(firmYY, mul(slopeY, slopeY));
    pullX = add(pullX, mul(slopeX, error));
    pullY = add(pullY, mul(slopeY, error));
    errors = add(errors, mul(error, error));
    power = add(power, add(mul(own, own), mul(seen, seen)));
  }
  const rest = sums(pullX, pullY, errors, power);
  const weight = all(squared(1 - (0.5 * f32x4.extract_lane(rest, 2)) / (f32x4.extract_lane(rest, 3) + 1e-3)));
  const block = blockAt(index);
  block.firmness = mul(sums(firmXX, firmXY, firmYY, all(0)), weight);
  block.pull = add(mul(mul(rest, all(tuning.STEP_GAIN)), weight), times(block.firmness, movedX, movedY));
}

function times(firmness: v128, x: f32, y: f32): v128 {
  return add(mul(firmness, all(x)), mul(v128.shuffle<f32>(firmness, firmness, 1, 2, 3, 3), all(y)));
}

function entry(row: i32, column: i32): usize {
  return SYSTEM + (row << 5) + (column << 2);
}

function addTo(row: i32, column: i32, value: f32): void {
  store<f32>(entry(row, column), load<f32>(entry(row, column)) + value);
}

/** Adds the sums of the blocks' firmness, times the two given of their coordinates 1, x and y. */
function addMoment(first: i32, second: i32, moment: v128): void {
  for (let i = 0; i < (first === second ? 1 : 2); i++) {
    const row = i ? second : first;
    const column = i ? first : second;
    addTo(row, column, f32x4.extract_lane(moment, 0));
    addTo(row, column + 3, f32x4.extract_lane(moment, 1));
    addTo(row + 3, column, f32x4.extract_lane(moment, 1));
    addTo(row + 3, column + 3, f32x4.extract_lane(moment, 2));
  }
}

function addPull(row: i32, pull: v128): void {
  addTo(row, 6, f32x4.extract_lane(pull, 0));
  addTo(row + 3, 6, f32x4.extract_lane(pull, 1));
}

/** Shifting and turning are all but free, and stretching and shearing are not. */
function resetSystem(): void {
  memory.fill(SYSTEM, 0, 6 * 8 * 4);
  addTo(0, 0, 1);
  addTo(3, 3, 1);
  addTo(1, 1, tuning.STIFFNESS);
  addTo(5, 5, tuning.STIFFNESS);
  addTo(2, 2, 0.6 * tuning.STIFFNESS);
  addTo(4, 4, 0.6 * tuning.STIFFNESS);
  addTo(2, 4, 0.4 * tuning.STIFFNESS);
  addTo(4, 2, 0.4 * tuning.STIFFNESS);
}

function fitAffine(): void {
  resetSystem();
  for (let row = top; row < bottom; row++) {
    let firm = all(0);
    let firmX = all(0);
    let firmXX = all(0);
    let pull = all(0);
    let pullX = all(0);
    for (let column = left; column < right; column++) {
      const block = blockAt(row * columns + column);
      const x = all(centreOf(column) - pose.fromX);
      firm = add(firm, block.firmness);
      firmX = add(firmX, mul(block.firmness, x));
      firmXX = add(firmXX, mul(block.firmness, mul(x, x)));
      pull = add(pull, block.pull);
      pullX = add(pullX, mul(block.pull, x));
    }
    if (!v128.any_true(firm)) continue;
    const y = all(centreOf(row) - pose.fromY);
    addMoment(0, 0, firm);
    addMoment(0, 1, firmX);
    addMoment(0, 2, mul(firm, y));
    addMoment(1, 1, firmXX);
    addMoment(1, 2, mul(firmX, y));
    addMoment(2, 2, mul(firm, mul(y, y)));
    addPull(0, pull);
    addPull(1, pullX);
    addPull(2, mul(pull, y));
  }
  for (let pivot = 0; pivot < 6; pivot++) {
    for (let row = 0; row < 6; row++) {
      if (row === pivot) continue;
      const factor = all(load<f32>(entry(row, pivot)) / load<f32>(entry(pivot, pivot)));
      for (let i = 0; i < 8; i += 4)
        v128.store(entry(row, i), sub(v128.load(entry(row, i)), mul(factor, v128.load(entry(pivot, i)))));
    }
  }
  for (let i = 0; i < 6; i++) store<f32>(AFFINE + (i << 2), load<f32>(entry(i, 6)) / load<f32>(entry(i, i)));
  compose();
}

/** Spreads what the blocks of one line ask for to their neighbours, by a filter that runs there and back. */
function spread(first: i32, step: i32, count: i32): void {
  const carried = all(tuning.BEND_CARRY);
  const kept = all(1 - tuning.BEND_CARRY);
  let firmness = all(0);
  let pull = all(0);
  for (let i = 0; i < 2 * count; i++) {
    const block = blockAt(first + step * min(i, 2 * count - 1 - i));
    // Without the small term the far blocks' values would become denormal, and slow.
    block.firmness = firmness = add(add(mul(firmness, carried), mul(block.firmness, kept)), all(1e-12));
    block.pull = pull = add(add(mul(pull, carried), mul(block.pull, kept)), all(1e-12));
  }
}

/** Grants each block what it and its neighbours ask for beyond the affine map. */
function fitShifts(): void {
  for (let row = top; row < bottom; row++) {
    for (let column = left; column < right; column++) {
      const block = blockAt(row * columns + column);
      const x = centreOf(column) - pose.fromX;
      const y = centreOf(row) - pose.fromY;
      const granted = times(
        block.firmness,
        affine(0) + affine(1) * x + affine(2) * y,
        affine(3) + affine(4) * x + affine(5) * y,
      );
      block.pull = sub(block.pull, granted);
    }
    spread(row * columns + left, 1, right - left);
  }
  for (let column = left; column < right; column++) spread(top * columns + column, columns, bottom - top);
  for (let row = top; row < bottom; row++) {
    for (let column = left; column < right; column++) grant(blockAt(row * columns + column));
  }
}

function grant(block: Block): void {
  const a = f32x4.extract_lane(block.firmness, 0) + tuning.BLOCK_STIFFNESS;
  const b = f32x4.extract_lane(block.firmness, 1);
  const c = f32x4.extract_lane(block.firmness, 2) + tuning.BLOCK_STIFFNESS;
  const pullX = f32x4.extract_lane(block.pull, 0);
  const pullY = f32x4.extract_lane(block.pull, 1);
  const inverse: f32 = 1 / (a * c - b * b);
  block.shiftX = (c * pullX - b * pullY) * inverse;
  block.shiftY = (a * pullY - b * pullX) * inverse;
}

export function isWithin(reach: f32, column: i32, row: i32): bool {
  return squared(centreOf(column) - pose.fromX) + squared(centreOf(row) - pose.fromY) <= reach * reach;
}

/** One step for the blocks within reach of the pose's centre. False if no others lie on the touch. */
function step(enrolled: Texture, reach: f32): bool {
  const span = reach + <f32>BLOCK;
  left = max(0, rounded((pose.fromX - span) / <f32>BLOCK - 0.5));
  top = max(0, rounded((pose.fromY - span) / <f32>BLOCK - 0.5));
  right = min(columns, rounded((pose.fromX + span) / <f32>BLOCK + 0.5));
  bottom = min(rows, rounded((pose.fromY + span) / <f32>BLOCK + 0.5));
  let isMore = false;
  for (let row = top; row < bottom; row++) {
    for (let column = left; column < right; column++) {
      const index = row * columns + column;
      blockAt(index).firmness = blockAt(index).pull = all(0);
      if (!inline.always(place(enrolled, column, row))) continue;
      if (isWithin(reach, column, row)) ask(enrolled, index);
      else isMore = true;
    }
  }
  fitAffine();
  if (reach > tuning.FIRST_REACH) fitShifts();
  return isMore;
}

/** Lays the probe on a touch, from the centre of `pose` outwards, as far as `limit`. */
export function warp(enrolled: Texture, limit: f32): void {
  memory.fill(AFFINE, 0, 6 * 4);
  memory.fill(BLOCKS, 0, columns * rows * offsetof<Block>());
  compose();
  let reach = tuning.FIRST_REACH;
  step(enrolled, reach);
  while (step(enrolled, reach)) {
    if (reach === limit) return;
    reach = min(limit, reach * tuning.REACH_GROWTH);
  }
  for (let i = 0; i < tuning.SETTLING_ROUNDS; i++) step(enrolled, min(limit, reach * tuning.REACH_GROWTH));
}

/** Makes `pose` the affine map that was found, around a point of the probe. */
export function settlePose(fromX: f32, fromY: f32): void {
  const toX = pose.toX + pose.xx * affine(0) + pose.xy * affine(3);
  const toY = pose.toY + pose.yx * affine(0) + pose.yy * affine(3);
  pose.toX = toX + xx * (fromX - pose.fromX) + xy * (fromY - pose.fromY);
  pose.toY = toY + yx * (fromX - pose.fromX) + yy * (fromY - pose.fromY);
  pose.fromX = fromX;
  pose.fromY = fromY;
  pose.xx = xx;
  pose.xy = xy;
  pose.yx = yx;
  pose.yy = yy;
}
