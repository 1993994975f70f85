// The distance between a print's ridges, from the peak of its spectrum. It is the one ruler that every print carries.
import { DEFAULT_DPI, type GreyImage } from '../winbio/bir.ts';

const SIDE = 128;
const HALF = SIDE / 2;
const MIN_SIDE = 40;
/** Cycles in a window: from periods of 43 pixels to those of 2.3. */
const [LOWEST, HIGHEST] = [3, 56];
/** The band around the peak, as a ratio of frequencies, and the share of the power that ridges put there. */
const BAND = 1.25;
const MIN_SHARE = 0.4;

const COSINES = Float32Array.from({ length: SIDE }, (_, i) => Math.cos((2 * Math.PI * i) / SIDE));
const REVERSED = Uint8Array.from({ length: SIDE }, (_, i) =>
  Number.parseInt([...i.toString(2).padStart(Math.log2(SIDE), '0')].reverse().join(''), 2),
);

// One window, and room for the Fourier transforms of its columns. Rows are in bit-reversed order until those are taken.
const REAL = new Float32Array(SIDE * SIDE);
const IMAGINARY = new Float32Array(SIDE * SIDE);

/** Joins two rows that are `columns` long, turning the second. */
function butterflies(first: number, second: number, columns: number, cos: number, sin: number): void {
  for (let a = first, b = second; a < first + columns; a++, b++) {
    const re = REAL[b] * cos - IMAGINARY[b] * sin;
    const im = REAL[b] * sin + IMAGINARY[b] * cos;
    REAL[b] = REAL[a] - re;
    IMAGINARY[b] = IMAGINARY[a] - im;
    REAL[a] += re;
    IMAGINARY[a] += im;
  }
}

function transformColumns(left: number, columns: number): void {
  for (let half = 1; half < SIDE; half *= 2)
    for (let k = 0; k < half; k++) {
      const turn = (k * SIDE) / (2 * half);
      for (let row = k; row < SIDE; row += 2 * half)
        butterflies(row * SIDE + left, (row + half) * SIDE + left, columns, COSINES[turn], COSINES[turn + SIDE / 4]);
    }
}

function taper(length: number): Float32Array {
  const weights = new Float32Array(length);
  for (let i = 0; i < length; i++) weights[i] = Math.sin((Math.PI * (i + 0.5)) / length);
  return weights;
}

/** Adds the power of one window to the rings of the spectrum. */
function addRings(rings: Float64Array, { width, height, pixels }: GreyImage, left: number, top: number): void {
  const across = taper(Math.min(width, SIDE));
  const down = taper(Math.min(height, SIDE));
  let sum = 0;
  for (let y = 0; y < down.length; y++)
    for (let x = 0; x < across.length; x++) sum += pixels[(top + y) * width + left + x];
  const mean = sum / (down.length * across.length);
  REAL.fill(0);
  IMAGINARY.fill(0);
  // Two real columns are transformed as one complex one, in the left half.
  for (let y = 0; y < down.length; y++)
    for (let x = 0; x < across.length; x++)
      (x & 1 ? IMAGINARY : REAL)[REVERSED[y] * SIDE + (x >> 1)] =
        (pixels[(top + y) * width + left + x] - mean) * across[x] * down[y];
  transformColumns(0, HALF);
  // They are parted again, and turned into rows of the right half. Negative frequencies would only mirror these.
  for (let v = 0; v <= HIGHEST; v++)
    for (let pair = 0; pair < HALF; pair++) {
      const at = v * SIDE + pair;
      const mirror = ((SIDE - v) % SIDE) * SIDE + pair;
      const even = REVERSED[2 * pair] * SIDE + HALF + v;
      const odd = REVERSED[2 * pair + 1] * SIDE + HALF + v;
      REAL[even] = REAL[at] + REAL[mirror];
      IMAGINARY[even] = IMAGINARY[at] - IMAGINARY[mirror];
      REAL[odd] = IMAGINARY[at] + IMAGINARY[mirror];
      IMAGINARY[odd] = REAL[mirror] - REAL[at];
    }
  transformColumns(HALF, HIGHEST + 1);
  for (let u = 0; u < SIDE; u++)
    for (let v = 0; v <= HIGHEST; v++) {
      const fold = Math.min(u, SIDE - u);
      const ring = (Math.sqrt(v * v + fold * fold) + 0.5) | 0;
      const at = u * SIDE + HALF + v;
      if (ring <= HIGHEST) rings[ring] += (REAL[at] * REAL[at] + IMAGINARY[at] * IMAGINARY[at]) * (v ? 1 : 0.5);
    }
}

