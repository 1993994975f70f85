// The numbers of the hot loops are in ../kernels/texture/tuning.ts. Lengths are pixels at 500 dpi.

export const TEXTURE_DPI = 500;
/** Resampling would blur the grain, so a resolution within this ratio of that is taken as it is. */
export const DPI_TOLERANCE = 1.03;

/** A touch has a texture up to this area (200 x 200, or 1 cm²). A larger one has minutiae enough. */
export const MAX_PIXELS = 40_000;
export const MIN_SIDE = 24;

export const SEARCH = {
  /** The poses that are taken from each touch's votes. */
  poses: 4,
  /** The best supported of them all are aligned within this radius: this many, and one more for each touch. */
  glance: 32,
  glances: 3,
  /** The best of those are aligned in full. */
  alignments: 3,
  /** The best of those are each laid on the map, with up to this many further touches. */
  mosaics: 2,
  layers: 6,
  /** Outside these log odds the map would change nothing. */
  hopelessOdds: -8,
  certainOdds: 40,
  /** Two touches are joined in the map from these log odds on. */
  joiningOdds: 1,
  /** A touch that lies under fewer of the probe's pixels is left out of a mosaic. */
  leastOverlap: 400,
};

export const TERMS = {
  /**
   * Where a probe lies just as an enrolled touch lay on the sensor, the sensor's fixed noise agrees under any finger. So
   * agreement counts there only if the ridges are close and clear, or all but the same. Each begins to at the first number.
   */
  vouchingRidges: [0.9, 0.97],
  vouchingClarity: [0.35, 0.5],
  sameRidges: [0.985, 0.995],
  /** Nor does it count where the probe agrees with itself by these standard deviations. */
  echoDeviations: [2, 3.5],
  /** The grains of any two fingers correlate by up to this where their ridges coincide. */
  commonGrain: 0.1,
  /** Beyond that, they hardly ever agree by this many standard deviations. */
  decisiveDeviations: 5,
  /** A grain that is finer than this is noise. */
  finestSkin: 0.41,
  /** Noise lowers the clarity, but makes ridges no more telling than they are at this one. */
  leastClarity: 0.5,
  /** Soft skin stretches this much and far more, so more is no further evidence. */
  greatStretch: 0.12,
};

/** Minutiae whose log odds are lower than this say no more than none at all. */
export const LEAST_ODDS = -6;

export const GALLERY = {
  /** Identify ranks this much by texture, which is 2,000 touches of 160 x 160 and takes about 75 MB. */
  pixels: 51_200_000,
  /** It compares the likeliest few in full. */
  keeps: 5,
};
