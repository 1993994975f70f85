import { cosSteps, greater, lengthOf, lesser, sinSteps, squared } from '../arithmetic';
import { add, all, mul } from '../lanes';
import { Descriptor, MAX_MINUTIAE, Print } from '../print';
import * as tuning from '../tuning';
import {
  BLOCK,
  BLOCKS,
  block,
  blockOf,
  centreX,
  centreY,
  clearField,
  offer,
  offerNeighbours,
  place,
  predict,
  takeSurest,
  waiting,
} from './field';
import { clearPairs, landing, pair } from './pairing';
import { Reading, read, reading } from './reading';
import { similarity } from './similarity';

/** The phase that usual ridges gain in a pixel. */
const USUAL_WAVE: f32 = 54;
/** A pair tells little of the strain over a drift shorter than this. */
const SHORT_DRIFT: f32 = 14;

/** A print that can be laid on another: its minutiae are listed by block, each counted from 1. */
@unmanaged
export class Overlay {
  print: Print;
  isProbe: bool;

  firstIn(blockIndex: i32): usize {
    return changetype<usize>(this) + 8 + MAX_MINUTIAE + blockIndex;
  }

  nextAfter(minutia: i32): usize {
    return changetype<usize>(this) + 8 + minutia;
  }

  hold(print: Print, isProbe: bool): void {
    this.print = print;
    this.isProbe = isProbe;
    memory.fill(this.firstIn(0), 0, BLOCKS);
    for (let i = 0; i < <i32>print.count; i++) {
      const first = this.firstIn(blockOf(print.minutia(i).x, print.minutia(i).y));
      store<u8>(this.nextAfter(i), load<u8>(first));
      store<u8>(first, i + 1);
    }
  }

  similarity(minutia: i32, partner: i32): f32 {
    return this.isProbe ? similarity(minutia, partner) : similarity(partner, minutia);
  }
}

export const OVERLAY_BYTES = 8 + MAX_MINUTIAE + BLOCKS;

/** The blocks that the latest alignment looked at. */
export let effort = 0;
let agreement: f32 = 0;

/** Lays one minutia on the other, and then slides it across the ridges until those are in phase. */
function plant(minutia: Descriptor, partner: Descriptor): void {
  const index = blockOf(minutia.x, minutia.y);
  const cos = cosSteps(partner.angle - minutia.angle);
  const sin = sinSteps(partner.angle - minutia.angle);
  const slide = <f32>(<i8>(minutia.phase - partner.phase)) / USUAL_WAVE;
  const dx = centreX(index) - minutia.x;
  const dy = centreY(index) - minutia.y;
  const x = partner.x - slide * sinSteps(partner.angle) + cos * dx - sin * dy;
  const y = partner.y + slide * cosSteps(partner.angle) + sin * dx + cos * dy;
  block.map = f32x4(cos, sin, -sin, cos);
  block.place = f32x4(x, y, 0, 0);
  place(index, 1);
  offer(index, 1);
}

/** The change of a map that accounts for a shift found at the end of a way. */
function strainOf(shiftX: f32, shiftY: f32, wayX: f32, wayY: f32, gain: f32): v128 {
  return mul(mul(f32x4(shiftX, shiftY, shiftX, shiftY), f32x4(wayX, wayX, wayY, wayY)), all(gain));
}

/** Shifts, turns and stretches the block so that its ridges fall on the other print's. */
function followRidges(): void {
  const gain: f32 = 1 / (reading.weight + tuning.HALF_WEIGHT);
  const turn = tuning.TURN_GAIN * gain * reading.turn;
  const shift = v128.load64_zero(changetype<usize>(reading), offsetof<Reading>('shiftX'));
  block.place = add(block.place, mul(shift, all(tuning.SHIFT_GAIN * gain)));
  let map = block.map;
  map = add(map, mul(v128.shuffle<f32>(map, map, 1, 0, 3, 2), mul(f32x4(-1, 1, -1, 1), all(turn))));
  map = add(map, mul(reading.stretch, all(tuning.STRETCH_GAIN * gain)));
  map = add(
    map,
    strainOf(reading.shiftX, reading.shiftY, block.stepX, block.stepY, (tuning.STRAIN_GAIN / BLOCK) * gain),
  );
  // Skin gives only so far.
  const rotation = add(map, mul(v128.shuffle<f32>(map, map, 3, 2, 1, 0), f32x4(1, -1, -1, 1)));
  const pull = tuning.STIFFNESS / (lengthOf(block.xx + block.yy, block.yx - block.xy) + 1e-9);
  block.map = add(mul(map, all(1 - tuning.STIFFNESS)), mul(rotation, all(pull)));
}

/** Pairs a minutia and slides the block along the ridges to suit. Returns the trust that this earns the block. */
function followMinutia(overlay: Overlay, other: Print, index: i32, blockIndex: i32): f32 {
  const minutia = overlay.print.minutia(index);
  const drift = lengthOf(block.driftX, block.driftY);
  if (!pair(minutia, index, blockIndex, other, tuning.PAIR_ALONG + tuning.PAIR_DRIFT * drift)) {
    agreement -= tuning.MISS_COST * minutia.weight * other.qualityAt(landing.x, landing.y);
    return 0;
  }
  const partner = other.minutia(landing.partner);
  const weight = sqrt(minutia.weight * partner.weight);
  const gain = tuning.PAIR_SHIFT_GAIN * sqrt(weight);
  const along = gain * ((partner.x - landing.x) * landing.cos + (partner.y - landing.y) * landing.sin);
  const shiftX = along * landing.cos;
  const shiftY = along * landing.sin;
  const strainGain = tuning.PAIR_STRAIN_GAIN / (squared(drift) + squared(SHORT_DRIFT));
  block.map = add(block.map, strainOf(shiftX, shiftY, block.driftX, block.driftY, strainGain));
  block.place = add(block.place, f32x4(shiftX, shiftY, -gain * block.driftX, -gain * block.driftY));
  agreement += tuning.PAIR_REWARD * weight * squared(landing.fit);
  agreement += tuning.SIMILARITY_REWARD * overlay.similarity(index, landing.partner);
  return weight * landing.fit;
}

/**
 * Grows an alignment from a pair of minutiae, block by block and surest first. Each block is judged where its
 * neighbours put it, and only then corrected, so a wrong alignment cannot earn agreement by bending.
 * Returns the peak of the agreement, and stops once it has fallen `patience` below that or reached the `goal`.
 */
export function align(overlay: Overlay, other: Print, minutia: i32, partner: i32, patience: f32, goal: f32): f32 {
  clearField();
  clearPairs();
  plant(overlay.print.descriptor(minutia), other.descriptor(partner));
  agreement = 0;
  let peak: f32 = 0;
  for (effort = 0; waiting > 0 && agreement > peak - patience && peak < goal; effort++) {
    const index = takeSurest();
    predict(index);
    read(overlay.print, other, index);
    if (reading.weight === 0) continue;
    followRidges();
    const fit = reading.inPhase - tuning.TURN_COST * reading.squaredTurn;
    agreement += fit - tuning.CHANCE_FIT * reading.weight;
    let trust = sqrt(reading.weight) * squared(greater(0.1, fit / reading.weight));
    for (let next = <i32>load<u8>(overlay.firstIn(index)); next; next = load<u8>(overlay.nextAfter(next - 1))) {
      trust += followMinutia(overlay, other, next - 1, index);
    }
    peak = greater(peak, agreement);
    // A block is trusted little more than those that put it there.
    trust = trust * lesser(1, 0.1 + block.trust) + 1e-4;
    place(index, trust);
    offerNeighbours(index, trust);
  }
  return peak;
}
