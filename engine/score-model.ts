// Written by scripts/fit-score.ts.
export const MODEL = {
  weights: {
    constant: -5.397,
    strength: -1.133,
    agreement: 0.1254,
    blocks: 1.156,
    area: -0.6164,
    cleanShare: 5.282,
    curvature: 0.1871,
    strain: -11.8,
    pairs: 0.2692,
    rarePairs: 0.6091,
    similarity: -1.744,
    misses: -0.1709,
  },
  slope: 6.512,
  intercept: 26,
};
