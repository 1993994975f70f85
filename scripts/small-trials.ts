// Trials of small touches, for the fit of their score and for its check.
import { extract, type FeatureSet } from '../engine/index.ts';
import type { Size } from '../study/options.ts';
import { cropped } from '../study/what-if.ts';
import type { GreyImage } from '../winbio/bir.ts';
import { syntheticSet } from './fitting.ts';
import { IMPRESSIONS, type Pair } from './print-sets.ts';

export const SIZES: Size[] = [
  { width: 160, height: 160 },
  { width: 96, height: 96 },
  { width: 80, height: 64 },
];

export function syntheticFingers(firstSeed: number, count: number): GreyImage[][] {
  const images = syntheticSet(firstSeed, count);
  return Array.from({ length: count }, (_, i) => images.slice(i * IMPRESSIONS, (i + 1) * IMPRESSIONS));
}

export const samplesOf = (fingers: GreyImage[][], size: Size): FeatureSet[][] =>
  fingers.map((images) => images.map((image) => extract(cropped(image, size))));

/** Each touch against every finger, enrolled from the touches that follow the probe's place in the series. */
export const trialsOf = <T>(
  fingers: FeatureSet[][],
  touches: number,
  work: (probe: FeatureSet, enrolled: FeatureSet[]) => T,
): Pair<T>[] =>
  fingers.flatMap((own) =>
    own.flatMap((probe, place) =>
      fingers.map((other) => ({
        isGenuine: other === own,
        result: work(probe, [...other.slice(place + 1), ...other.slice(0, place)].slice(0, touches)),
      })),
    ),
  );
