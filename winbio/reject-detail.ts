import { nameIn } from './constants.ts';

/** Why a sample was rejected. 0 means that it was not. */
export const RejectDetail = {
  TOO_HIGH: 1,
  TOO_LOW: 2,
  TOO_LEFT: 3,
  TOO_RIGHT: 4,
  TOO_FAST: 5,
  TOO_SLOW: 6,
  POOR_QUALITY: 7,
  TOO_SKEWED: 8,
  TOO_SHORT: 9,
  MERGE_FAILURE: 10,
} as const;

const advice: Record<number, string> = {
  [RejectDetail.TOO_HIGH]: 'The finger was too high. Move it down.',
  [RejectDetail.TOO_LOW]: 'The finger was too low. Move it up.',
  [RejectDetail.TOO_LEFT]: 'The finger was too far left. Move it right.',
  [RejectDetail.TOO_RIGHT]: 'The finger was too far right. Move it left.',
  [RejectDetail.TOO_FAST]: 'The swipe was too fast. Swipe more slowly.',
  [RejectDetail.TOO_SLOW]: 'The swipe was too slow. Swipe faster.',
  [RejectDetail.POOR_QUALITY]: 'The ridges could not be read. Clean the sensor and press evenly.',
  [RejectDetail.TOO_SKEWED]: 'The finger lay at a slant. Hold it straight and flat.',
  [RejectDetail.TOO_SHORT]: 'Too little of the finger was seen. Cover more of the sensor, or swipe further.',
  [RejectDetail.MERGE_FAILURE]: 'The sample does not join the earlier ones. Use the same finger, near the same place.',
};

// The upper half holds position and anti-spoofing bits.
const reasonOf = (detail: number): number => detail & 0xffff;

export const rejectDetailName = (detail: number): string =>
  reasonOf(detail) in advice ? `WINBIO_FP_${nameIn(RejectDetail, reasonOf(detail))}` : String(detail);

export const rejectDetailAdvice = (detail: number): string =>
  advice[reasonOf(detail)] ?? 'No known reason was given. Try again.';
