import { clopperPearson, studentT, TAIL } from './binomial.ts';

/** Fewer errors than this say too little about how errors cluster on fingers. */
export const AMPLE_ERRORS = 30;

/** A share from 0 to 1, with its 95 % confidence interval. */
export interface Estimate {
  rate: number;
  low: number;
  high: number;
}

/** With no trials the rate is 0 and the interval runs from 0 to 1. */
export interface Rate extends Estimate {
  errors: number;
  trials: number;
  /** How many of the trials it takes to learn as much as from one independent trial. */
  designEffect: number;
}

/** Counts errors by the fingers that took part, because trials that share a finger are not independent. */
export class Tally {
  errors = 0;
  trials = 0;
  readonly #errorsOf: Float64Array;
  readonly #trialsOf: Float64Array;

  constructor(fingers: number) {
    this.#errorsOf = new Float64Array(fingers);
    this.#trialsOf = new Float64Array(fingers);
  }

  add(isError: boolean, finger: number, other = finger): void {
    const error = Number(isError);
    this.trials++;
    this.errors += error;
    this.#trialsOf[finger]++;
    this.#errorsOf[finger] += error;
    if (other === finger) return;
    this.#trialsOf[other]++;
    this.#errorsOf[other] += error;
  }

  /**
   * The variance that leaving out one finger at a time shows (the jackknife), over that of independent trials.
   * It is raised where the fingers are few, as Korn and Graubard do. Trials that all ended alike show nothing.
   */
  get designEffect(): number | undefined {
    const { errors, trials } = this;
    if (errors === 0 || errors === trials) return undefined;
    const without = [...this.#trialsOf].flatMap((own, finger) =>
      own > 0 ? [(errors - this.#errorsOf[finger]) / (trials - own)] : [],
    );
    // A finger that is in every trial leaves nothing to compare with.
    if (!without.every(Number.isFinite)) return trials;
    const count = without.length;
    const mean = without.reduce((sum, rate) => sum + rate, 0) / count;
    const variance = ((count - 1) / count) * without.reduce((sum, rate) => sum + (rate - mean) ** 2, 0);
    const independent = (errors * (trials - errors)) / trials ** 3;
    return Math.min(trials, Math.max(1, variance / independent) * (studentT(count - 1) / studentT(trials - 1)) ** 2);
  }

  /** `borrowed` is a design effect known from elsewhere, for errors too few to show their own. */
  rate(borrowed = 1): Rate {
    const { errors, trials } = this;
    const isAmple = Math.min(errors, trials - errors) >= AMPLE_ERRORS;
    const designEffect = Math.max(isAmple ? 1 : borrowed, this.designEffect ?? 1);
    const { low, high } = clopperPearson(errors / designEffect, trials / designEffect);
    const rate = trials && errors / trials;
    // However the trials depend on each other, Markov's inequality gives this much.
    return { errors, trials, rate, low: Math.max(low, TAIL * rate), high, designEffect };
  }
}
