import { lesser } from '../arithmetic';
import { Print } from '../print';
import * as tuning from '../tuning';
import { align, effort, OVERLAY_BYTES, Overlay } from './alignment';
import { cellCountOf, plan, planEffort, strengthOf } from './effort';
import { clearEvidence, doubleEvidence, weigh } from './evidence';
import { findSeeds, seedMinutia, seedPartner, takeBestSeed } from './seeds';
import { indexProbe } from './similarity';
import { likenessOf } from './sketch';

const probe = changetype<Overlay>(memory.data(OVERLAY_BYTES));
const reversed = changetype<Overlay>(memory.data(OVERLAY_BYTES));

let probeStrength: f32 = 0;

/** The print must stay where it is for as long as it is the probe. */
export function setProbe(print: Print): void {
  indexProbe(print);
  probe.hold(print, true);
  probeStrength = strengthOf(print);
}

/** A rough likeness of the probe to a touch, from `count` of its sketches. */
export function skim(sketches: usize, count: i32): f32 {
  return likenessOf(probe.print, sketches, count);
}

/** The best of the trials so far. */
let bestPromise: f32 = 0;
let minutia = 0;
let partner = 0;

/** Grows a little of each seed, best first, until the plan's blocks are placed. A hopeful trial earns more. */
function trySeeds(enrolled: Print): void {
  bestPromise = 0;
  let spent: f32 = 0;
  while (spent < (bestPromise > plan.hopeful ? plan.hopefulBlocks : plan.blocks) && bestPromise < tuning.CONVINCING) {
    const support = takeBestSeed();
    // In a weak pair the true seed may have no others to support it, so the first is always tried.
    const isWaived = bestPromise > plan.hopeful || (spent === 0 && plan.strength < tuning.STRONG);
    if (support <= (isWaived ? 0 : plan.leastSupport)) return;
    const agreement = align(probe, enrolled, seedMinutia, seedPartner, tuning.PATIENCE, tuning.CONVINCING);
    const promise = agreement + tuning.SUPPORT_REWARD * support;
    spent += <f32>effort;
    if (promise <= bestPromise) continue;
    bestPromise = promise;
    minutia = seedMinutia;
    partner = seedPartner;
  }
}

function gatherEvidence(enrolled: Print, patience: f32, isBothWays: bool): void {
  if (isBothWays) {
    reversed.hold(enrolled, false);
    weigh(reversed, probe.print, align(reversed, probe.print, partner, minutia, patience, Infinity));
  }
  weigh(probe, enrolled, align(probe, enrolled, minutia, partner, patience, Infinity));
  if (!isBothWays) doubleEvidence();
}

/** If some seed is promising, fills `evidence` and the probe's partners from it, and returns true. */
export function match(enrolled: Print): bool {
  planEffort(lesser(probeStrength, strengthOf(enrolled)), min(cellCountOf(probe.print), cellCountOf(enrolled)));
  findSeeds(probe.print, enrolled.descriptors, min(enrolled.described, plan.descriptors));
  trySeeds(enrolled);
  if (bestPromise <= plan.worthWeighing) return false;

  clearEvidence(plan.strength);
  gatherEvidence(enrolled, plan.finalPatience, bestPromise > plan.doubtful && bestPromise < tuning.CONVINCING);
  return true;
}
