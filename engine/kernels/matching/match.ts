import { lesser, squared } from '../arithmetic';
import { Print } from '../print';
import {
  CONVINCING,
  FINAL_PATIENCE,
  HOPEFUL,
  HOPEFUL_BLOCKS,
  LEAST_BLOCKS,
  MOST_BLOCKS,
  PATIENCE,
  STRONG,
  SUPPORT_REWARD,
  WORTH_WEIGHING,
} from '../tuning';
import { align, effort, OVERLAY_BYTES, Overlay } from './alignment';
import { Evidence, evidence, weigh } from './evidence';
import { findSeeds, seedMinutia, seedPartner, takeBestSeed } from './seeds';
import { indexProbe } from './similarity';

const probe = changetype<Overlay>(memory.data(OVERLAY_BYTES));
const reversed = changetype<Overlay>(memory.data(OVERLAY_BYTES));

function strengthOf(print: Print): f32 {
  let sum = 0;
  for (let i = 0; i < <i32>print.count; i++) sum += print.minutia(i).quality;
  return <f32>sum / 255;
}

/** The print must stay where it is for as long as it is the probe. */
export function setProbe(print: Print): void {
  indexProbe(print);
  probe.hold(print, true);
}

/** A first, rough likeness of the probe to some of a print's descriptors: the support of the best seed. */
export function screen(descriptors: usize, count: i32): f32 {
  findSeeds(probe.print, descriptors, count);
  return takeBestSeed();
}

function alignAndWeigh(overlay: Overlay, other: Print, minutia: i32, partner: i32, care: f32): void {
  evidence.agreement += align(overlay, other, minutia, partner, FINAL_PATIENCE * care);
  weigh(overlay, other);
}

/** Tries the best seeds. If one is promising, fills `evidence` and the probe's partners from it, and returns true. */
export function match(enrolled: Print): bool {
  findSeeds(probe.print, enrolled.descriptors, enrolled.described);
  const strength = lesser(STRONG, lesser(strengthOf(probe.print), strengthOf(enrolled)));
  const care = squared(STRONG / strength);
  const worthWeighing = WORTH_WEIGHING / care;
  const budget = lesser(MOST_BLOCKS, LEAST_BLOCKS * care);
  let best: f32 = 0;
  let minutia = 0;
  let partner = 0;
  for (
    let spent: f32 = 0;
    spent < budget + (best > HOPEFUL * worthWeighing ? HOPEFUL_BLOCKS : 0) && best < CONVINCING;
  ) {
    const support = takeBestSeed();
    if (support === 0) break;
    const promise = align(probe, enrolled, seedMinutia, seedPartner, PATIENCE) + SUPPORT_REWARD * support;
    spent += <f32>effort;
    if (promise <= best) continue;
    best = promise;
    minutia = seedMinutia;
    partner = seedPartner;
  }
  if (best <= worthWeighing) return false;

  memory.fill(changetype<usize>(evidence), 0, offsetof<Evidence>());
  evidence.strength = strength;
  reversed.hold(enrolled, false);
  alignAndWeigh(reversed, probe.print, partner, minutia, care);
  alignAndWeigh(probe, enrolled, minutia, partner, care);
  return true;
}
