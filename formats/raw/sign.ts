import type { Values } from '../decoded.ts';
import { areAlike, MIN_EVIDENCE } from './likeness.ts';

/**
 * Whether samples of `bits` bits, read as unsigned, are in two's complement. Nothing if they do not show it.
 * Read the wrong way, a picture leaps across the whole scale wherever it crosses the point at which the numbers wrap.
 */
export function showsSign(samples: Values, bits: number): boolean | undefined {
  if (samples.length < MIN_EVIDENCE) return undefined;
  const half = 2 ** (bits - 1);
  const landings = new Set<number>();
  let [unsignedLeaps, signedLeaps] = [0, 0];
  for (let i = 1; i < samples.length; i++) {
    if (samples[i] < half === samples[i - 1] < half) continue;
    if (Math.abs(samples[i] - samples[i - 1]) < half) signedLeaps++;
    else {
      unsignedLeaps++;
      landings.add(Math.max(samples[i], samples[i - 1]));
    }
  }
  // Marker words, and the white of a two-tone picture, leap too, but always to the same few values.
  const isVaried = landings.size >= (unsignedLeaps > samples.length / 20 ? 3 : 12);
  if (unsignedLeaps > 8 * signedLeaps && isVaried) return true;
  if (signedLeaps > Math.max(8, unsignedLeaps)) return false;
  // A picture wholly in the top sixteenth of the scale is more likely one wholly below zero.
  const isAtTop = bits === 16 && samples.every((value) => value >= 0xf000 && value < 0xffff);
  return (isAtTop && areAlike(samples, 1)) || undefined;
}
