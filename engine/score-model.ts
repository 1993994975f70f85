// Written by scripts/fit-score.ts.
export const MODEL = {
  weights: {
    constant: 0.3251,
    strength: -1.761,
    agreement: 0.1329,
    area: -0.3415,
    clarity: -3.638,
    cleanShare: 5.641,
    curvature: 0.3166,
    strain: -17.1,
    pairs: 0.2303,
    rarePairs: 0.5177,
    similarity: -1.304,
    misses: -0.3747,
  },
  slope: 6.214,
  intercept: 29.1,
};
