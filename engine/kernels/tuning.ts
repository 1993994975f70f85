// Lengths are working pixels, at which a ridge period is about 5. Widths of Gaussians are standard deviations.

export const BACKGROUND_WIDTH: f32 = 2.5;
export const CONTRAST_WIDTH: f32 = 3;
export const CONTRAST_FLOOR: f32 = 1;
export const MIN_RELATIVE_CONTRAST: f32 = 0.1;
export const SHORTEST_PERIOD: f32 = 2.9;
export const LONGEST_PERIOD: f32 = 8.5;
export const FILTER_ACROSS: f32 = 0.45;
export const FILTER_ALONG: f32 = 0.55;
export const PROBE_WIDTH: f32 = 3.4;
export const FLOW_NEAR: f32 = 0.9;
export const FLOW_WIDE: f32 = 2.4;
export const FLOW_LEAN: f32 = 0.5;
export const FLOW_FINAL: f32 = 0.7;
export const PERIOD_WIDTH: f32 = 2;
export const FEEDBACK: f32 = 0.5;
export const QUALITY_WIDTH: f32 = 1;
export const NOISE_FIT: f32 = 0.4;
export const CLEAN_FIT: f32 = 0.9;
export const MASK_LEVEL: f32 = 0.25;
export const FACING_DISTANCE: f32 = 3.5;
export const MIN_MINUTIA_QUALITY: f32 = 0.15;

export const ORIENTATION_TOLERANCE: i32 = 22;
export const PHASE_TOLERANCE: i32 = 64;
export const SEEDS: i32 = 32;
export const TRIED_SEEDS: i32 = 8;
export const TRIAL_BLOCKS: i32 = 30;
export const PHASE_GAIN: f32 = 0.8;
export const TURN_GAIN: f32 = 0.3;
export const STRETCH_GAIN: f32 = 0.15;
export const STIFFNESS: f32 = 0.1;
export const MINUTIA_GAIN: f32 = 0.5;
export const PAIR_ACROSS: f32 = 4;
export const PAIR_ALONG: f32 = 7;
export const PAIR_ANGLE: f32 = 0.6;
