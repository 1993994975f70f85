import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildTemplate, compare, decodeTemplate, Enrollment, extract, mapOf, templateOf } from '../../engine/index.ts';
import { RejectDetail } from '../../winbio/reject-detail.ts';
import { print } from '../support/prints.ts';

const { TOO_HIGH, TOO_LOW, TOO_LEFT, TOO_RIGHT, MERGE_FAILURE } = RejectDetail;
/** What the contract's advice for each detail tells the finger to do. */
const ADVICE = { [TOO_HIGH]: [0, 1], [TOO_LOW]: [0, -1], [TOO_LEFT]: [1, 0], [TOO_RIGHT]: [-1, 0] };
const SQUARE_MM = (25.4 / 500) ** 2;

let impression = 0;
const at = (side, x, y, { finger = 1, angle = 0 } = {}) =>
  extract(print(finger, impression++, { size: side && { width: side, height: side }, x, y, angle }));
const middleOf = (corners) => [0, 1].map((axis) => (corners[0][axis] + corners[2][axis]) / 2);

/** Presses until it is complete. The finger moves by `step` pixels when it is told to, and otherwise stays. */
function enrolled(side, step, angle = 0) {
  const enrollment = new Enrollment({ guides: true });
  const answers = [];
  for (let [x, y] = [0, 0]; !enrollment.complete && answers.length < 60; ) {
    const detail = enrollment.add(at(side, x, y, { angle }));
    answers.push({ detail, percent: enrollment.percentComplete });
    const [right, down] = ADVICE[detail] ?? [0, 0];
    [x, y] = [x + step * right, y + step * down];
  }
  return { enrollment, answers };
}

const degreesOf = ([[x, y], [u, v]]) => (Math.atan2(v - y, u - x) * 180) / Math.PI;

test('the map lays small touches as they lay on the finger, at any angle', () => {
  const map = mapOf(templateOf(at(120, 0, 0), at(120, 60, 0), at(120, 0, 0, { angle: 70 }), at(120, 0, 60)));
  expect([map.pieces, map.depth.pixels.includes(4)]).toEqual([1, true]);
  expect(Math.abs(degreesOf(map.touches[2].corners) + 70)).toBeLessThan(3);
  const [first, ...rest] = map.touches.map(({ corners }) => middleOf(corners));
  const errors = rest.flat().map((value, i) => Math.abs(first[i % 2] - value - [60, 0, 0, 0, 0, 60][i]));
  expect(Math.max(...errors)).toBeLessThan(6);
});

test('large touches are laid together by their minutiae', () => {
  const touches = [at(undefined, 0, 0), at(undefined, 30, 0, { angle: 70 })];
  const map = mapOf(decodeTemplate(buildTemplate(touches)));
  expect(Math.abs(degreesOf(map.touches[1].corners) + 70)).toBeLessThan(3);
  expect(map.squareMm).toBeLessThan(1.25 * mapOf(templateOf(touches[0])).squareMm);
});

test('what touches share counts once, and touches that share nothing lie side by side', () => {
  const joined = mapOf(templateOf(at(96, 0, 0), at(96, 48, 0), at(96, 0, 0)));
  expect(joined.squareMm / (144 * 96 * SQUARE_MM)).toBeCloseTo(1, 0.8);
  const apart = mapOf(templateOf(at(96, 0, -80), at(96, 0, 80), at(96, 0, -80, { finger: 2 })));
  expect([apart.pieces, apart.depth.pixels.includes(2)]).toEqual([3, false]);
});

test('a template without textures, as release 161b825 wrote for a small sensor, is laid out by its minutiae', () => {
  const { prints } = templateOf(at(160, 0, 0), at(160, 40, 0));
  const [first, second] = mapOf({ prints }).touches.map(({ corners }) => middleOf(corners));
  expect(Math.hypot(first[0] - second[0] - 40, first[1] - second[1])).toBeLessThan(8);
});

test('a template with no ridges has an empty map', () => {
  const blank = (side) => extract({ width: side, height: side, pixels: new Uint8Array(side * side) });
  for (const touches of [[], [blank(4)], [blank(96), blank(96)]])
    expect(mapOf(templateOf(...touches)).squareMm).toBe(0);
});

test.for([
  [-1, 0],
  [1, 0],
  [0, -1],
  [0, 1],
])('a repeated touch is led to the nearest new skin (%i, %i)', ([x, y]) => {
  const enrollment = new Enrollment({ guides: true });
  for (const u of [0, -56, 56]) for (const v of [0, -56, 56]) expect(enrollment.add(at(96, u, v))).toBe(0);
  // The finger lies at one edge of a square of nine touches, so the nearest new skin is beyond that edge.
  const detail = enrollment.add(at(96, -56 * x, -56 * y));
  expect(ADVICE[detail]).toEqual([0 - x, 0 - y]);
  expect(enrollment.map().refused).toHaveLength(4);
});

test.for([0, 90])('following the hints covers the finger, which lies at %i degrees', (angle) => {
  const { enrollment, answers } = enrolled(160, 60, angle);
  expect(enrollment.samples).toBeLessThan(15);
  expect(enrollment.map().squareMm).toBeGreaterThan(195);
  expect(answers.map(({ detail }) => detail)).not.toContain(MERGE_FAILURE);
  const counted = templateOf(...Array.from({ length: 7 }, () => at(160, 0, 0, { angle })));
  const rim = [-1, 1].flatMap((sign) => [at(96, sign * 115, 0), at(96, 0, sign * 130)]);
  const matched = (template) => rim.filter((probe) => compare(probe, template) >= 50).length;
  expect(matched(decodeTemplate(enrollment.template()))).toBeGreaterThan(matched(counted));
});

test('a finger that never moves makes no progress, and is done after 40 touches', () => {
  const { enrollment, answers } = enrolled(96, 0);
  expect([answers.length, enrollment.samples, enrollment.map().mostTouches]).toEqual([40, 20, 40]);
  expect(answers.at(-2).percent).toBeLessThan(answers[0].percent + 3);
  expect(answers.at(-1)).toEqual({ detail: 0, percent: 100 });
});

test('any series of touches ends in time, with few refusals in a row and progress that never falls', () => {
  const touches = [-60, -20, 20, 60].flatMap((x) => [-90, -30, 30, 90].map((y) => at(72, x, y)));
  const series = fc.array(fc.nat(touches.length - 1), { minLength: 40, maxLength: 40 });
  const check = (picks) => {
    const enrollment = new Enrollment({ guides: true });
    let [inRow, percent] = [0, 0];
    for (const pick of picks) {
      inRow = enrollment.add(touches[pick]) ? inRow + 1 : 0;
      expect(inRow).toBeLessThanOrEqual(3);
      expect(enrollment.percentComplete).toBeGreaterThanOrEqual(percent);
      percent = enrollment.percentComplete;
      expect(percent === 100).toBe(enrollment.complete);
    }
    expect(enrollment.complete).toBe(true);
  };
  fc.assert(fc.property(series, check), { seed: 1, numRuns: 8 });
});

test('a guiding enrollment still refuses another finger, and merely counts the touches of a large sensor', () => {
  const small = new Enrollment({ guides: true });
  expect([at(160, 0, 0), at(160, 0, 0, { finger: 2 })].map((touch) => small.add(touch))).toEqual([0, MERGE_FAILURE]);
  expect(enrolled(undefined, 0).answers).toEqual([33, 66, 100].map((percent) => ({ detail: 0, percent })));
});
