import type { Labelled } from '../system/files/folder.ts';

/** Who is compared with whom. Plain data, so that it can go to a worker. */
export type Method =
  /** Every pair of images once. */
  | { kind: 'pairs' }
  /** Each image against every finger, enrolled from `enroll` other impressions. */
  | { kind: 'leave-one-out'; enroll: number }
  /** Each finger is enrolled once, from its first `enroll` impressions. The rest are tried against every finger. */
  | { kind: 'split'; enroll: number };

/** Numbers the comparisons of a study, probe by probe. A candidate is a sample among pairs, and otherwise a finger. */
export class Protocol {
  readonly samples: Labelled[];
  readonly method: Method;
  readonly fingers: string[];
  /** The finger of each sample, and the samples of each finger. */
  readonly fingerOf: number[];
  readonly impressions: number[][];
  /** Where each probe's comparisons begin. The last entry is their number. */
  readonly starts: number[] = [0];

  constructor(samples: Labelled[], method: Method) {
    this.samples = samples;
    this.method = method;
    this.fingers = [...new Set(samples.map(({ finger }) => finger))];
    const numbers = new Map(this.fingers.map((finger, number) => [finger, number]));
    this.fingerOf = samples.map(({ finger }) => numbers.get(finger) as number);
    this.impressions = this.fingers.map(() => []);
    for (const [sample, finger] of this.fingerOf.entries()) this.impressions[finger].push(sample);
    for (const probe of samples.keys()) {
      const count = method.kind === 'pairs' ? samples.length - probe - 1 : this.candidatesOf(probe).length;
      this.starts.push(this.starts[probe] + count);
    }
  }

  get comparisons(): number {
    return this.starts[this.samples.length];
  }

  candidatesOf(probe: number): number[] {
    const { method, samples, fingers } = this;
    const candidates: number[] = [];
    if (method.kind === 'pairs') {
      for (let sample = probe + 1; sample < samples.length; sample++) candidates.push(sample);
    } else if (method.kind === 'leave-one-out' || this.#placeOf(probe) >= method.enroll) {
      const isAlone = this.impressions[this.fingerOf[probe]].length === 1;
      for (const finger of fingers.keys()) if (!isAlone || finger !== this.fingerOf[probe]) candidates.push(finger);
    }
    return candidates;
  }

  /** The samples in a candidate's template. Every finger leaves out the probe's place, so that all are treated alike. */
  enrolledFrom(probe: number, candidate: number): number[] {
    const { method } = this;
    if (method.kind === 'pairs') return [candidate];
    const all = this.impressions[candidate];
    const leavesOneOut = candidate === this.fingerOf[probe] || all.length > method.enroll;
    return (leavesOneOut ? all.toSpliced(this.#placeOf(probe), 1) : all).slice(0, method.enroll);
  }

  fingerOfCandidate(candidate: number): number {
    return this.method.kind === 'pairs' ? this.fingerOf[candidate] : candidate;
  }

  get candidateNames(): string[] {
    return this.method.kind === 'pairs' ? this.samples.map(({ name }) => name) : this.fingers;
  }

  forEach(visit: (index: number, probe: number, candidate: number, isGenuine: boolean) => void): void {
    let index = 0;
    for (const [probe, finger] of this.fingerOf.entries()) {
      for (const candidate of this.candidatesOf(probe)) {
        visit(index++, probe, candidate, this.fingerOfCandidate(candidate) === finger);
      }
    }
  }

  #placeOf(sample: number): number {
    return this.impressions[this.fingerOf[sample]].indexOf(sample);
  }
}

/** A score for each of the protocol's comparisons. */
export interface Scored {
  protocol: Protocol;
  scores: Float32Array;
}
