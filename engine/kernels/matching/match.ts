import { greater, lesser, squared } from '../arithmetic';
import { Print } from '../print';
import * as tuning from '../tuning';
import { align, effort, OVERLAY_BYTES, Overlay } from './alignment';
import { clearEvidence, doubleEvidence, weigh } from './evidence';
import { findSeeds, seedMinutia, seedPartner, takeBestSeed } from './seeds';
import { indexProbe } from './similarity';

const probe = changetype<Overlay>(memory.data(OVERLAY_BYTES));
const reversed = changetype<Overlay>(memory.data(OVERLAY_BYTES));

function strengthOf(print: Print): f32 {
  let sum: f32 = 0;
  for (let i = 0; i < <i32>print.count; i++) sum += squared(print.minutia(i).weight);
  return sum;
}

/** The print must stay where it is for as long as it is the probe. */
export function setProbe(print: Print): void {
  indexProbe(print);
  probe.hold(print, true);
}

/** A first, rough likeness of the probe to some of a print's descriptors: the support of the best seed. */
export function screen(descriptors: usize, count: i32, skims: bool): f32 {
  findSeeds(probe.print, descriptors, count, skims);
  return takeBestSeed();
}

/** The best of the trials so far. */
let bestPromise: f32 = 0;
let minutia = 0;
let partner = 0;

/** Grows a little of each seed, best first, until `budget` blocks are placed. A hopeful trial earns more. */
function trySeeds(enrolled: Print, budget: f32, leastSupport: f32, hopeful: f32): void {
  bestPromise = 0;
  let spent: f32 = 0;
  while (
    spent < greater(budget, bestPromise > hopeful ? tuning.HOPEFUL_BLOCKS : 0) &&
    bestPromise < tuning.CONVINCING
  ) {
    const support = takeBestSeed();
    if (support <= (bestPromise > hopeful ? 0 : leastSupport)) return;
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
  const strength = lesser(strengthOf(probe.print), strengthOf(enrolled));
  const care = greater(tuning.LEAST_CARE, squared(tuning.STRONG / strength));
  const leniency = greater(1, care);
  const worthWeighing = tuning.WORTH_WEIGHING / leniency;
  const described = care < 1 ? min(enrolled.described, tuning.HASTY_DESCRIPTORS) : enrolled.described;
  findSeeds(probe.print, enrolled.descriptors, described, false);
  trySeeds(
    enrolled,
    lesser(tuning.MOST_BLOCKS, tuning.TRIAL_BLOCKS * care),
    tuning.LEAST_SUPPORT / squared(leniency),
    tuning.HOPEFUL * worthWeighing,
  );
  if (bestPromise <= worthWeighing) return false;

  clearEvidence(lesser(strength, tuning.STRONG));
  const isInDoubt = bestPromise > tuning.DOUBTFUL * worthWeighing && bestPromise < tuning.CONVINCING;
  gatherEvidence(enrolled, tuning.FINAL_PATIENCE * sqrt(leniency), isInDoubt);
  return true;
}
