/** Stirling's series, after stepping up to where it is good to twelve digits. */
function logGamma(x: number): number {
  if (x < 20) return logGamma(x + 1) - Math.log(x);
  const series = 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series;
}

/** The regularised incomplete beta function, by its continued fraction (DLMF 8.17.22). */
function betaCdf(x: number, a: number, b: number): number {
  if (x <= 0) return 0;
  if (x > (a + 1) / (a + b + 2)) return 1 - betaCdf(1 - x, b, a);
  let [fraction, upper, lower] = [1, 1, 0];
  for (let term = 1; term < 100_000; term++) {
    const m = term >> 1;
    const numerator = (x * (term & 1 ? -(a + m) * (a + b + m) : m * (b - m))) / ((a + term - 1) * (a + term));
    lower = 1 / (1 + numerator * lower);
    upper = 1 + numerator / upper;
    fraction *= upper * lower;
    if (Math.abs(upper * lower - 1) < 1e-13) break;
  }
  return Math.exp(a * Math.log(x) + b * Math.log1p(-x) + logGamma(a + b) - logGamma(a) - logGamma(b)) / (a * fraction);
}

function betaQuantile(probability: number, a: number, b: number): number {
  let [low, high] = [0, 1];
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (betaCdf(middle, a, b) < probability) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** What each end of a 95 % interval leaves out. */
export const TAIL = 0.025;

/** The exact 95 % interval of a rate, from independent trials. The counts need not be whole. */
export const clopperPearson = (errors: number, trials: number): { low: number; high: number } => ({
  low: errors > 0 ? betaQuantile(TAIL, errors, trials - errors + 1) : 0,
  high: errors < trials ? betaQuantile(1 - TAIL, errors + 1, trials - errors) : 1,
});

/** The half-width of a 95 % interval of Student's t. */
export function studentT(degrees: number): number {
  const share = betaQuantile(1 - 2 * TAIL, 0.5, degrees / 2);
  return Math.sqrt((degrees * share) / (1 - share));
}
