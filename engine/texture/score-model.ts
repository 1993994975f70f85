// Written by scripts/fit-texture.ts.
export const TEXTURE_MODEL = {
  alone: {
    constant: -13.67,
    grain: 1.975,
    ridges: 5.32,
    flatRidges: -3.694,
    side: -0.4681,
    agreeingSide: -0.6158,
    flatness: 5.943,
    votes: 1.112,
    layers: -3.341,
  },
  weights: {
    constant: -19.58,
    grain: 3.019,
    ridges: 8.185,
    flatRidges: -2.436,
    side: 5.521,
    agreeingSide: -12.79,
    flatness: 2.952,
    votes: 2.833,
    layers: -5.147,
    minutiae: 0.3374,
    clearMinutiae: 3.506,
  },
  slope: 2.978,
  intercept: 35.31,
};
