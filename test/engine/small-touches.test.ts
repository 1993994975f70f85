import { expect, test } from 'vitest';
import { Gallery } from '../../engine/gallery.ts';
import { compare, DEFAULT_THRESHOLD, extract, templateOf } from '../../engine/index.ts';
import { chained, IN_PLACE, inverse, moved } from '../../engine/pose.ts';
import { jointOf } from '../../engine/texture/search.ts';
import { levelAt } from '../../engine/texture/texture.ts';
import { remapped } from '../../scripts/print-sets.ts';
import { print } from '../support/prints.ts';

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
