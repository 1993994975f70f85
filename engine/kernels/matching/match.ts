import { MAX_MINUTIAE, Print } from '../print';
import { TRIAL_BLOCKS, TRIED_SEEDS } from '../tuning';
import { align, indexMinutiae } from './alignment';
import { EVIDENCE, note, PAIRS, weigh } from './evidence';
import { findSeeds, Seed, seedAt } from './seeds';

export function match(probe: Print, enrolled: Print): void {
  memory.fill(EVIDENCE, 0, 256);
  memory.fill(PAIRS, 0, MAX_MINUTIAE);
  const count = findSeeds(probe, enrolled);
  if (count == 0) return;
  indexMinutiae(probe);
  let best = seedAt(0);
  let bestAgreement: f32 = -1e9;
  for (let tried = 0; tried < min(count, TRIED_SEEDS); tried++) {
    let seed = seedAt(0);
    for (let i = 1; i < count; i++) if (seedAt(i).support > seed.support) seed = seedAt(i);
    if (tried == 0) note(27, seed.support);
    const agreement = align(probe, enrolled, seed, TRIAL_BLOCKS) + 3 * seed.support;
    seed.support = -1;
    if (agreement > bestAgreement) {
      bestAgreement = agreement;
      best = seed;
    }
  }
  note(24, bestAgreement);
  note(25, align(probe, enrolled, best, 9999));
  weigh(probe, enrolled);
}
