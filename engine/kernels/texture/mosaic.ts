import { clamp, greater, lengthOf, squared, sumOfLanes } from '../arithmetic';
import { add, all, mul, sub, sums } from '../lanes';
import { centreOf, columns, MAX_BLOCKS, rows, samplesOf, seenFinger, seenGrain, seenRidges, VECTORS } from './blocks';
import { Texture } from './texture';
import { FULL_AGREEMENT, LEAST_AGREEMENT, STILL_DISTANCE } from './tuning';
import { landingX, landingY, lookUnder, place, settlePose, warp } from './warp';

/** The sums of the enrolled touches that lie under four of the probe's samples. */
@unmanaged
class Layers {
  count: v128;
  ridges: v128;
  grain: v128;
  /** The grain of those that lie where they lay on the sensor. */
  stillGrain: v128;
}

const LAYERS = memory.data(MAX_BLOCKS * VECTORS * offsetof<Layers>(), 16);
const COVERED = memory.data(MAX_BLOCKS);

function layersOf(block: i32, vector: i32): Layers {
  return changetype<Layers>(LAYERS + (block * VECTORS + vector) * offsetof<Layers>());
}

/** What the mosaic shows. The fields are described in ../../texture/overlap.ts. */
@unmanaged
class Overlap {
  area: f32;
  agreeingArea: f32;
  laidArea: f32;
  stillArea: f32;
  ridges: f32;
  grain: f32;
  stillGrain: f32;
  flatness: f32;
}

export const overlap = changetype<Overlap>(memory.data(offsetof<Overlap>()));

export function clearMosaic(): void {
  memory.fill(COVERED, 0, columns * rows);
  memory.fill(changetype<usize>(overlap), 0, offsetof<Overlap>());
}

/** Aligns a touch from `pose`, adds it to the mosaic under the probe, and leaves the pose that it found. */
export function lay(enrolled: Texture): void {
  warp(enrolled);
  let weights: f32 = 1e-6;
  let sumX: f32 = 0;
  let sumY: f32 = 0;
  for (let index = 0; index < columns * rows; index++) {
    const column = index % columns;
    const row = index / columns;
    if (!place(enrolled, column, row)) continue;
    if (!load<bool>(COVERED + index))
      memory.fill(changetype<usize>(layersOf(index, 0)), 0, VECTORS * offsetof<Layers>());
    store<bool>(COVERED + index, true);
    const isStill = squared(landingX - centreOf(column)) + squared(landingY - centreOf(row)) < squared(STILL_DISTANCE);
    let agreement = all(0);
    let area = all(0);
    for (let vector = 0; vector < VECTORS; vector++) {
      inline.always(lookUnder(enrolled, vector));
      const samples = samplesOf(index, vector);
      const layers = layersOf(index, vector);
      const ones = v128.and(all(1), v128.and(seenFinger, samples.isFinger));
      area = add(area, ones);
      agreement = add(agreement, mul(seenRidges, samples.ridges));
      layers.count = add(layers.count, ones);
      layers.ridges = add(layers.ridges, seenRidges);
      if (isStill) layers.stillGrain = add(layers.stillGrain, seenGrain);
      else layers.grain = add(layers.grain, seenGrain);
    }
    const weight = greater(0, sumOfLanes(agreement));
    weights += weight;
    sumX += weight * centreOf(column);
    sumY += weight * centreOf(row);
    overlap.laidArea += sumOfLanes(area);
    if (isStill) overlap.stillArea += sumOfLanes(area);
  }
  settlePose(sumX / weights, sumY / weights);
}

/** The sums over the block that `readBlock` was last given: of products of the probe's values and the mosaic's. */
let ridgeSums = all(0);
let grainSums = all(0);
/** The probe's slopes, as a direction whose angle is doubled. */
let flowX = all(0);
let flowY = all(0);

function readBlock(index: i32): void {
  let area = all(0);
  let ridges = all(0);
  let ownRidges = all(0);
  let otherRidges = all(0);
  let grain = all(0);
  let still = all(0);
  let ownGrain = all(0);
  let otherGrain = all(0);
  for (let vector = 0; vector < VECTORS; vector++) {
    const own = samplesOf(index, vector);
    const layers = layersOf(index, vector);
    const ones = f32x4.pmin(layers.count, all(1));
    const share = f32x4.div(ones, f32x4.pmax(layers.count, all(1)));
    const meanRidges = mul(layers.ridges, share);
    const meanGrain = mul(add(layers.grain, layers.stillGrain), share);
    area = add(area, ones);
    ridges = add(ridges, mul(own.ridges, meanRidges));
    ownRidges = add(ownRidges, mul(mul(own.ridges, own.ridges), ones));
    otherRidges = add(otherRidges, mul(meanRidges, meanRidges));
    grain = add(grain, mul(own.grain, mul(layers.grain, share)));
    still = add(still, mul(own.grain, mul(layers.stillGrain, share)));
    ownGrain = add(ownGrain, mul(mul(own.grain, own.grain), ones));
    otherGrain = add(otherGrain, mul(meanGrain, meanGrain));
    flowX = add(flowX, mul(ones, sub(mul(own.slopeX, own.slopeX), mul(own.slopeY, own.slopeY))));
    flowY = add(flowY, mul(ones, mul(own.slopeX, add(own.slopeY, own.slopeY))));
  }
  ridgeSums = sums(ridges, area, ownRidges, otherRidges);
  grainSums = sums(grain, still, ownGrain, otherGrain);
}

/** The last two lanes hold the powers. */
function correlation(product: f32, powers: v128): f32 {
  return product / sqrt(f32x4.extract_lane(powers, 2) * f32x4.extract_lane(powers, 3) + 1e-6);
}

/** Compares the probe with the mean of the touches that lie under it, and completes `overlap`. */
export function readMosaic(): void {
  let ridges = all(0);
  let grain = all(0);
  flowX = flowY = all(0);
  for (let index = 0; index < columns * rows; index++) {
    if (!load<bool>(COVERED + index)) continue;
    readBlock(index);
    ridges = add(ridges, ridgeSums);
    grain = add(grain, grainSums);
    const fit = correlation(f32x4.extract_lane(ridgeSums, 0), ridgeSums);
    const agreement = clamp((fit - LEAST_AGREEMENT) / (FULL_AGREEMENT - LEAST_AGREEMENT), 0, 1);
    overlap.agreeingArea += agreement * f32x4.extract_lane(ridgeSums, 1);
  }
  overlap.area = f32x4.extract_lane(ridges, 1);
  overlap.ridges = correlation(f32x4.extract_lane(ridges, 0), ridges);
  overlap.grain = correlation(f32x4.extract_lane(grain, 0), grain);
  overlap.stillGrain = correlation(f32x4.extract_lane(grain, 1), grain);
  overlap.flatness = lengthOf(sumOfLanes(flowX), sumOfLanes(flowY)) / (overlap.area + 1);
}
