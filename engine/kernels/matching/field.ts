// An alignment is a field of affine maps, one for each block of 2 x 2 of the probe's cells.
import { maxOfIntegerLanes } from '../arithmetic';
import { add, all, mul, sub } from '../lanes';
import { cellOf, MAX_SIDE } from '../print';

export const BLOCK: f32 = 8;
/** Blocks are numbered row by row, in a grid with a margin, so that none lacks neighbours. */
const GRID = 64;
const MARGIN = 2;
export const BLOCKS = GRID * (MAX_SIDE / 2 + 2 * MARGIN);
const BLOCK_BYTES = 64;

/** Where a block lies on the other print. In the field, all is multiplied by `trust`, ready to be averaged. */
@unmanaged
export class Block {
  /** The map about the block's centre. */
  xx: f32;
  yx: f32;
  xy: f32;
  yy: f32;
  x: f32;
  y: f32;
  /** The way come since the last pair of minutiae, which alone fix the place along the ridges. */
  driftX: f32;
  driftY: f32;
  trust: f32;
  /** The way come from the neighbours. */
  stepX: f32;
  stepY: f32;
  /** 0 until the block is offered, then its place in the frontier from 1, and then TAKEN. */
  slot: i32;

  get map(): v128 {
    return v128.load(changetype<usize>(this));
  }

  set map(lanes: v128) {
    v128.store(changetype<usize>(this), lanes);
  }

  /** The centre and the drift. */
  get place(): v128 {
    return v128.load(changetype<usize>(this), 16);
  }

  set place(lanes: v128) {
    v128.store(changetype<usize>(this), lanes, 16);
  }
}

const TAKEN = BLOCKS;
const FIELD = memory.data(BLOCKS * BLOCK_BYTES, 64);
/** The blocks next to placed ones: the summed trust of those, above the block's number in 12 bits. */
const FRONTIER = memory.data((BLOCKS + 4) * 4, 16);
const OFFERED = memory.data(BLOCKS * 2 + 2);
export let waiting = 0;
export let offered = 0;

/** The block being worked on. */
export const block = changetype<Block>(memory.data(BLOCK_BYTES, 16));

export function blockAt(index: i32): Block {
  return changetype<Block>(FIELD + index * BLOCK_BYTES);
}

export function blockOf(x: f32, y: f32): i32 {
  return ((max(cellOf(y), 0) >> 1) + MARGIN) * GRID + (max(cellOf(x), 0) >> 1) + MARGIN;
}

/** Of the block's first cell. */
export function columnOf(index: i32): i32 {
  return ((index & (GRID - 1)) - MARGIN) << 1;
}

export function rowOf(index: i32): i32 {
  return ((index >> 6) - MARGIN) << 1;
}

export function centreX(index: i32): f32 {
  return <f32>(columnOf(index) * 4 + 4);
}

export function centreY(index: i32): f32 {
  return <f32>(rowOf(index) * 4 + 4);
}

export function offeredBlock(order: i32): i32 {
  return load<u16>(OFFERED + (order << 1));
}

export function clearField(): void {
  for (let i = 0; i < offered; i++) {
    const address = changetype<usize>(blockAt(offeredBlock(i)));
    v128.store(address, all(0));
    v128.store(address, all(0), 16);
    v128.store(address, all(0), 32);
  }
  for (let i = 0; i < waiting; i += 4) v128.store(FRONTIER + (i << 2), all(0));
  offered = 0;
  waiting = 0;
}

/** Adds to a block's claim to be placed next. It has no branch, as none could be predicted. */
export function offer(index: i32, trust: f32): void {
  const target = blockAt(index);
  const isNew = i32(target.slot === 0);
  store<u16>(OFFERED + (offered << 1), index);
  offered += isNew;
  waiting += isNew;
  target.slot = select<i32>(waiting, target.slot, isNew);
  const entry = FRONTIER + ((target.slot - 1) << 2);
  store<i32>(entry, (reinterpret<i32>(reinterpret<f32>(load<i32>(entry) & ~4095) + trust) & ~4095) | index);
}

export function takeSurest(): i32 {
  let best = v128.load(FRONTIER);
  for (let i = 4; i < waiting; i += 4) best = i32x4.max_s(best, v128.load(FRONTIER + (i << 2)));
  const index = maxOfIntegerLanes(best) & 4095;
  const slot = blockAt(index).slot;
  const last = load<i32>(FRONTIER + (--waiting << 2));
  store<i32>(FRONTIER + ((slot - 1) << 2), last);
  store<i32>(FRONTIER + (waiting << 2), 0);
  blockAt(last & 4095).slot = slot;
  blockAt(index).slot = TAKEN;
  return index;
}

/** Sets `block` to the mean of where the field puts it: its four neighbours, and itself if it is placed. */
export function predict(index: i32): void {
  const own = blockAt(index);
  const left = blockAt(index - 1);
  const right = blockAt(index + 1);
  const above = blockAt(index - GRID);
  const below = blockAt(index + GRID);
  block.trust = left.trust + right.trust + above.trust + below.trust + own.trust;
  const share: f32 = 1 / block.trust;
  const stepX = left.trust - right.trust;
  const stepY = above.trust - below.trust;
  const down = sub(above.map, below.map);
  const moved = add(sub(left.map, right.map), v128.shuffle<f32>(down, down, 2, 3, 2, 3));
  const carried = mul(v128.shuffle<f32>(moved, f32x4(stepX, stepY, stepX, stepY), 0, 1, 4, 5), all(BLOCK));
  const places = add(add(add(left.place, right.place), add(above.place, below.place)), own.place);
  block.place = mul(add(places, carried), all(share));
  block.map = mul(add(add(add(left.map, right.map), add(above.map, below.map)), own.map), all(share));
  block.stepX = stepX * share;
  block.stepY = stepY * share;
}

/** Writes `block` into the field. */
export function place(index: i32, trust: f32): void {
  const target = blockAt(index);
  target.map = mul(block.map, all(trust));
  target.place = mul(block.place, all(trust));
  target.trust = trust;
}

export function offerNeighbours(index: i32, trust: f32): void {
  offer(index - 1, trust);
  offer(index + 1, trust);
  offer(index - GRID, trust);
  offer(index + GRID, trust);
}
