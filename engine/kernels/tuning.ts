// Lengths are working pixels, at which a ridge period is about 5, unless they are said to be cells.
// The width of a Gaussian is its standard deviation.

// Extraction

export const BACKGROUND_WIDTH: f32 = 1.55;
export const CONTRAST_WIDTH: f32 = 3;
/** In grey levels. */
export const CONTRAST_FLOOR: f32 = 1;
/** As parts of the finger's contrast: below the first a cell is not read, and from the second on it counts in full. */
export const LEAST_CONTRAST: f32 = 0.1;
export const FULL_CONTRAST: f32 = 0.4;
/** A cell is doubted from this ratio of the background's slope to the contrast on, and is an edge at twice it. */
export const EDGE_RATIO: f32 = 0.19;
export const EDGE_WIDTH: f32 = 3;

/** In cells. */
export const FLOW_NEAR: f32 = 0.9;
export const FLOW_WIDE: f32 = 1.8;
export const PERIOD_WIDTH: f32 = 2;
/** The weight of the wide flow, where that of a clear near flow is about 1. */
export const FLOW_LEAN: f32 = 0.25;
export const SHORTEST_PERIOD: f32 = 2.9;
export const LONGEST_PERIOD: f32 = 8.5;
export const PROBE_WIDTH: f32 = 3.4;

/** In periods. The broad filters bridge gaps and noise, and the fine ones keep short ridges where the quality allows. */
export const BROAD_ACROSS: f32 = 0.5;
export const BROAD_ALONG: f32 = 0.65;
export const FINE_ACROSS: f32 = 0.38;
export const FINE_ALONG: f32 = 0.44;
export const FINE_QUALITY: f32 = 0.68;

/** The correlations of the rebuilt ridges with the image that stand for a quality of 0 and of 1. */
export const NOISE_FIT: f32 = 0.2;
export const CLEAN_FIT: f32 = 0.9;
export const MASK_QUALITY: f32 = 0.25;
/** In cells: the finger's body is where this share of such a neighbourhood has ridges, and its rim where this has body. */
export const BODY_WIDTH: f32 = 2.5;
export const BODY_SHARE: f32 = 0.7;
export const RIM_SHARE: f32 = 0.15;
/** A body smaller than this part of the largest is dirt. */
export const ISLAND_SHARE: f32 = 0.25;

export const LEAST_MINUTIA_QUALITY: f32 = 0.12;
/** Two minutiae that face each other from nearer than this are doubted. */
export const FACING_DISTANCE: f32 = 3;

// Descriptors

/** The radii of the rings: the innermost, and the step to each of the next two. */
export const FLOW_RADIUS: f32 = 11;
export const FLOW_RADIUS_STEP: f32 = 11;
export const PHASE_RADIUS: f32 = 6;
export const PHASE_RADIUS_STEP: f32 = 4;
export const NEIGHBOUR_RADIUS: f32 = 33;
/** Points for a sample that agrees, and what one loses for each 12 degrees between two flows. */
export const SAMPLE_POINTS: f32 = 7;
export const FLOW_PENALTY: f32 = 3.5;
/** Points for a neighbour in the right place, what any neighbour costs, and how far off it may lie. */
export const NEIGHBOUR_POINTS: f32 = 40;
export const NEIGHBOUR_PENALTY: f32 = 5;
export const NEIGHBOUR_SLACK: f32 = 6;
export const NEIGHBOUR_STRETCH: f32 = 0.17;
/** The points that make a similarity of 1. */
export const FULL_POINTS: f32 = 500;

/** The first sketches of a touch lie this far apart, where they can. */
export const SKETCH_SPREAD: f32 = 24;

// Seeds

export const SEEDS: i32 = 32;
/** Two seeds support each other within this distance, plus this part of their span, and this many radians. */
export const SEED_SLACK: f32 = 4;
export const SEED_STRETCH: f32 = 0.21;
export const SEED_TURN: f32 = 0.8;
/** The support of a near seed, and the span at which it has halved. */
export const SUPPORT: f32 = 0.8;
export const SUPPORT_SPAN: f32 = 70;

// Alignment

/** How much of what a block's ridges ask for is granted: a shift, a turn and a stretch. */
export const SHIFT_GAIN: f32 = 2;
export const TURN_GAIN: f32 = 0.6;
export const STRETCH_GAIN: f32 = 0.42;
/** A shift hints that the skin is strained, and the next block will need it too. */
export const STRAIN_GAIN: f32 = 0.5;
/** A block of this weight is heeded by half. */
export const HALF_WEIGHT: f32 = 0.1;
/** The pull towards a pure rotation, at each block. */
export const STIFFNESS: f32 = 0.03;
/** The same as the shift and strain gains, for a pair of minutiae. */
export const PAIR_SHIFT_GAIN: f32 = 0.7;
export const PAIR_STRAIN_GAIN: f32 = 0.45;
/** How far a partner may be off. Along the ridges it grows with the way come since the last pair. */
export const PAIR_ACROSS: f32 = 3.6;
export const PAIR_ALONG: f32 = 7;
export const PAIR_DRIFT: f32 = 0.18;
export const PAIR_TURN: f32 = 0.75;

/** What makes up an alignment's agreement, beside the cosine of each block's phase difference. */
export const CHANCE_FIT: f32 = 0.48;
export const TURN_COST: f32 = 8;
export const PAIR_REWARD: f32 = 5.5;
export const SIMILARITY_REWARD: f32 = 2;
export const MISS_COST: f32 = 1;
export const SUPPORT_REWARD: f32 = 2;

// Effort. The strength of two prints is the summed squared quality of the weaker one's minutiae. The figures here
// hold for a strong pair, and matching/effort.ts eases them for a weaker one.

export const STRONG: f32 = 24;
/** A yet stronger pair is seeded from fewer descriptors. */
export const HASTY_DESCRIPTORS: i32 = 48;
/** The blocks that the trials may place. */
export const TRIAL_BLOCKS: f32 = 50;
/** A seed with less support is not tried. */
export const LEAST_SUPPORT: f32 = 2.1;
/** An alignment is given up when its agreement has fallen this far from its peak: in a trial, and when it is weighed. */
export const PATIENCE: f32 = 2.5;
export const FINAL_PATIENCE: f32 = 10;
/** The pair is dismissed unless a trial reaches this agreement. */
export const WORTH_WEIGHING: f32 = 30;
/** A trial that reaches this multiple of that raises the budget to this. */
export const HOPEFUL: f32 = 0.7;
export const HOPEFUL_BLOCKS: f32 = 280;
/** A pair this weak, or with a print this small (1 cm²), has few seeds to go by, so nearly all are tried. */
export const SLIGHT_STRENGTH: f32 = 6;
export const SLIGHT_CELLS: i32 = 625;
export const SLIGHT_SUPPORT: f32 = 1.85;
export const SLIGHT_WORTH: f32 = 33;
export const SLIGHT_HOPEFUL: f32 = 0.8;
export const MOST_BLOCKS: f32 = 600;
/** From this agreement on, the pair is aligned both ways round. */
export const DOUBTFUL: f32 = 49.5;
/** From this agreement on, no better seed is looked for, and one way round is enough. */
export const CONVINCING: f32 = 70;
