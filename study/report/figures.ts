import type { Estimate, Rate } from '../statistics/rate.ts';

const threeDigits = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 }).format;

export const count = (value: number, noun?: string): string =>
  `${value.toLocaleString('en')}${noun ? ` ${noun}${value === 1 ? '' : 's'}` : ''}`;

export const percent = (share: number): string => `${threeDigits(100 * share)} %`;

export const milliseconds = (value: number): string => `${threeDigits(value)} ms`;

/** Rounded down, so that a score never seems to reach a threshold that it missed. */
export const scoreText = (score: number): string => (Math.floor(score * 10) / 10).toFixed(1);

export const interval = ({ low, high }: Estimate): string => `${threeDigits(100 * low)} to ${percent(high)}`;

export const fraction = ({ errors, trials }: Rate): string => `${count(errors)} of ${count(trials)}`;

export const rateText = (rate: Rate): string => `${percent(rate.rate)} (${fraction(rate)}; interval ${interval(rate)})`;
