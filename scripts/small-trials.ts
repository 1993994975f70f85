// Trials of small touches, for the fit of their score and for its check.
import { extract, type FeatureSet } from '../engine/index.ts';
import { seededRandom } from '../native-bridge/virtual/random.ts';
import type { Size } from '../study/options.ts';
import type { GreyImage } from '../winbio/bir.ts';
import { syntheticSet } from './fitting.ts';
import { IMPRESSIONS, meanOf } from './print-sets.ts';

export const SIZES: Size[] = [
  { width: 160, height: 160 },
  { width: 96, height: 96 },
  { width: 80, height: 64 },
];

export function syntheticFingers(firstSeed: number, count: number): GreyImage[][] {
  const images = syntheticSet(firstSeed, count);
  return Array.from({ length: count }, (_, i) => images.slice(i * IMPRESSIONS, (i + 1) * IMPRESSIONS));
}

/** `right` and `down` move the cut from the centre, as far as the image allows. */
function cut(image: GreyImage, size: Size, right: number, down: number): GreyImage {
  const [width, height] = [Math.min(size.width, image.width), Math.min(size.height, image.height)];
  const startOf = (room: number, shift: number): number => Math.max(0, Math.min(room, Math.round(room / 2 + shift)));
  const corner = startOf(image.height - height, down) * image.width + startOf(image.width - width, right);
  const pixels = new Uint8Array(width * height).map(
    (_, i) => image.pixels[corner + Math.floor(i / width) * image.width + (i % width)],
  );
  return { ...image, width, height, pixels };
}

/** Cuts all of a finger's images at one place, up to `stray` pixels from their centre. */
export const cutsOf = (fingers: GreyImage[][], size: Size, stray = 0): GreyImage[][] =>
  fingers.map((images, finger) => {
    const random = seededRandom(finger, size.width, stray);
    const [right, down] = [random(-stray, stray), random(-stray, stray)];
    return images.map((image) => cut(image, size, right, down));
  });

/** With white noise of up to the cut's own contrast. It hides the grain, and leaves smooth ridges that fit many fingers. */
export function grainy(image: GreyImage, seed: number): GreyImage {
  const random = seededRandom(seed);
  const greys = [...image.pixels];
  const mean = meanOf(greys);
  const reach = random(0.7, 2) * Math.sqrt(meanOf(greys.map((grey) => (grey - mean) ** 2)));
  const pixels = Uint8ClampedArray.from(greys, (grey) => 128 + (grey - mean + random(-reach, reach)) / 2);
  return { ...image, pixels: new Uint8Array(pixels) };
}

export const samplesOf = (fingers: GreyImage[][]): FeatureSet[][] =>
  fingers.map((images) => images.map((image) => extract(image)));

export interface Trial {
  probe: FeatureSet;
  enrolled: FeatureSet[];
  fingers: [probe: number, enrolled: number];
}

/** Each touch against every finger, enrolled from a run of its series that the probe's place is not in. */
export const trialsOf = (fingers: FeatureSet[][], touches: number): Trial[] =>
  fingers.flatMap((own, finger) =>
    own.flatMap((probe, place) =>
      fingers.map((other, otherFinger): Trial => {
        const start = touches * (1 + Math.floor(place / touches));
        const series = other.map((_, i) => (start + i) % other.length).filter((i) => i !== place);
        return { probe, enrolled: series.slice(0, touches).map((i) => other[i]), fingers: [finger, otherFinger] };
      }),
    ),
  );