/** The corners of windows across the image, those with the most detail first. */
function busiestWindows({ width, height, pixels }: GreyImage): { left: number; top: number }[] {
  const starts = (side: number): number[] => {
    const count = Math.min(8, Math.max(1, Math.round(side / (0.75 * SIDE))));
    const room = Math.max(0, side - SIDE);
    return Array.from({ length: count }, (_, i) => Math.floor((room * (i + 0.5)) / count));
  };
  const windows = starts(height).flatMap((top) =>
    starts(width).map((left) => {
      let detail = 0;
      for (let y = top; y < Math.min(height, top + SIDE) - 2; y += 5)
        for (let x = left; x < Math.min(width, left + SIDE) - 2; x += 5) {
          const at = y * width + x;
          detail += Math.abs(pixels[at] - pixels[at + 2]) + Math.abs(pixels[at] - pixels[at + 2 * width]);
        }
      return { left, top, detail };
    }),
  );
  return windows.sort((a, b) => b.detail - a.detail);
}

/** In pixels. Nothing if the image shows no clear ridges. */
function ridgePeriod(image: GreyImage, windows: number): number | undefined {
  const shortest = Math.min(image.width, image.height, SIDE);
  if (shortest < MIN_SIDE) return undefined;
  const rings = new Float64Array(HIGHEST + 1);
  for (const { left, top } of busiestWindows(image).slice(0, windows)) addRings(rings, image, left, top);
  const lowest = Math.ceil((LOWEST * SIDE) / shortest);
  const bandOf = (from: number, to: number): { power: number; centre: number } => {
    let [power, moment] = [0, 0];
    for (let ring = Math.max(lowest, Math.round(from)); ring <= Math.min(HIGHEST, Math.round(to)); ring++) {
      power += rings[ring];
      moment += rings[ring] * ring;
    }
    return { power, centre: moment / power };
  };
  const around = (ring: number) => bandOf(ring / BAND, ring * BAND);
  const { power, centre } = Array.from(rings, (_, ring) => around(ring)).reduce((a, b) => (b.power > a.power ? b : a));
  // Noise rises towards the finest ring and shading towards the coarsest, so only a peak between them counts.
  const ring = Math.round(centre);
  const isPeak = rings[ring] > 1.5 * Math.max(rings[HIGHEST], rings[Math.max(lowest - 1, Math.round(ring / 1.6))]);
  return isPeak && power > MIN_SHARE * bandOf(lowest, HIGHEST).power ? SIDE / centre : undefined;
}

/** Periods at 500 dpi: the typical one, those of most fingers, of all, and of all in a patch of a few ridges. */
const TYPICAL = 8.8;
const USUAL = [6.5, 11.8];
const POSSIBLE = [5.5, 13.8];
const POSSIBLE_IN_PATCH = [5, 16];
const PATCH_SIDE = 96;

/** What the ridges say, where they are too fine or too coarse for a finger at the image's resolution. */
export function ridgesAgainstDpi(image: GreyImage): { period: number; likelyDpi: number } | undefined {
  const { width, height, dpi = DEFAULT_DPI } = image;
  const fits = (period: number, [low, high]: number[], at = dpi): boolean =>
    period * DEFAULT_DPI >= low * at && period * DEFAULT_DPI <= high * at;
  // One window clears most prints, at a quarter of the cost.
  const glance = ridgePeriod(image, 1);
  const period = glance && fits(glance, USUAL) ? undefined : ridgePeriod(image, 4);
  if (!period || fits(period, USUAL)) return undefined;
  // Most sensors have 500 dpi, so a figure far from it is doubted sooner where 500 would explain the ridges.
  if (fits(period, USUAL, DEFAULT_DPI) && Math.abs(Math.log(dpi / DEFAULT_DPI)) > 0.3)
    return { period, likelyDpi: DEFAULT_DPI };
  if (fits(period, Math.min(width, height) < PATCH_SIDE ? POSSIBLE_IN_PATCH : POSSIBLE)) return undefined;
  const likelyDpi = (DEFAULT_DPI * period) / TYPICAL;
  const step = likelyDpi > 800 ? 250 : 50;
  return { period, likelyDpi: step * Math.round(likelyDpi / step) };
}
