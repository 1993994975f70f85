import type { Scale, Stack } from './stack.ts';
import { quantile } from './statistics.ts';

export interface GreyRange {
  min: number;
  max: number;
  /** How many different values occur. Absent for fractional samples, as are the next two. */
  levels?: number;
  /** The distance between two levels: 16 for 12 bits that were shifted into 16. */
  step?: number;
  /** Values that never occur, although those on both sides of them are common. */
  missingCodes?: number[];
  /** The shares of the samples at either end of the scale. */
  clippedLow: number;
  clippedHigh: number;
}

/** Beside codes that occur this often, one that is absent by chance is rarer than one in a million. */
const COMMON = 20;
/** Of the scale. A wider gap lies between two populations, such as a dead row and the rest. */
const WIDEST_GAP = 1 / 16;
const STEPS = [257, 256, 128, 64, 32, 16, 8, 4, 2];
const FEWEST_FOR_STEP = 5;

function usedCodes({ codes, firstCode }: Stack): { code: number; count: number }[] {
  const used: { code: number; count: number }[] = [];
  codes?.forEach((count, at) => void (count && used.push({ code: at + firstCode, count })));
  return used;
}

/** The distance between the values that occur, whatever its cause. Fractional samples are given that of 12 bits. */
export function stepOf(stack: Stack, { black, white }: Scale = stack.scale): number {
  if (!stack.codes) return (white - black) / 4095;
  const used = usedCodes(stack).filter(({ code }) => code > black && code < white);
  if (used.length < FEWEST_FOR_STEP) return 1;
  return STEPS.find((step) => used.every(({ code }) => (code - used[0].code) % step === 0)) ?? 1;
}

/** `repeats` is how many of the frames give a pixel the same value, and so are no further evidence. */
export function greyRange(stack: Stack, scale: Scale, repeats: number): GreyRange {
  const { black, white } = scale;
  if (!stack.codes) {
    const { values } = stack.firstPlane();
    const share = (isClipped: (value: number) => boolean): number => values.filter(isClipped).length / values.length;
    return {
      min: quantile(values, 0),
      max: quantile(values, 1),
      clippedLow: share((value) => value <= black),
      clippedHigh: share((value) => value >= white),
    };
  }
  const used = usedCodes(stack);
  // In 16 bits, a step means shallower samples that were shifted up. Elsewhere it means that codes are missing.
  const step = scale.depth === 16 ? stepOf(stack, scale) : 1;
  const share = (isClipped: (code: number) => boolean): number =>
    used.reduce((sum, { code, count }) => sum + (isClipped(code) ? count : 0), 0) /
    (stack.count * stack.first.samples.length);
  const missingCodes = used.slice(1).flatMap((above, at) => {
    const gap = above.code - used[at].code;
    if (Math.min(above.count, used[at].count) < COMMON * repeats || gap > WIDEST_GAP * (white - black)) return [];
    return Array.from({ length: Math.floor(gap / step) - 1 }, (_, i) => used[at].code + (i + 1) * step);
  });
  return {
    min: used[0].code,
    max: used[used.length - 1].code,
    levels: used.length,
    step,
    missingCodes,
    clippedLow: share((code) => code <= black),
    clippedHigh: share((code) => code > white - step),
  };
}
