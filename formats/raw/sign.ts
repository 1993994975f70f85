import type { Values } from '../decoded.ts';
import { areAlike, MIN_EVIDENCE } from './likeness.ts';

type Sign = 'signed' | 'unsigned' | 'doubtful' | undefined;

/**
 * Whether samples of `bits` bits, read as unsigned, are in two's complement. Nothing if they do not show it.
 * Read the wrong way, a picture leaps across the whole scale wherever it crosses the point at which the numbers wrap.
 */
export function signOf(samples: Values, bits: number): Sign {
  if (samples.length < MIN_EVIDENCE) return undefined;
  const half = 2 ** (bits - 1);
  const [landings, smoothLandings] = [new Set<number>(), new Set<number>()];
  let [unsignedLeaps, signedLeaps] = [0, 0];
  for (let i = 2; i < samples.length; i++) {
    if (samples[i] < half === samples[i - 1] < half) continue;
    const wrapped = 2 * half - Math.abs(samples[i] - samples[i - 1]);
    if (wrapped > half) {
      signedLeaps++;
      continue;
    }
    unsignedLeaps++;
    const landing = Math.max(samples[i], samples[i - 1]);
    landings.add(landing);
    // A checkerboard or a sharp edge may span over half of the scale too, but has no slope that leads up to its leap.
    const slope = Math.abs(samples[i - 1] - samples[i - 2]);
    if (wrapped < half / 2 || (slope < half && slope > wrapped / 4)) smoothLandings.add(landing);
  }
  // Marker words, and the white of a two-tone picture, leap too, but always to the same few values.
  if (unsignedLeaps > 8 * signedLeaps && landings.size >= 3)
    return smoothLandings.size >= (unsignedLeaps > samples.length / 20 ? 3 : 12) ? 'signed' : 'doubtful';
  // An edge leaps once a row either way: at itself, or where the rows meet.
  if (unsignedLeaps > Math.max(8, signedLeaps / 2) && landings.size >= 3) return 'doubtful';
  if (signedLeaps > Math.max(8, unsignedLeaps)) return 'unsigned';
  // A picture wholly in the top sixteenth of the scale is more likely one wholly below zero.
  const isAtTop = bits === 16 && samples.every((value) => value >= 0xf000 && value < 0xffff);
  return isAtTop && areAlike(samples, 1) ? 'signed' : undefined;
}
