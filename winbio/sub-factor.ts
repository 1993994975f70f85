import { InputError } from './errors.ts';

export const NO_FINGER = 0;
export const ANY_FINGER = 0xff;
/** The first of the positions without a name. Windows Hello stores an account's fingers from here on. */
export const UNNAMED_FINGER = 0xf5;

/** In the order of their sub-factors, 1 to 10. */
export const FINGER_NAMES: readonly string[] = ['right', 'left'].flatMap((hand) =>
  ['thumb', 'index', 'middle', 'ring', 'little'].map((finger) => `${hand}-${finger}`),
);

/** Windows also uses positions that have no name (0xF5 to 0xFE); those are given as numbers. */
export const fingerName = (subFactor: number): string =>
  FINGER_NAMES[subFactor - 1] ?? (subFactor === ANY_FINGER ? 'any' : String(subFactor));

/** Whether a template can be stored under this sub-factor. */
export const isOneFinger = (subFactor: number): boolean => subFactor !== NO_FINGER && subFactor !== ANY_FINGER;

export function parseFinger(text: string): number {
  const name = text
    .trim()
    .toLowerCase()
    .replace(/[\s_]+/g, '-');
  const subFactor = name === 'any' ? ANY_FINGER : FINGER_NAMES.indexOf(name) + 1 || Number(name);
  if (Number.isInteger(subFactor) && subFactor > NO_FINGER && subFactor <= ANY_FINGER) return subFactor;
  throw new InputError(`"${text}" is not a finger. Give a number from 1 to 254, or one of ${FINGER_NAMES.join(', ')}.`);
}

/** No finger means any. */
export const subFactorOf = (finger?: string | number): number =>
  finger === undefined ? ANY_FINGER : parseFinger(String(finger));
