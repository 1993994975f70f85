import { roundedLanes } from '../arithmetic';
import { add, all, mul, sub } from '../lanes';
import { BYTE_SCALE, MAX_PIXELS, Texture } from './texture';
import { ALIGNED_RIDGES } from './tuning';

/** The probe is laid on an enrolled touch in blocks of this side. Every second pixel is read, as on a chessboard. */
export const BLOCK = 8;
export const VECTORS = 8;
/** Sides are multiples of four and at least 24, so up to half a block is wasted each way. */
export const MAX_BLOCKS = ((MAX_PIXELS / (BLOCK * BLOCK)) * 5) / 4;

/** Four of the probe's pixels in a row. */
@unmanaged
export class Samples {
  /** All bits are set in the lanes that lie on the finger. */
  isFinger: v128;
  ridges: v128;
  grain: v128;
  /** Of the mixture of ridges and grain that is aligned. */
  slopeX: v128;
  slopeY: v128;
}

const SAMPLES = memory.data(MAX_BLOCKS * VECTORS * offsetof<Samples>(), 16);

export function samplesOf(block: i32, vector: i32): Samples {
  return changetype<Samples>(SAMPLES + (block * VECTORS + vector) * offsetof<Samples>());
}

/** Where a vector's samples lie from their block's centre. The first four vectors are the even rows. */
export function offsetsX(vector: i32): v128 {
  return add(f32x4(-3.5, -1.5, 0.5, 2.5), all(<f32>(vector >> 2)));
}

export function offsetY(vector: i32): f32 {
  return <f32>(((vector & 3) << 1) + (vector >> 2)) - 3.5;
}

export let columns = 0;
export let rows = 0;

export function centreOf(columnOrRow: i32): f32 {
  return <f32>(columnOrRow * BLOCK) + 3.5;
}

/** What `look` saw last. It is 0 outside the finger. */
export let seenFinger = all(0);
export let seenRidges = all(0);
export let seenGrain = all(0);

function gathered(pixels: usize, offsets: v128): v128 {
  let pairs = v128.load32_zero(pixels + i32x4.extract_lane(offsets, 0));
  pairs = v128.load32_lane(pixels + i32x4.extract_lane(offsets, 1), pairs, 1);
  pairs = v128.load32_lane(pixels + i32x4.extract_lane(offsets, 2), pairs, 2);
  return v128.load32_lane(pixels + i32x4.extract_lane(offsets, 3), pairs, 3);
}

/** Reads a texture at four points, to a 128th of a pixel. Each lane holds two neighbours, which one product blends. */
export function look(texture: Texture, x: v128, y: v128): void {
  const fineX = inline.always(roundedLanes(mul(x, all(128))));
  const fineY = inline.always(roundedLanes(mul(y, all(128))));
  const left = i32x4.shr_s(fineX, 7);
  const top = i32x4.shr_s(fineY, 7);
  const width = texture.width;
  const inside = v128.and(i32x4.lt_u(left, i32x4.splat(width - 1)), i32x4.lt_u(top, i32x4.splat(texture.height - 1)));
  const offsets = v128.and(i32x4.shl(i32x4.add(i32x4.mul(top, i32x4.splat(width)), left), 1), inside);
  const upper = inline.always(gathered(texture.pixels, offsets));
  const lower = inline.always(gathered(texture.pixels + (width << 1), offsets));
  const holes = v128.or(i16x8.eq(upper, all(0)), i16x8.eq(lower, all(0)));
  const isFinger = v128.and(inside, i32x4.eq(holes, all(0)));

  const right = i32x4.sub(fineX, i32x4.shl(left, 7));
  const below = i32x4.sub(fineY, i32x4.shl(top, 7));
  const across = v128.and(v128.or(i32x4.sub(i32x4.splat(128), right), i32x4.shl(right, 16)), isFinger);
  const lowerShares = i16x8.mul(across, v128.or(below, i32x4.shl(below, 16)));
  const upperShares = i16x8.sub(i16x8.shl(across, 7), lowerShares);
  seenFinger = isFinger;
  seenRidges = inline.always(blended(i16x8.shl(upper, 8), upperShares, i16x8.shl(lower, 8), lowerShares));
  seenGrain = inline.always(blended(upper, upperShares, lower, lowerShares));
}

/** Of the high bytes. */
function blended(upper: v128, upperShares: v128, lower: v128, lowerShares: v128): v128 {
  const sum = i32x4.add(
    i32x4.dot_i16x8_s(i16x8.shr_s(upper, 8), upperShares),
    i32x4.dot_i16x8_s(i16x8.shr_s(lower, 8), lowerShares),
  );
  return mul(f32x4.convert_i32x4_s(sum), all(1 / (128 * 128 * BYTE_SCALE)));
}

export function mixed(ridges: v128, grain: v128): v128 {
  return add(mul(ridges, all(ALIGNED_RIDGES)), grain);
}

function mixedAt(texture: Texture, x: v128, y: v128): v128 {
  look(texture, x, y);
  return mixed(seenRidges, seenGrain);
}

/** Cuts the probe into blocks. */
export function cutProbe(probe: Texture): void {
  columns = (probe.width + BLOCK - 1) / BLOCK;
  rows = (probe.height + BLOCK - 1) / BLOCK;
  for (let block = 0; block < columns * rows; block++) {
    for (let vector = 0; vector < VECTORS; vector++) {
      const x = add(all(centreOf(block % columns)), offsetsX(vector));
      const y = all(centreOf(block / columns) + offsetY(vector));
      const samples = samplesOf(block, vector);
      const left = mixedAt(probe, sub(x, all(1)), y);
      let isFinger = seenFinger;
      const above = mixedAt(probe, x, sub(y, all(1)));
      isFinger = v128.and(isFinger, seenFinger);
      const right = mixedAt(probe, add(x, all(1)), y);
      isFinger = v128.and(isFinger, seenFinger);
      const below = mixedAt(probe, x, add(y, all(1)));
      isFinger = v128.and(isFinger, seenFinger);
      look(probe, x, y);
      samples.isFinger = v128.and(isFinger, seenFinger);
      samples.ridges = seenRidges;
      samples.grain = seenGrain;
      samples.slopeX = mul(sub(right, left), all(0.5));
      samples.slopeY = mul(sub(below, above), all(0.5));
    }
  }
}
