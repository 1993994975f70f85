// Written by scripts/fit-score.ts.
export const MODEL = {
  weights: {
    constant: 0.3233,
    strength: -1.768,
    agreement: 0.132,
    area: -0.3591,
    clarity: -3.768,
    cleanShare: 5.844,
    curvature: 0.3302,
    strain: -16.7,
    pairs: 0.2315,
    rarePairs: 0.5112,
    similarity: -1.273,
    misses: -0.3733,
  },
  slope: 5.968,
  intercept: 29.03,
};
