import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Gallery } from '../../engine/gallery.ts';
import { compare, DEFAULT_THRESHOLD, extract, templateOf } from '../../engine/index.ts';
import { chained, IN_PLACE, inverse, moved } from '../../engine/pose.ts';
import { jointOf } from '../../engine/texture/search.ts';
import { levelAt } from '../../engine/texture/texture.ts';
import { seededRandom } from '../../native-bridge/virtual/random.ts';
import { remapped } from '../../scripts/print-sets.ts';
import { evaluate } from '../../study/evaluate.ts';
import { enroll } from '../../unit/handle/enroll.ts';
import { print, printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';
import { openTestUnit } from '../support/units.ts';

const size = { width: 80, height: 64 };
const tiny = (finger, impression, pose) => extract(print(finger, impression, { size, x: 0, y: 0, ...pose }));
const matches = (probe, ...enrolled) => compare(probe, templateOf(...enrolled)) >= DEFAULT_THRESHOLD;

test.for([20, 90, 135, 180, 250])('a touch of 80 x 64 matches by its texture when turned by %d degrees', (angle) => {
  expect(matches(tiny(1, 1, { angle }), tiny(1, 2, { angle: 0, x: 6 }))).toBe(true);
  expect(matches(tiny(2, 1, { angle }), tiny(1, 2, { angle: 0, x: 6 }))).toBe(false);
});

test('the very same touch matches itself', () => {
  for (const finger of [1, 2, 3]) expect(matches(tiny(finger, 1), tiny(finger, 1))).toBe(true);
});

test('a small touch at another resolution matches', () => {
  const image = print(1, 1, { size, x: 0, y: 0, angle: 30 });
  const finer = { ...remapped(image, 112, 89, (x, y) => [x / 1.4, y / 1.4]), dpi: 700 };
  expect(matches(extract(finer), tiny(1, 2, { angle: 0 }))).toBe(true);
});

test.for([10, 30, 60])('different fingers do not match under a fixed pattern of %d grey levels', (pattern) => {
  // Below the core all fingers have much the same flat ridges.
  const samples = Array.from({ length: 12 }, (_, finger) => tiny(finger, 1, { pattern, y: -130, angle: 0 }));
  const scores = samples.flatMap((probe, i) => compare(probe, templateOf(...samples.toSpliced(i, 1))));
  expect(Math.max(...scores)).toBeLessThan(DEFAULT_THRESHOLD);
});

test.for([8, 12, 16])('nor do they under a pattern that repeats every %d pixels', (period) => {
  const random = seededRandom(period);
  const tile = Array.from({ length: period * period }, () => random(-60, 60));
  const samples = Array.from({ length: 8 }, (_, finger) => {
    const image = print(finger, 1, { size, x: 0, y: -130, angle: 0 });
    const offsetAt = (i) => tile[(Math.floor(i / size.width) % period) * period + ((i % size.width) % period)];
    return extract({ ...image, pixels: image.pixels.map((grey, i) => 64 + grey / 2 + offsetAt(i)) });
  });
  const scores = samples.map((probe, i) => compare(probe, templateOf(...samples.toSpliced(i, 1))));
  expect(Math.max(...scores)).toBeLessThan(DEFAULT_THRESHOLD);
});

test('a finger still matches under a fixed pattern', () => {
  expect(matches(tiny(1, 1, { pattern: 10, angle: 20 }), tiny(1, 2, { pattern: 10, angle: 0, x: 6 }))).toBe(true);
});

test('a probe that lies across several touches scores more than on any one of them', () => {
  const corners = [-20, 20].flatMap((x) => [-16, 16].map((y) => ({ x, y, angle: 0 })));
  const [probe, ...touches] = [{ angle: 10 }, ...corners].map((pose, i) => tiny(1, i, pose));
  const best = Math.max(...touches.map((touch) => compare(probe, templateOf(touch))));
  expect(compare(probe, templateOf(...touches))).toBeGreaterThan(best);
});

test('among many fingers, texture puts the right one first', () => {
  const gallery = new Gallery();
  for (let finger = 0; finger < 12; finger++) gallery.add(finger, templateOf(tiny(finger, 1, { y: -130 })));
  for (let finger = 0; finger < 12; finger++)
    expect(gallery.shortlist(tiny(finger, 2, { x: 5, y: -125 })).next().value).toBe(finger);
});

test('a blank or barely sized touch scores nothing', () => {
  const blank = extract({ ...size, pixels: new Uint8Array(80 * 64).fill(200) });
  const strip = tiny(1, 1, { size: { width: 1000, height: 24 } });
  expect(compare(blank, templateOf(blank, tiny(1, 1)))).toBe(0);
  expect(compare(tiny(1, 1), templateOf(blank))).toBe(0);
  expect(matches(strip, tiny(2, 1), strip)).toBe(true);
});

test('the joint of two touches leads there and back', () => {
  const [from, to] = [tiny(1, 1, { angle: 0 }), tiny(1, 2, { angle: 0, x: 12 })].map(({ texture }) => texture);
  const { pose } = jointOf(from, to);
  const near = (point) => point.map((value) => expect.closeTo(value, -0.7));
  expect(moved(pose, 30, 30)).toEqual(near([42, 30]));
  expect(moved(inverse(pose), 42, 30)).toEqual(near([30, 30]));
  expect(moved(chained(pose, jointOf(to, from).pose), 30, 30)).toEqual(near(moved(IN_PLACE, 30, 30)));
});

test('a texture ends where the finger does', () => {
  const { texture } = tiny(1, 1, { size: { width: 160, height: 160 }, x: 140, angle: 0 });
  expect(levelAt(texture, 2, 80)).toBe(0);
  expect(levelAt(texture, 130, 80)).toBeGreaterThan(0);
});

test('a unit enrolls tiny touches from files, and after a restart gives the score of a plain comparison', async () => {
  const folder = scratch();
  const db = join(folder, 'tiny.db');
  const poseOf = (impression) => ({ size, x: 12 * impression, y: -130, angle: 0 });
  const filesOf = (finger, impressions) => impressions.map((i) => printFile(folder, finger, i, poseOf(i)));
  for (const finger of [1, 2]) {
    const { unit } = await openTestUnit({ db, files: filesOf(finger, [0, 2]) });
    expect(await enroll(unit, { identity: `owner ${finger}`, finger: 2 })).toMatchObject({ result: 'S_OK' });
    await unit.close();
  }
  const { unit } = await openTestUnit({ db, files: [2, 3].flatMap((finger) => filesOf(finger, [1])) });
  const [probe, ...touches] = [1, 0, 2].map((i) => extract(print(2, i, poseOf(i))));
  const score = expect.closeTo(compare(probe, templateOf(...touches)), 0);
  expect(await unit.identify()).toMatchObject({ identity: 'owner 2', score });
  expect(await unit.identify()).toMatchObject({ result: 'WINBIO_E_UNKNOWN_ID' });
});

test('a study does not accuse a small touch that overlaps no other of its finger', async () => {
  const folder = scratch();
  for (const finger of [1, 2]) {
    for (const i of [0, 1, 2, 3, 4])
      printFile(folder, finger, i, { size: { width: 120, height: 120 }, x: 0, y: i ? -70 : 90 });
  }
  const { study } = await evaluate({ folder, threads: 1 });
  expect(study.fnmr.rate).toBeCloseTo(4 / 10);
  expect(study.suspects).toEqual([]);
});
