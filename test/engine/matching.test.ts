import { expect, test } from 'vitest';
import { Gallery } from '../../engine/gallery.ts';
import {
  buildTemplate,
  compare,
  DEFAULT_THRESHOLD,
  decodeTemplate,
  Enrollment,
  explainMatch,
  extract,
  MAX_SAMPLES,
  templateOf,
} from '../../engine/index.ts';
import { storedTemplate } from '../../engine/template.ts';
import { distorted, mirrored, remapped } from '../../scripts/print-sets.ts';
import { RejectDetail } from '../../winbio/reject-detail.ts';
import { print } from '../support/prints.ts';

const scoreOf = (probe, enrolled) => compare(extract(probe), templateOf(extract(enrolled)));
const square = (side) => ({ width: side, height: side });

test.for([45, 90, 135, 180, 225, 270, 315])('a finger turned by %d degrees matches', (angle) => {
  expect(scoreOf(print(1, 1, { angle }), print(1, 2))).toBeGreaterThan(2 * DEFAULT_THRESHOLD);
});

test.for([250, 363, 700, 1000])('a sample at %d dpi matches one at 500', (dpi) => {
  const [image, scale] = [print(1, 1), dpi / 500];
  const [width, height] = [image.width, image.height].map((side) => Math.round(side * scale));
  const scaled = { ...remapped(image, width, height, (x, y) => [x / scale, y / scale]), dpi };
  expect(scoreOf(scaled, print(1, 2))).toBeGreaterThan(2 * DEFAULT_THRESHOLD);
});

test('twisted, dry and wet touches match', () => {
  const hard = [
    ...[1, 2, 3].map((seed) => distorted(print(2, seed), seed)),
    ...[0.1, 0.9].map((pressure) => print(2, 4, { pressure })),
  ];
  expect(Math.min(...hard.map((image) => scoreOf(image, print(2, 5))))).toBeGreaterThan(DEFAULT_THRESHOLD);
});

test.for([undefined, square(160)])(
  'virtual fingers are told apart, and the shortlist has the right one first',
  (size) => {
    const fingers = Array.from({ length: 24 }, (_, finger) =>
      [1, 2, 3].map((i) => extract(print(finger, i, { size }))),
    );
    const templates = fingers.map(([, ...enrolled]) => templateOf(...enrolled));
    const gallery = new Gallery();
    for (const [finger, template] of templates.entries()) gallery.add(finger, template);
    for (const [finger, [probe]] of fingers.entries()) {
      expect([...templates.keys()].filter((i) => compare(probe, templates[i]) >= DEFAULT_THRESHOLD)).toEqual([finger]);
      expect(gallery.shortlist(probe).next().value).toBe(finger);
    }
  },
);

test('a finger is found in a gallery that takes every round to narrow down, also if it is not the first favourite', () => {
  const stored = (finger) => storedTemplate(buildTemplate([extract(print(finger, 1))]));
  const [own, ...others] = [1, 2, 3, 4, 5].map(stored);
  const probe = extract(print(1, 2));
  const gallery = new Gallery();
  gallery.add('empty', { prints: [] });
  gallery.add('itself', templateOf(probe));
  for (let i = 0; i < 10_100; i++) gallery.add(i, i === 1234 ? own : others[i % 4]);
  const shortlist = [...gallery.shortlist(probe)];
  expect(shortlist.slice(0, 2)).toEqual(['itself', 1234]);
  expect(shortlist.length).toBeLessThan(20);
});

test('a score depends on no earlier comparison', () => {
  const samples = [print(1, 1), print(1, 2, { size: square(128) }), print(2, 1), mirrored(print(1, 1))].map((image) =>
    extract(image),
  );
  const pairs = samples.flatMap((a) => samples.map((b) => [a, templateOf(b)]));
  const scores = (list) => list.map(([probe, template]) => compare(probe, template));
  expect(scores(pairs.toReversed()).toReversed()).toEqual(scores(pairs));
});

test('an explanation pairs the minutiae that are the same', () => {
  const [probe, enrolled] = [0, 20].map((x) => extract(print(1, 1, { x, y: 0, angle: 0, pressure: 0.5 })));
  const template = templateOf(extract(print(2, 1)), enrolled);
  const { score, pairs, minutiae } = explainMatch(probe, template);
  expect([score, minutiae.length]).toEqual([compare(probe, template), enrolled.minutiae.length]);
  const misses = pairs.map(([i, k]) => {
    const [a, b] = [probe.minutiae[i], enrolled.minutiae[k]];
    return Math.hypot(b.x - a.x - 20, b.y - a.y);
  });
  expect(misses.length).toBeGreaterThan(30);
  expect(Math.max(...misses)).toBeLessThan(15);
});

test('an enrollment takes the same sample twice, and refuses another finger', () => {
  const enrollment = new Enrollment();
  const outcomes = [print(1, 1), print(1, 1), print(2, 1), print(1, 2)].map((image) => [
    enrollment.add(extract(image)),
    enrollment.complete,
  ]);
  expect(outcomes).toEqual([
    [0, false],
    [0, false],
    [RejectDetail.MERGE_FAILURE, false],
    [0, true],
  ]);
});

test('touches that overlap cover more of the finger than one, and one that overlaps none is refused', () => {
  const at = (y, impression) => extract(print(1, impression, { size: square(160), x: 0, y }));
  const enrollment = new Enrollment();
  expect([-120, 120, -40, 40, 120].map((y, i) => enrollment.add(at(y, i)))).toEqual([
    0,
    RejectDetail.MERGE_FAILURE,
    0,
    0,
    0,
  ]);
  const probe = at(110, 9);
  expect(compare(probe, templateOf(at(-120, 0)))).toBeLessThan(DEFAULT_THRESHOLD);
  expect(compare(probe, decodeTemplate(enrollment.template()))).toBeGreaterThan(DEFAULT_THRESHOLD);
});

test('the smaller the sensor, the more touches an enrollment asks for', () => {
  const touches = [undefined, square(160), square(64)].map((size) => {
    const enrollment = new Enrollment();
    for (let i = 0; i < 2 * MAX_SAMPLES && !enrollment.complete; i++) enrollment.add(extract(print(1, i, { size })));
    return enrollment.samples;
  });
  expect(touches).toEqual([3, 7, MAX_SAMPLES]);
});
