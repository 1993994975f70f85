import { greater, lengthOf, squared } from '../arithmetic';
import { MAX_DESCRIBED, Print } from '../print';
import { PAIR_ALONG } from '../tuning';
import { Overlay } from './alignment';
import { block, blockAt, blockOf, offered, offeredBlock, predict } from './field';
import { clearPairs, landing, pair } from './pairing';
import { read, reading } from './reading';

/** A block is clean when the cosine of its phase difference, and the square of its turn, are within these. */
const CLEAN_PHASE: f32 = 0.85;
const CLEAN_TURN: f32 = 0.015;

/** What the score is made from, summed over both ways round. The fields are described in ../../evidence.ts. */
@unmanaged
class Evidence {
  strength: f32;
  agreement: f32;
  blocks: f32;
  area: f32;
  cleanArea: f32;
  curvature: f32;
  strain: f32;
  pairs: f32;
  rarePairs: f32;
  similarity: f32;
  misses: f32;
}

export const evidence = changetype<Evidence>(memory.data(offsetof<Evidence>()));

export function clearEvidence(strength: f32): void {
  memory.fill(changetype<usize>(evidence), 0, offsetof<Evidence>());
  evidence.strength = strength;
}

/** Lets one way round stand for both. */
export function doubleEvidence(): void {
  for (let field = offsetof<Evidence>('agreement'); field < offsetof<Evidence>(); field += 4) {
    const sum = changetype<usize>(evidence) + field;
    store<f32>(sum, load<f32>(sum) * 2);
  }
}

/** How far the block's map is from a pure rotation. */
function strain(): f32 {
  const shear = lengthOf(block.xx - block.yy, block.xy + block.yx);
  return lengthOf(shear, lengthOf(block.xx + block.yy, block.yx - block.xy) - 2);
}

function weighRidges(print: Print, other: Print): void {
  let flowX: f32 = 0;
  let flowY: f32 = 0;
  for (let order = 0; order < offered; order++) {
    const index = offeredBlock(order);
    if (blockAt(index).trust === 0) continue;
    predict(index);
    read(print, other, index);
    const weight = reading.weight;
    if (weight === 0) continue;
    const fit = greater(0, reading.inPhase / weight);
    evidence.blocks++;
    evidence.area += weight;
    evidence.strain += weight * strain();
    if (fit > CLEAN_PHASE && reading.squaredTurn < CLEAN_TURN * weight) evidence.cleanArea += weight;
    evidence.curvature += weight * fit;
    flowX += reading.flowX * fit;
    flowY += reading.flowY * fit;
  }
  evidence.curvature -= lengthOf(flowX, flowY);
}

function rarityOf(print: Print, minutia: i32): f32 {
  return minutia < MAX_DESCRIBED ? print.descriptor(minutia).rarity : 0;
}

function weighMinutiae(overlay: Overlay, other: Print): void {
  const print = overlay.print;
  clearPairs();
  for (let i = 0; i < <i32>print.count; i++) {
    const minutia = print.minutia(i);
    const index = blockOf(minutia.x, minutia.y);
    if (blockAt(index).trust === 0) continue;
    predict(index);
    if (pair(minutia, i, index, other, PAIR_ALONG)) {
      const weight = sqrt(minutia.weight * other.minutia(landing.partner).weight) * squared(landing.fit);
      evidence.pairs++;
      evidence.rarePairs += weight * (rarityOf(print, i) + rarityOf(other, landing.partner)) * 0.5;
      evidence.similarity += overlay.similarity(i, landing.partner);
    } else evidence.misses += squared(minutia.weight * other.qualityAt(landing.x, landing.y));
  }
}

/** Adds what the finished alignment shows, now that every block has all its neighbours. */
export function weigh(overlay: Overlay, other: Print, agreement: f32): void {
  evidence.agreement += agreement;
  weighRidges(overlay.print, other);
  weighMinutiae(overlay, other);
}
