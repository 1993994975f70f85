import { type Field, type Random, seededRandom, smoothNoise } from './random.ts';

/** The skin's extent, in pixels at 500 dpi. */
export const FINGER_WIDTH = 330;
export const FINGER_HEIGHT = 450;

/** Ridges are grown on a coarser grid, which is several times quicker. */
const CELL = 1.5;
const REACH = 6;
const TAPS = 2 * REACH + 1;
const COLUMNS = FINGER_WIDTH / CELL + 2 * REACH;
const ROWS = FINGER_HEIGHT / CELL + 2 * REACH;
const DIRECTIONS = 32;
/** Ridge periods in pixels. Where neighbouring ridges cannot keep theirs, one ends or forks. */
const PERIODS = [7.6, 8, 8.4, 8.8, 9.2, 9.7, 10.2, 10.7, 11.2];
const MINUTIAE = 26;
/** How far the lasting grain raises and lowers the skin, and over how many pixels it changes. */
const GRAIN = { height: 0.45, scale: 3.4 };

type Point = [x: number, y: number];

const positionOf = (cell: number): Point => [
  ((cell % COLUMNS) - COLUMNS / 2) * CELL,
  (Math.floor(cell / COLUMNS) - ROWS / 2) * CELL,
];

/** 0 at the finger's centre and 1 on its edge. The tip is rounder than the base. */
export function outline(x: number, y: number): number {
  const u = (2 * x) / FINGER_WIDTH;
  const v = (2 * y) / FINGER_HEIGHT;
  return u * u + v * v * (v < 0 ? 1 : v);
}

/** A synthetic finger: its skin's height from about -1 (valley) to 1 (ridge), with the origin at its centre. */
export function growFinger(seed: number): Field {
  const random = seededRandom(seed);
  const flow = ridgeFlow(random);
  const spacing = smoothNoise(random, 110);
  const coarseness = random(2, PERIODS.length - 3);
  const periodAt = (x: number, y: number): number => Math.round(coarseness + 2 * spacing(x, y));
  const minutiae = Array.from(
    { length: MINUTIAE },
    (): Point => [random(-0.42, 0.42) * FINGER_WIDTH, random(-0.44, 0.44) * FINGER_HEIGHT],
  );
  const cells = growthOrder(minutiae);
  const filters = cells.map((cell) => {
    const [x, y] = positionOf(cell);
    const direction = Math.round((flow(x, y) / Math.PI) * DIRECTIONS) & (DIRECTIONS - 1);
    return gabor(direction, periodAt(x, y));
  });

  const skin = new Float32Array(COLUMNS * ROWS);
  for (const point of minutiae) {
    plantMinutia(
      skin,
      point,
      flow(...point) + (random() < 0.5 ? 0 : Math.PI),
      PERIODS[periodAt(...point)],
      random(0, 7),
    );
  }
  // The first pass continues the ridges outwards from the minutiae. The others smooth them.
  for (const [pass, gain] of [4, 2.4, 1].entries()) {
    cells.forEach((cell, i) => {
      if (pass === 0 && skin[cell] !== 0) return;
      const response = respond(skin, cell, filters[i]) || random(-1, 1);
      skin[cell] = Math.max(-1, Math.min(1, response * gain));
    });
  }
  // A ridge's changes of width and its pores are the same in every touch, and a tiny sensor has little else to go by.
  const grain = smoothNoise(random, GRAIN.scale, 256);
  return (x, y) => interpolate(skin, x / CELL + COLUMNS / 2, y / CELL + ROWS / 2) + GRAIN.height * grain(x, y);
}

/** A patch of ridges whose phase turns once around its centre, so that one side has a ridge more. */
function plantMinutia(skin: Float32Array, [x, y]: Point, angle: number, period: number, phase: number): void {
  const centre = Math.round(y / CELL + ROWS / 2) * COLUMNS + Math.round(x / CELL + COLUMNS / 2);
  for (let row = -REACH; row <= REACH; row++) {
    for (let column = -REACH; column <= REACH; column++) {
      if (Math.hypot(row, column) > REACH) continue;
      const across = (row * Math.cos(angle) - column * Math.sin(angle)) * CELL;
      skin[centre + row * COLUMNS + column] = Math.cos(
        phase + (2 * Math.PI * across) / period + Math.atan2(row, column),
      );
    }
  }
}

