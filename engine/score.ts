export interface ScoreModel<Terms> {
  weights: Terms;
  /** Where the impostors' odds thin out, their rate falls along this line, in points of score. */
  slope: number;
  intercept: number;
}

/** The log odds that two prints are of one finger. */
export function oddsOf<Terms extends Record<string, number>>(terms: Terms, weights: Terms): number {
  let sum = 0;
  for (const name in weights) sum += weights[name] * terms[name];
  return sum;
}

/** -10 log10 of the false match rate. Each touch in a template is one more chance for another finger. */
export function scoreOf(odds: number, touches: number, { slope, intercept }: ScoreModel<unknown>): number {
  const line = slope * odds + intercept - 10 * Math.log10(touches);
  // The same as 10 log10(1 + 10^(line / 10)), which stays above 0, but it cannot overflow.
  return Math.max(0, line) + 10 * Math.log10(1 + 10 ** (-Math.abs(line) / 10));
}
