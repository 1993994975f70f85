// Written by scripts/fit-score.ts.
export const MODEL = {
  weights: {
    constant: -4.433,
    strength: -1.358,
    agreement: 0.1408,
    blocks: 1.125,
    area: -0.7335,
    cleanShare: 5.644,
    curvature: 0.2466,
    strain: -15.1,
    pairs: 0.2257,
    rarePairs: 0.5364,
    similarity: -1.628,
    misses: -0.1389,
  },
  slope: 6.324,
  intercept: 28.05,
};
