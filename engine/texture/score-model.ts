// Written by scripts/fit-texture.ts.
export const TEXTURE_MODEL = {
  weights: {
    constant: -12.66,
    grain: 1.283,
    closeGrain: 42.54,
    decisiveGrain: 3,
    fineness: 16.56,
    ridges: 10.66,
    clearRidges: -13.34,
    closeRidges: -16.27,
    closestRidges: 5.561,
    stretch: -27.12,
    votes: 2.821,
    chance: -2.979,
    size: 0.8714,
    minutiae: 0.1913,
    clearMinutiae: 4.3,
  },
  slope: 2.72,
  intercept: 25.56,
};
