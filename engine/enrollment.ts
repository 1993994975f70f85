import { RejectDetail } from '../winbio/reject-detail.ts';
import { compare } from './comparison.ts';
import type { FeatureSet } from './feature-set.ts';
import { cellsOf } from './print.ts';
import { buildTemplate, templateOf } from './template.ts';
import { ENROLLMENT, MAX_SAMPLES, MIN_SAMPLES } from './tuning.ts';

const areaOf = ({ print }: FeatureSet): number => cellsOf(print).filter(({ quality }) => quality > 0).length;

/** Gathers the touches of one finger. */
export class Enrollment {
  readonly #touches: FeatureSet[] = [];
  /** The area of the largest touch, which is what the sensor can show. */
  #reach = 0;

  /** 0, or MERGE_FAILURE when the sample is of another finger or overlaps no earlier touch. */
  add(sample: FeatureSet): number {
    if (
      this.#reach >= ENROLLMENT.checkedArea &&
      compare(sample, templateOf(...this.#touches)) < ENROLLMENT.mergeScore
    ) {
      return RejectDetail.MERGE_FAILURE;
    }
    if (this.samples < MAX_SAMPLES) {
      this.#touches.push(sample);
      this.#reach = Math.max(this.#reach, areaOf(sample));
    }
    return 0;
  }

  get samples(): number {
    return this.#touches.length;
  }

  /** In all, counting those already taken. */
  get samplesNeeded(): number {
    if (this.samples === 0) return MIN_SAMPLES;
    return Math.min(MAX_SAMPLES, Math.max(MIN_SAMPLES, Math.ceil(ENROLLMENT.area / this.#reach)));
  }

  get percentComplete(): number {
    return Math.min(100, Math.floor((100 * this.samples) / this.samplesNeeded));
  }

  get complete(): boolean {
    return this.samples >= this.samplesNeeded;
  }

  template(): Uint8Array {
    return buildTemplate(this.#touches);
  }
}
