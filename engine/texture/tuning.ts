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
  /** The best supported of them all are aligned: this many, and one more for each touch. */
  alignments: 3,
  /** The best of those are each laid on the map, with up to this many further touches. */
  mosaics: 2,
  layers: 6,
  /** Two touches are joined in the map from these log odds on. */
  joiningOdds: 1,
  /** A touch that lies under fewer of the probe's pixels is left out of a mosaic. */
  leastOverlap: 400,
};

/**
 * Where a probe lies just as an enrolled touch lay on the sensor, the sensor's fixed noise agrees under any finger. So
 * grain and votes count there only as far as the ridges vouch for them: from the first correlation, and fully at the second.
 */
export const VOUCHING_RIDGES = [0.9, 0.97];

/** No two fingers' grains were seen to agree by this many standard deviations. */
export const BEYOND_CHANCE = 10;

/** Minutiae whose log odds are lower than this say no more than none at all. */
export const LEAST_ODDS = -6;

export const GALLERY = {
  /** Identify ranks this much by texture, which is 1,000 touches of 160 x 160 and takes 50 MB. */
  pixels: 25_600_000,
  /** It compares the likeliest few in full. */
  keeps: 5,
};
