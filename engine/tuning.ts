// The numbers of the hot loops are in kernels/tuning.ts, and the fitted ones in score-model.ts.

/** Every image is resampled to this resolution, at which a ridge period is about 5 pixels. */
export const WORKING_DPI = 250;
/** Of a larger image only this much is read, in working pixels (5 cm), around the finger. */
export const MAX_WORKING_SIDE = 512;

/** A false match rate of 1 in 100,000. */
export const DEFAULT_THRESHOLD = 50;

/** Identify looks no further once a candidate scores this. */
export const CERTAIN_SCORE = 120;

export const MAX_SAMPLES = 20;
export const MIN_SAMPLES = 3;

/** Areas are in cells, which are 0.4 mm square. */
export const ENROLLMENT = {
  /** The touches are to add up to this: twice a fingertip. */
  area: 2700,
  /** A touch must score this against the earlier ones. */
  mergeScore: 25,
  /** Touches smaller than this seldom overlap enough to tell, so they are taken on trust. */
  checkedArea: 250,
};

/** An enrollment that guides the finger over a small sensor. Areas are pixels at 500 dpi. */
export const COVERING = {
  /** The map is complete at this area (2 cm²), or at this many times the sensor's if that is less. */
  area: 77_500,
  sensors: 10,
  /** A touch is refused when less than this share of it is new, and the hint aims for a place where this much is. */
  newShare: 0.25,
  aim: 0.4,
  /** What the way to that place costs, beside its distance from the first touch. */
  travel: 0.5,
  /** No more are refused than this, so an enrollment ends even if the finger never moves. */
  refusals: 20,
  refusalsInRow: 3,
};

/** Lengths are pixels at 500 dpi. */
export const MAP = {
  /** Touches without a texture are laid together from these log odds on. */
  minutiaOdds: 1,
  /** Seams that put a spot further apart than this cannot both be right. */
  slack: 12,
};

/** Lengths and areas are in cells, which are 0.4 mm square. */
export const JUDGEMENT = {
  /** A cell of this quality counts towards the area. */
  readable: 0.2,
  /** Below any of these there is no finger to speak of. Clarity is the cells' quality, weighted by itself. */
  leastArea: 24,
  leastClarity: 0.46,
  leastHeight: 6,
  /** A sample that shows this much of the finger, or covers this share of a small sensor, may lie anyhow. */
  ampleArea: 720,
  ampleShare: 0.6,
  /** Less than this part of that is rejected wherever it lies. */
  scant: 0.42,
  murky: 0.6,
  /** In between, it is rejected when this far from the centre (as a share of the sensor), this slanted or this flat. */
  offCentre: 0.24,
  slant: 0.55,
  flatness: 1.8,
  /** The clarities that give a quality of 0 and of 100. */
  noiseClarity: 0.35,
  fullClarity: 0.92,
  /** The area at which a clear print gets 63 % of the full quality. */
  fullArea: 350,
};
