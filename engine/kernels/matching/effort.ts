// How hard a pair is tried. Few clear minutiae rank their seeds poorly and promise less, so they get more care.
import { greater, lesser, squared } from '../arithmetic';
import { MAX_DESCRIBED, Print } from '../print';
import * as tuning from '../tuning';

@unmanaged
class Plan {
  /** The summed squared quality of the weaker print's minutiae, up to that of a strong one. */
  strength: f32;
  /** How many of the enrolled descriptors may seed a trial. */
  descriptors: i32;
  /** The rest are as in tuning.ts, for this pair. */
  blocks: f32;
  leastSupport: f32;
  hopeful: f32;
  hopefulBlocks: f32;
  worthWeighing: f32;
  doubtful: f32;
  finalPatience: f32;
}

export const plan = changetype<Plan>(memory.data(offsetof<Plan>()));

export function strengthOf(print: Print): f32 {
  let sum: f32 = 0;
  for (let i = 0; i < <i32>print.count; i++) sum += squared(print.minutia(i).weight);
  return sum;
}

export function cellCountOf(print: Print): i32 {
  return <i32>print.columns * <i32>print.rows;
}

/** Fills `plan` from the lesser strength and the lesser size of two prints. */
export function planEffort(strength: f32, cells: i32): void {
  const weakness = tuning.STRONG / strength;
  const leniency = greater(1, weakness);
  plan.strength = lesser(strength, tuning.STRONG);
  plan.descriptors = weakness < 1 ? tuning.HASTY_DESCRIPTORS : MAX_DESCRIBED;
  plan.finalPatience = tuning.FINAL_PATIENCE * leniency;
  plan.doubtful = tuning.DOUBTFUL / squared(leniency);
  const thorough = lesser(tuning.MOST_BLOCKS, tuning.TRIAL_BLOCKS * squared(leniency));
  plan.hopefulBlocks = greater(tuning.HOPEFUL_BLOCKS, thorough);
  if (strength < tuning.SLIGHT_STRENGTH || cells <= tuning.SLIGHT_CELLS) {
    plan.blocks = thorough;
    plan.leastSupport = tuning.SLIGHT_SUPPORT / squared(squared(leniency));
    plan.worthWeighing = tuning.SLIGHT_WORTH / squared(leniency);
    plan.hopeful = tuning.SLIGHT_HOPEFUL * plan.worthWeighing;
  } else {
    plan.blocks = tuning.TRIAL_BLOCKS * weakness;
    plan.leastSupport = tuning.LEAST_SUPPORT / leniency;
    plan.worthWeighing = tuning.WORTH_WEIGHING / sqrt(leniency);
    plan.hopeful = tuning.HOPEFUL * plan.worthWeighing;
  }
}
