import { greater, squared, sumOfLanes } from '../arithmetic';
import { add, all, mul } from '../lanes';
import { centreOf, columns, MAX_BLOCKS, rows, samplesOf, seenFinger, seenGrain, seenRidges, VECTORS } from './blocks';
import { Texture } from './texture';
import { STILL_DISTANCE } from './tuning';
import { isSquare, isWithin, landingX, landingY, lookUnder, place, settlePose, stretchOf, warp } from './warp';

/** The sums of the enrolled touches that lie under four of the probe's samples. */
@unmanaged
class Layers {
  count: v128;
  ridges: v128;
  grain: v128;
  /** The grain of those that lie where they lay on the sensor. */
  stillGrain: v128;
  /** The probe's own grain, read at the same places of the sensor as the others. */
  echo: v128;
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
  laidArea: f32;
  stillArea: f32;
  ridges: f32;
  grain: f32;
  stillGrain: f32;
  echo: f32;
  stretch: f32;
  clarity: f32;
}

export const overlap = changetype<Overlap>(memory.data(offsetof<Overlap>()));

export function clearMosaic(): void {
  memory.fill(COVERED, 0, columns * rows);
  memory.fill(changetype<usize>(overlap), 0, offsetof<Overlap>());
}

/** Aligns a touch within reach of `pose`, adds it to the mosaic under the probe, and leaves the pose that it found. */
export function lay(probe: Texture, enrolled: Texture, reach: f32): void {
  warp(enrolled, reach);
  const mayEcho = isSquare();
  let weights: f32 = 1e-6;
  let sumX: f32 = 0;
  let sumY: f32 = 0;
  for (let index = 0; index < columns * rows; index++) {
    const column = index % columns;
    const row = index / columns;
    if (!isWithin(reach, column, row) || !place(enrolled, column, row)) continue;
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
      if (isStill || !mayEcho) continue;
      lookUnder(probe, vector);
      layers.echo = add(layers.echo, seenGrain);
    }
    const weight = greater(0, sumOfLanes(agreement));
    weights += weight;
    sumX += weight * centreOf(column);
    sumY += weight * centreOf(row);
    overlap.laidArea += sumOfLanes(area);
    overlap.stretch += sumOfLanes(area) * stretchOf();
    if (isStill) overlap.stillArea += sumOfLanes(area);
  }
  settlePose(sumX / weights, sumY / weights);
}

function correlation(products: v128, powers: v128, otherPowers: v128): f32 {
  return sumOfLanes(products) / sqrt(sumOfLanes(powers) * sumOfLanes(otherPowers) + 1e-6);
}

/** Compares the probe with the mean of the touches that lie under it, and completes `overlap`. */
export function readMosaic(): void {
  let area = all(0);
  let ridges = all(0);
  let ownRidges = all(0);
  let otherRidges = all(0);
  let grain = all(0);
  let still = all(0);
  let echo = all(0);
  let ownGrain = all(0);
  let otherGrain = all(0);
  for (let index = 0; index < columns * rows; index++) {
    if (!load<bool>(COVERED + index)) continue;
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
      echo = add(echo, mul(own.grain, mul(layers.echo, share)));
      ownGrain = add(ownGrain, mul(mul(own.grain, own.grain), ones));
      otherGrain = add(otherGrain, mul(meanGrain, meanGrain));
    }
  }
  overlap.area = sumOfLanes(area);
  overlap.ridges = correlation(ridges, ownRidges, otherRidges);
  overlap.grain = correlation(grain, ownGrain, otherGrain);
  overlap.stillGrain = correlation(still, ownGrain, otherGrain);
  overlap.echo = correlation(echo, ownGrain, otherGrain);
  overlap.stretch = sqrt(overlap.stretch / (overlap.laidArea + 1));
  overlap.clarity = sqrt(sumOfLanes(ownRidges) * sumOfLanes(otherRidges)) / (overlap.area + 1);
}
