// Identify narrows the gallery down in three rounds, each of which reads more sketches of fewer touches.

/** Of every touch, where there are more than `from`. It keeps this share of them, or this many if that is more. */
export const GLANCE = { from: 10_000, sketches: 4, share: 0.1, least: 3000 };
/** Of those touches. It keeps fingers in the same way. */
export const SKIM = { sketches: 12, share: 0.01, least: 100 };
/** Of all the touches of those fingers. The few that it keeps are compared in full. */
export const SCRUTINY = { sketches: 20, keeps: 10 };
