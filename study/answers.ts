import type { Viewing } from '../unit/protocol/viewing.ts';
import type { Protocol } from './protocol.ts';
import { Tally } from './statistics/rate.ts';

export const Answer = { PENDING: 0, REFUSED: 1, NO_MATCH: 2, MATCH: 3 } as const;

export const answerOf = (match: boolean | null): number =>
  match === null ? Answer.REFUSED : match ? Answer.MATCH : Answer.NO_MATCH;

export type Pair = [probe: number, finger: number];

/** The answers for one probe against some fingers, or for some probes against one finger, as a journal keeps them. */
export interface Batch {
  probe?: number;
  finger?: number;
  /** A digit for each finger or probe. */
  answers: string;
  rejections: [sample: number, detail: string][];
  verifyMs: number[];
}

/** A vendor's decisions on the pairs of a split. */
export class Answers {
  readonly probes: number[];
  readonly rejections = new Map<number, string>();
  readonly verifyMs: number[] = [];
  readonly #protocol: Protocol;
  readonly #values: Uint8Array;

  constructor(protocol: Protocol) {
    const { samples, starts, comparisons } = protocol;
    this.#protocol = protocol;
    this.#values = new Uint8Array(comparisons);
    this.probes = [...samples.keys()].filter((sample) => starts[sample + 1] > starts[sample]);
  }

  at(probe: number, finger: number): number {
    return this.#values[this.#protocol.starts[probe] + finger];
  }

  add({ probe, finger = 0, answers, rejections, verifyMs }: Batch): void {
    const { starts } = this.#protocol;
    for (const [i, digit] of [...answers].entries())
      this.#values[probe === undefined ? starts[this.probes[i]] + finger : starts[probe] + i] = Number(digit);
    for (const [sample, detail] of rejections) this.rejections.set(sample, detail);
    this.verifyMs.push(...verifyMs);
  }

  /** A probe that was refused, or is `lost`, is a false reject, and no evidence against false accepts. */
  tallies(enrolled: number[], lost: { has(sample: number): boolean }): { genuine: Tally; impostor: Tally } {
    const { fingers, fingerOf } = this.#protocol;
    const [genuine, impostor] = [new Tally(fingers.length), new Tally(fingers.length)];
    for (const probe of this.probes) {
      for (const finger of enrolled) {
        const answer = lost.has(probe) ? Answer.REFUSED : this.at(probe, finger);
        if (fingerOf[probe] === finger) genuine.add(answer !== Answer.MATCH, finger);
        else if (answer >= Answer.NO_MATCH) impostor.add(answer === Answer.MATCH, fingerOf[probe], finger);
      }
    }
    return { genuine, impostor };
  }
}

/** `fingers` are those that the viewing answers for, out of `count`. */
export function batchOf(probe: number, fingers: number[], count: number, viewing: Viewing): Batch {
  const answers = new Uint8Array(count).fill(Answer.REFUSED);
  for (const [i, match] of viewing.matches.entries()) answers[fingers[i]] = answerOf(match);
  const { rejectDetail, verifyMs } = viewing;
  return {
    probe,
    answers: answers.join(''),
    rejections: rejectDetail ? [[probe, rejectDetail]] : [],
    verifyMs: [verifyMs],
  };
}
