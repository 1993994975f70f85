// The real prints in ../shared/prints, which are no part of the project, and harder copies of them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readImage } from '../formats/image.ts';
import { seededRandom, smoothNoise } from '../native-bridge/virtual/random.ts';
import { TradeOff } from '../study/statistics/trade-off.ts';
import type { GreyImage } from '../winbio/bir.ts';

export const PRINTS = join(import.meta.dirname, '../../shared/prints');
export const CROSSMATCH = 'neurotech-crossmatch';
/** A real sensor of 160 x 160, with about 100 touches of each finger. */
export const CAPACITIVE = 'capacitive-160';
export const FVC_SETS = [
  '2000-db1',
  '2000-db3',
  '2000-db4',
  '2002-db1',
  '2002-db2',
  '2002-db4',
  '2004-db2',
  '2004-db4',
].map((name) => `fvc${name}-b`);
/** A set lists its fingers one after the other, each with this many images. */
export const IMPRESSIONS = 8;

/** The files carry no usable resolution. */
export const dpiOf = (name: string): number => ({ 'fvc2002-db2-b': 569, [CAPACITIVE]: 508 })[name] ?? 500;

const readPrint = (name: string, file: string): GreyImage => ({
  ...readImage(readFileSync(join(PRINTS, name, file))),
  dpi: dpiOf(name),
});

export const readSet = (name: string): GreyImage[] =>
  readdirSync(join(PRINTS, name))
    .sort()
    .map((file) => readPrint(name, file));

/** Each finger's images, in the order in which they were taken. */
export function readFingers(name: string): GreyImage[][] {
  const files = readdirSync(join(PRINTS, name)).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const fingerOf = (file: string): string => file.slice(0, file.lastIndexOf('_'));
  return [...new Set(files.map(fingerOf))].map((finger) =>
    files.filter((file) => fingerOf(file) === finger).map((file) => readPrint(name, file)),
  );
}

export interface Pair<T> {
  isGenuine: boolean;
  result: T;
}

/** Every pair of a set once. */
export function pairsOf<S, T>(samples: S[], work: (probe: S, enrolled: S) => T): Pair<T>[] {
  const fingerOf = (index: number): number => Math.floor(index / IMPRESSIONS);
  return samples.flatMap((probe, i) =>
    samples
      .slice(i + 1)
      .map((enrolled, k) => ({ isGenuine: fingerOf(i) === fingerOf(i + 1 + k), result: work(probe, enrolled) })),
  );
}

/** The equal error rate, and the FNMR at an FMR of 0.1 %, in percent. */
export function errorsOf(pairs: Pair<number>[]): { eer: number; fnmr: number } {
  const scores = (wanted: boolean) =>
    Float32Array.from(
      pairs.filter(({ isGenuine }) => isGenuine === wanted),
      ({ result }) => result,
    );
  const tradeOff = new TradeOff(scores(true), scores(false));
  const { fmr, fnmr } = tradeOff.equalError;
  return { eer: 50 * (fmr + fnmr), fnmr: 100 * tradeOff.atFmr(0.001).fnmr };
}

export const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** A new image, each of whose pixels is read where `source` says. Both count from the centre. */
export function remapped(
  image: GreyImage,
  width: number,
  height: number,
  source: (x: number, y: number) => number[],
): GreyImage {
  const pixels = new Uint8Array(width * height).map((_, index) => {
    const [u, v] = source((index % width) - (width - 1) / 2, Math.floor(index / width) - (height - 1) / 2);
    const [x, y] = [u + (image.width - 1) / 2, v + (image.height - 1) / 2];
    if (x < 0 || y < 0 || x >= image.width - 1 || y >= image.height - 1) return image.pixels[0];
    const along = (start: number): number => image.pixels[start] * (1 - (x % 1)) + image.pixels[start + 1] * (x % 1);
    const corner = Math.floor(y) * image.width + Math.floor(x);
    return Math.round(along(corner) * (1 - (y % 1)) + along(corner + image.width) * (y % 1));
  });
  return { ...image, width, height, pixels };
}

export const turned = (x: number, y: number, angle: number): number[] => [
  x * Math.cos(angle) - y * Math.sin(angle),
  x * Math.sin(angle) + y * Math.cos(angle),
];

/** The ridges of a finger that nobody has, from the same sensor. */
export const mirrored = (image: GreyImage): GreyImage => remapped(image, image.width, image.height, (x, y) => [-x, y]);

/** At any angle, and with the rim twisted by up to 17 degrees and dragged by up to 1.6 mm while the middle sticks. */
export function distorted(image: GreyImage, seed: number): GreyImage {
  const random = seededRandom(seed);
  const [angle, twist, stuck] = [random(0, 2 * Math.PI), random(-0.3, 0.3), random(30, 70)];
  const [dragX, dragY] = turned(random(0, 32), 0, random(0, 2 * Math.PI));
  const side = Math.max(image.width, image.height);
  return remapped(image, side, side, (x, y) => {
    const slip = 0.5 - 0.5 * Math.cos(Math.PI * Math.max(0, Math.min(1, (Math.hypot(x, y) - stuck) / 110)));
    const [u, v] = turned(x, y, angle + twist * slip);
    return [u + slip * dragX, v + slip * dragY];
  });
}

/** With blotches about as large and as strong as the ridges. */
export function noisy(image: GreyImage, seed: number): GreyImage {
  const { width, pixels } = image;
  const random = seededRandom(seed);
  const [patches, specks, blots] = [60, 3.5, 7.3].map((scale) => smoothNoise(random, scale));
  const step = 4 * width + 3;
  const contrast = Math.sqrt(
    pixels.subarray(step).reduce((sum, grey, i) => sum + (grey - pixels[i]) ** 2, 0) / pixels.length,
  );
  const blotched = Uint8ClampedArray.from(pixels, (grey, index) => {
    const [x, y] = [index % width, Math.floor(index / width)];
    return grey + contrast * (1.2 + 0.8 * patches(x, y)) * (specks(x, y) + blots(x, y));
  });
  return { ...image, pixels: new Uint8Array(blotched) };
}
