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

/** Takes `right-index`, `Right Index`, `RH_INDEX`, `RightIndexFinger`, Windows' constants, and numbers. */
export function parseFinger(text: string): number {
  const letters = text
    .toLowerCase()
    .replace(/[\s_-]+/g, '')
    .replace(/^(winbio)?(ansi381pos|subtype|finger)?|finger$/g, '')
    .replace(/^r(h|ight(hand)?)?(?=thumb|index|middle|ring|little)/, 'right-')
    .replace(/^l(h|eft(hand)?)?(?=thumb|index|middle|ring|little)/, 'left-');
  const unnamed = Number(/^unspecifiedpos(0?[1-9]|10)$/.exec(letters)?.[1]) + UNNAMED_FINGER - 1;
  const subFactor = letters === 'any' ? ANY_FINGER : FINGER_NAMES.indexOf(letters) + 1 || unnamed || Number(text);
  if (Number.isInteger(subFactor) && subFactor > NO_FINGER && subFactor <= ANY_FINGER) return subFactor;
  throw new InputError(`"${text}" is not a finger. Give a number from 1 to 254, or one of ${FINGER_NAMES.join(', ')}.`);
}

/** No finger means any. */
export const subFactorOf = (finger?: string | number): number =>
  finger === undefined ? ANY_FINGER : parseFinger(String(finger));
