// Lengths are pixels at 500 dpi, at which a ridge period is about 9. The width of a Gaussian is its standard deviation.

// Relief

/** The band that is kept lies between these two blurs. */
export const NOISE_WIDTH: f32 = 0.7;
export const BACKGROUND_WIDTH: f32 = 3;
export const CONTRAST_WIDTH: f32 = 5;
/** The finger is where the contrast reaches this many grey levels, and this part of its usual contrast. */
export const CONTRAST_FLOOR: f32 = 0.4;
export const LEAST_CONTRAST: f32 = 0.07;
/** Its outline is where the background's slope exceeds this part of the contrast. */
export const EDGE_WIDTH: f32 = 5;
export const EDGE_RATIO: f32 = 0.4;
/** A part of it that fills less than this share of its surroundings is a speck or a halo. */
export const LEAST_BREADTH: f32 = 0.6;
export const BREADTH_WIDTH: f32 = 3;
/** A line's offset is believed by half when its pixels, each divided by the power around it, add up to this. */
export const LINE_DOUBT: f32 = 2;
/** From one stored level to the next, where the relief has a deviation of 1. */
export const LEVEL_STEP: f32 = 0.3;

// Ridges and grain

export const FLOW_WIDTH: f32 = 5;
/** The ridges are the mean of nine points along the flow, this far apart. */
export const RIDGE_STRIDE: f32 = 2;
/** This part of the grain's blur is taken out, as its coarse part is what chance agreements are made of. */
export const COARSE_SHARE: f32 = 0.7;
export const COARSE_WIDTH: f32 = 1.5;
export const GRAIN_WIDTH: f32 = 4;
/** A grain with less power than this is not amplified any further. */
export const GRAIN_FLOOR: f32 = 0.02;
/** The grain is compared with itself at so many lags along the ridges and across them, this far apart. */
export const LAGS_ALONG: i32 = 9;
export const LAGS_ACROSS: i32 = 5;
export const LAG_STRIDE: f32 = 1.5;

// Keypoints

/** A patch has 16 x 16 samples, this far apart. */
export const PATCH_STRIDE: f32 = 1.75;
export const KEYPOINT_MARGIN: i32 = 5;
/** How deep a ridge must be to carry keypoints. */
export const LEAST_DEPTH: f32 = 0.2;
/** The weight of the ridges beside the grain, in a patch and in an alignment. */
export const PATCH_RIDGES: f32 = 2.5;
export const ALIGNED_RIDGES: f32 = 1.3;

// Poses

/** The probe's keypoints that vote, at most. */
export const VOTERS: i32 = 200;
/** A vote weighs as much as the bits in which its descriptors differ fall short of this, squared. */
export const CHANCE_BITS: i32 = 48;
/** Descriptors whose first halves differ in more bits are not compared further. */
export const STAYING_BITS: i32 = 20;
/** Two votes agree within this distance, plus this part of their span, and this cosine of their turns. */
export const VOTE_SLACK: f32 = 3;
export const VOTE_STRETCH: f32 = 0.13;
export const VOTE_TURN: f32 = 0.96;

// Alignment

/** The radius that is aligned first, and its growth from round to round. */
export const FIRST_REACH: f32 = 22;
export const REACH_GROWTH: f32 = 1.45;
export const SETTLING_ROUNDS: i32 = 2;
/** Noise in the probe's slopes makes each step fall short, by about this factor. */
export const STEP_GAIN: f32 = 1.4;
/** What resists a stretch of the whole touch, and a block's own shift. */
export const STIFFNESS: f32 = 1500;
export const BLOCK_STIFFNESS: f32 = 0.6;
/** The part of what a block asks for that carries over to the next. */
export const BEND_CARRY: f32 = 0.5;
/** A block that lands nearer than this to its own place on the sensor lies on the same fixed noise. */
export const STILL_DISTANCE: f32 = 3;
/** Within this many radians of no turn, a pattern that repeats on the sensor may lie on itself. */
export const SQUARE_TURN: f32 = 0.1;
