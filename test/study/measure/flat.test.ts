import { describe, expect, test } from 'vitest';
import { needShared } from '../../support/needs.ts';
import { egisBatches, elanFrames } from './bare-frames.ts';
import { flatOf, frames, plantedSensor } from './frames.ts';

const plain = { scene: () => 120, noise: 2 };
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

test('every planted defect is found, under gradients and rims, and few sensors get a false one', () => {
  let spoilt = 0;
  for (let seed = 0; seed < 40; seed++) {
    const { title, frames, planted } = plantedSensor(seed);
    const { badPixels, badRows, badColumns } = flatOf(frames);
    expect({ badPixels, badRows, badColumns }, title).toEqual({
      ...planted,
      badPixels: expect.arrayContaining(planted.badPixels),
    });
    spoilt += Number(badPixels.length > planted.badPixels.length);
  }
  expect(spoilt).toBeLessThanOrEqual(2);
});

const at55 = (change) => (value, x, y) => (x === 5 && y === 5 ? change(value) : value);

test.for([
  ['a pixel stuck at the usual level', { count: 16, spoil: at55(() => 120) }, { badPixelKinds: ['stuck'] }],
  ['a pixel that flickers', { count: 16, spoil: at55((v) => 120 + 5 * (v - 120)) }, { badPixelKinds: ['noisy'] }],
  [
    "a pixel in a chip's checkerboard",
    { scene: (x, y) => 100 + 100 * ((x + y) % 2), spoil: at55((v) => v + 40) },
    { badPixels: [[5, 5]] },
  ],
  ['a faint row', { count: 16, spoil: (v, _, y) => (y === 15 ? v + 4 : v) }, { badRows: [15], badPixels: [] }],
  ['dead border lines', { spoil: (v, x, y) => (y ? (x === 95 ? 255 : v) : 0) }, { badRows: [0], badColumns: [95] }],
  ['a dead third of the sensor', { spoil: (v, x) => (x > 60 ? 0 : v) }, { badColumns: range(61, 95), badPixels: [] }],
  ['no defect where a slope clips', { scene: (x) => 180 + 1.5 * x }, { badColumns: [], badPixels: [] }],
  [
    'a cluster',
    { spoil: (v, x, y) => (x >= 9 && x < 12 && y >= 20 && y < 22 ? 0 : v) },
    { clusters: [{ x: 9, y: 20, width: 3, height: 2, pixels: 6 }] },
  ],
])('it finds %s', ([, given, found]) => {
  expect(flatOf(frames({ ...plain, ...given }))).toMatchObject(found);
});

test('noise comes apart into the parts that were put in, at 12 bits and despite a dead pixel', () => {
  const sensor = { width: 200, height: 200, depth: 12, scene: () => 2000, spoil: at55(() => 0) };
  const flat = flatOf(frames({ ...sensor, noise: 5, pixel: 7, row: 3, column: 4 }));
  const within = (share, found, planted) => expect(Math.abs(found / planted - 1)).toBeLessThan(share);
  within(0.01, flat.temporalNoise, 5);
  within(0.02, flat.fixedPatternNoise.pixel, 7);
  // There are only 200 of each.
  within(0.15, flat.fixedPatternNoise.row, 3);
  within(0.15, flat.fixedPatternNoise.column, 4);
  within(0.01, flat.temporalSnr, 400);
});

test('two frames that differ in brightness give their noise without that difference', () => {
  const flat = flatOf(frames({ ...plain, count: 2, spoil: (value, _x, _y, frame) => value + 5 * frame }));
  expect(flat.temporalNoise).toBeCloseTo(2, 1);
});

test('a dark and a light set give DSNU, PRNU, and the pixel that responds too little', () => {
  const dark = frames({ depth: 12, scene: () => 200, noise: 3, pixel: 6 });
  const light = frames({ depth: 12, seed: 2, scene: () => 2200, noise: 3, pixel: Math.hypot(6, 20) });
  const flat = flatOf(light, dark);
  expect(flat.dsnu).toBeCloseTo(6, 0);
  expect(flat.prnu).toBeCloseTo(0.01, 3);

  // The same coarse pattern in both hides the pixel in either.
  const patterned = { depth: 12, noise: 3, pixel: 40 };
  const weak = frames({ ...patterned, scene: () => 2200, spoil: at55((value) => value - 60) });
  expect(flatOf(weak).badPixels).toEqual([]);
  expect(flatOf(weak, frames({ ...patterned, scene: () => 400 })).badPixelKinds).toEqual(['weak']);
});

test('the grey range has its clipping and its missing codes', () => {
  const spoil = (value) => (Math.round(value) === 250 ? 251 : value);
  const { greyRange, notices } = flatOf(frames({ scene: () => 251, noise: 3, spoil }));
  expect(greyRange).toMatchObject({ max: 255, missingCodes: [250], clippedLow: 0 });
  expect(greyRange.clippedHigh).toBeCloseTo(0.12, 1);
  expect(notices.join()).toMatch(/are clipped/);
});

describe('real sensors', () => {
  const planting = (some, spoil) =>
    some.map((frame) => ({
      ...frame,
      samples: frame.samples.map((value, i) => spoil(value, i % frame.width, Math.floor(i / frame.width))),
    }));

  test("Elan's bare 14-bit frame has a rim and no defect, until some are planted", (context) => {
    const all = elanFrames(needShared(context, 'usb/recordings/elan-0c26'));
    const none = { badPixels: [], badRows: [], badColumns: [] };
    expect(flatOf([all[0]])).toMatchObject({ ...none, temporalNoise: null, rim: { top: 2, bottom: 2 } });
    const spoilt = planting([all[0]], (value, x, y) => value + (x === 70 || (x === 9 && y === 30) ? 1500 : 0));
    expect(flatOf(spoilt)).toMatchObject({ ...none, badPixels: [[9, 30]], badColumns: [70] });
    expect(() => flatOf([all[10]])).toThrow(/shows ridges/);
  });

  test("EgisTec's bowl of 75 levels is no defect, and a pixel that is 25 off is one", (context) => {
    const batches = egisBatches(needShared(context, 'usb/recordings/egis-0570'));
    for (const batch of batches.slice(1, 6)) expect(flatOf(batch).badPixels).toEqual([]);
    const spoilt = planting(batches[1], (value, x, y) => value - (y === 40 || (x === 12 && y === 9) ? 25 : 0));
    expect(flatOf(spoilt)).toMatchObject({ badPixels: [[12, 9]], badRows: [40], badColumns: [] });
    expect(() => flatOf(batches.at(-3))).toThrow(/shows ridges/);
  });
});
