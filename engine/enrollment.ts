import { RejectDetail } from '../winbio/reject-detail.ts';
import { compare } from './comparison.ts';
import type { FeatureSet } from './feature-set.ts';
import { Coverage } from './map/coverage.ts';
import { type FingerMap, mapOf } from './map/picture.ts';
import { cellsOf } from './print.ts';
import { buildTemplate, templateOf } from './template.ts';
import { COVERING, ENROLLMENT, MAX_SAMPLES, MIN_SAMPLES } from './tuning.ts';

const areaOf = ({ print }: FeatureSet): number => cellsOf(print).filter(({ quality }) => quality > 0).length;

export interface EnrollmentMap extends FingerMap {
  /** Where the progress is the share of the finger that is covered: after how many touches it ends regardless. */
  mostTouches?: number;
}

/** Gathers the touches of one finger. */
export class Enrollment {
  readonly #touches: FeatureSet[] = [];
  /** The area of the largest touch, which is what the sensor can show. */
  #reach = 0;
  /** Absent when touches are merely counted. */
  #coverage?: Coverage;
  /** The latest sample, if it showed nothing new. */
  #repeat?: FeatureSet;

  /** One that `guides` asks for new parts of the finger, if the sensor is small. Files cannot follow a hint. */
  constructor({ guides = false } = {}) {
    if (guides) this.#coverage = new Coverage();
  }

  /**
   * 0, or MERGE_FAILURE when the sample is of another finger or overlaps no earlier touch. Any other reject detail
   * means that it shows nothing new, and says where to move.
   */
  add(sample: FeatureSet): number {
    this.#repeat = undefined;
    if (
      this.#reach >= ENROLLMENT.checkedArea &&
      compare(sample, templateOf(...this.#touches)) < ENROLLMENT.mergeScore
    ) {
      this.#coverage?.refused();
      return RejectDetail.MERGE_FAILURE;
    }
    if (this.samples === MAX_SAMPLES) return 0;
    if (!this.complete) {
      if (!sample.texture) this.#coverage = undefined;
      const hint = this.#coverage?.offer(templateOf(...this.#touches, sample));
      if (hint) {
        this.#repeat = sample;
        return hint;
      }
    }
    this.#touches.push(sample);
    this.#reach = Math.max(this.#reach, areaOf(sample));
    return 0;
  }

  get samples(): number {
    return this.#touches.length;
  }

  /** In all, counting those already taken. While the finger is being covered, it is the most that may be needed. */
  get samplesNeeded(): number {
    if (this.samples === 0) return MIN_SAMPLES;
    if (this.#coverage) return this.#coverage.share < 1 ? MAX_SAMPLES : MIN_SAMPLES;
    return Math.min(MAX_SAMPLES, Math.max(MIN_SAMPLES, Math.ceil(ENROLLMENT.area / this.#reach)));
  }

  get percentComplete(): number {
    if (this.complete) return 100;
    return Math.min(
      99,
      Math.floor(this.#coverage ? 100 * this.#coverage.share : (100 * this.samples) / this.samplesNeeded),
    );
  }

  get complete(): boolean {
    return this.samples >= this.samplesNeeded;
  }

  /** Nothing before the first touch. */
  map(): EnrollmentMap | undefined {
    if (this.samples === 0) return undefined;
    const repeats = this.#repeat ? [this.#repeat] : [];
    const map = mapOf(templateOf(...this.#touches, ...repeats), repeats.length > 0);
    return { ...map, mostTouches: this.#coverage && MAX_SAMPLES + COVERING.refusals };
  }

  template(): Uint8Array {
    return buildTemplate(this.#touches);
  }
}
