// How a check says what it found.
import { isDeepStrictEqual } from 'node:util';
import { describeBytes } from '../../unit/protocol/describe.ts';
import { Fault } from '../../winbio/errors.ts';
import { failed, HR, type Hresult, hresultName } from '../../winbio/hresult.ts';
import type { Outcome } from '../../winbio/slot.ts';
import type { Verdict } from '../report.ts';

export const { S_OK, E_NOTIMPL, E_INVALIDARG } = HR;
export const STATE = HR.WINBIO_E_INVALID_DEVICE_STATE;
export const BAD_CAPTURE = HR.WINBIO_E_BAD_CAPTURE;

/** An outcome that knows which function gave it. */
export interface Called extends Outcome {
  call?: string;
}

/** The rule was broken. */
export class Breach extends Error {
  readonly expected: string;
  readonly hr?: Hresult;

  constructor(expected: string, actual: string, hr?: Hresult) {
    super(actual);
    this.expected = expected;
    this.hr = hr;
  }
}

/** The check cannot run on this unit, through no fault of the unit's. */
export class Skip extends Error {}

/** The check needs a function that broke down in another. */
export class Avoided extends Skip {
  readonly verdict: Verdict;

  constructor(verdict: Verdict) {
    super(verdict.reason);
    this.verdict = verdict;
  }
}

/** Of the check that is running. There is one at a time. */
const doubts: Breach[] = [];

/** Warns and goes on, for the part of a stated rule that is not stated. */
export function doubt(expected: string, actual: string): void {
  doubts.push(new Breach(expected, actual));
}

export function skipUnless(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new Skip(reason);
}

export function holds(condition: unknown, expected: string, actual: string): asserts condition {
  if (!condition) throw new Breach(expected, actual);
}

const shown = (value: unknown): string =>
  value === undefined
    ? 'not set'
    : JSON.stringify(value, (_, part) => (part instanceof Uint8Array ? describeBytes(part) : part)).replaceAll('"', '');

/** Never give it a key or a real finger's template: both values are shown. */
export function same<T>(what: string, actual: T | undefined, expected: T): void {
  holds(isDeepStrictEqual(actual, expected), `${what}: ${shown(expected)}`, `${what}: ${shown(actual)}`);
}

export const answered = ({ call = 'The request', hr, cause }: Called): string =>
  `${call} returned ${hresultName(hr)}${cause ? ` (${cause})` : ''}`;

/** The code must be one of `codes`. One of `tolerated` only warns. */
export function returns<O extends Called>(outcome: O, codes: Hresult | Hresult[], tolerated: Hresult[] = []): O {
  const allowed = [codes].flat();
  if (allowed.includes(outcome.hr)) return outcome;
  const expected = allowed.map(hresultName).join(' or ');
  if (!tolerated.includes(outcome.hr)) throw new Breach(expected, answered(outcome), outcome.hr);
  doubt(expected, answered(outcome));
  return outcome;
}

/** The call must fail. If `codes` are given, any other error warns. */
export function refuses(outcome: Called, ...codes: Hresult[]): void {
  holds(failed(outcome.hr), codes.map(hresultName).join(' or ') || 'an error', answered(outcome));
  if (codes.length) returns(outcome, codes, [outcome.hr]);
}

/** For a function that an adapter may leave out. */
export function implemented<O extends Called>(outcome: O, absent: Hresult = E_NOTIMPL): O {
  skipUnless(outcome.hr !== absent, `${answered(outcome)}, which is allowed.`);
  return outcome;
}

/** A Fault in a step usually blocks the check. Here the step is the rule, so it is a breach. */
export async function succeeds<T>(expected: string, step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    throw error instanceof Fault ? new Breach(expected, error.message, error.hr) : error;
  }
}

/** Gives the doubts since the last time. */
export const takeDoubts = (): Breach[] => doubts.splice(0);