/** The direction of the ridges, from cores and deltas by Sherlock and Monro's zero-pole model. */
function ridgeFlow(random: Random): Field {
  const core: Point = [random(-20, 20), random(-60, -20)];
  const delta = (side: number): Point => [core[0] + side * random(75, 125), core[1] + random(110, 165)];
  const isWhorl = random() < 0.35;
  const cores: Point[] = isWhorl ? [core, [core[0] + random(-22, 22), core[1] + random(18, 50)]] : [core];
  const deltas = isWhorl ? [delta(-1), delta(1)] : [delta(random() < 0.5 ? -1 : 1)];
  const wobble = smoothNoise(random, 90);
  const turn = (points: Point[], x: number, y: number): number =>
    points.reduce((sum, [px, py]) => sum + Math.atan2(y - py, x - px), 0);
  const narrowness = isWhorl ? 0 : random(0.25, 0.5);
  return (x, y) => {
    // The model alone leaves a loop's far side flat, where real ridges arch over the fingertip.
    const above = 1 / (1 + Math.exp((y - core[1]) / 60));
    const arch = isWhorl ? 0 : above * (0.3 * Math.tanh((x - core[0]) / 120) + 0.15 * Math.sign(deltas[0][0]));
    const direction = (turn(cores, x, y) - turn(deltas, x, y)) / 2 + arch;
    // It also fans the ridges out of a loop, which forces the same minutiae on every finger. Real ones run side by side.
    const fan = Math.sin(2 * (turn([core], x, y) - direction));
    const nearness = Math.exp(-Math.hypot(x - core[0], y - core[1]) / 250);
    return direction - narrowness * nearness * fan + 0.25 * wobble(x, y);
  };
}

/** The skin's cells, nearest to a seed first. More minutiae form where the patches from two seeds meet. */
function growthOrder(seeds: Point[]): number[] {
  const rings: number[][] = [];
  for (let cell = 0; cell < COLUMNS * ROWS; cell++) {
    const [x, y] = positionOf(cell);
    if (outline(x, y) >= 1) continue;
    let nearest = Number.POSITIVE_INFINITY;
    for (const seed of seeds) nearest = Math.min(nearest, (x - seed[0]) ** 2 + (y - seed[1]) ** 2);
    const ring = Math.round(Math.sqrt(nearest) * 2);
    rings[ring] ??= [];
    rings[ring].push(cell);
  }
  return rings.flat();
}

const gabors: Float32Array[] = [];

/** A filter with no response to a flat patch and a gain of 1 for ridges of this direction and period. */
function gabor(direction: number, period: number): Float32Array {
  const key = period * DIRECTIONS + direction;
  if (gabors[key]) return gabors[key];
  const angle = (direction * Math.PI) / DIRECTIONS;
  const taps = Array.from({ length: TAPS * TAPS }, (_, i) => {
    const [x, y] = [(i % TAPS) - REACH, Math.floor(i / TAPS) - REACH];
    const across = (y * Math.cos(angle) - x * Math.sin(angle)) * CELL;
    return { weight: Math.exp(-(x * x + y * y) / 14), wave: Math.cos((2 * Math.PI * across) / PERIODS[period]) };
  });
  const mean =
    taps.reduce((sum, { weight, wave }) => sum + weight * wave, 0) / taps.reduce((sum, { weight }) => sum + weight, 0);
  const gain = taps.reduce((sum, { weight, wave }) => sum + weight * wave * (wave - mean), 0);
  gabors[key] = Float32Array.from(taps, ({ weight, wave }) => (weight * (wave - mean)) / gain);
  return gabors[key];
}

function respond(skin: Float32Array, cell: number, filter: Float32Array): number {
  let sum = 0;
  for (let row = 0, tap = 0; row < TAPS; row++) {
    const start = cell + (row - REACH) * COLUMNS - REACH;
    for (let column = 0; column < TAPS; column++) sum += skin[start + column] * filter[tap++];
  }
  return sum;
}

function interpolate(skin: Float32Array, x: number, y: number): number {
  if (x < 0 || y < 0 || x >= COLUMNS - 1 || y >= ROWS - 1) return 0;
  const cell = Math.floor(y) * COLUMNS + Math.floor(x);
  const u = x % 1;
  const v = y % 1;
  return (
    (skin[cell] * (1 - u) + skin[cell + 1] * u) * (1 - v) +
    (skin[cell + COLUMNS] * (1 - u) + skin[cell + COLUMNS + 1] * u) * v
  );
}
