import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildTemplate, compare, decodeTemplate, extract, stagesOf, templateOf } from '../../engine/index.ts';
import { seededRandom } from '../../native-bridge/virtual/random.ts';
import { noisy } from '../../scripts/print-sets.ts';
import { cropped } from '../../study/what-if.ts';
import { RejectDetail } from '../../winbio/reject-detail.ts';
import { print } from '../support/prints.ts';

const drawn = (width, height, grey) => ({
  width,
  height,
  dpi: 500,
  pixels: new Uint8Array(width * height).map((_, i) => grey(i % width, Math.floor(i / width))),
});

/** The image where `isKept` says so, about its centre, and the background elsewhere. */
const masked = ({ width, height, pixels }, isKept) =>
  drawn(width, height, (x, y) => (isKept(x - width / 2, y - height / 2) ? pixels[y * width + x] : 241));

const random = seededRandom(1);

test.for([
  ['TOO_LEFT', () => print(1, 1, { x: -210, y: 0 })],
  ['TOO_RIGHT', () => print(1, 1, { x: 210, y: 0 })],
  ['TOO_HIGH', () => print(1, 1, { x: 0, y: -260 })],
  ['TOO_LOW', () => print(1, 1, { x: 0, y: 260 })],
  ['TOO_SKEWED', () => masked(print(1, 1), (x, y) => Math.abs(x - y) < 55)],
  ['TOO_SHORT', () => masked(print(1, 1), (_, y) => Math.abs(y) < 45)],
  ['TOO_SHORT', () => print(1, 1, { size: { width: 288, height: 40 } })],
  ['POOR_QUALITY', () => print(1, 1, { pressure: 1 })],
  ['POOR_QUALITY', () => drawn(288, 352, () => 200)],
  ['POOR_QUALITY', () => drawn(288, 352, () => random(0, 256))],
])('sample %$ is rejected as %s', ([detail, image]) => {
  expect(extract(image()).rejectDetail).toBe(RejectDetail[detail]);
});

test('ordinary touches are accepted, on small sensors too', () => {
  const sizes = [undefined, { width: 160, height: 160 }, { width: 64, height: 80 }];
  const details = sizes.flatMap((size) =>
    [1, 2, 3, 4].map((finger) => extract(print(finger, 1, { size })).rejectDetail),
  );
  expect(new Set(details)).toEqual(new Set([0]));
});

test('quality falls with noise, with a light touch and with less area', () => {
  const image = print(1, 1);
  const { quality } = extract(image);
  expect(quality).toBeGreaterThan(85);
  for (const worse of [noisy(image, 1), print(1, 1, { pressure: 0.08 }), cropped(image, { width: 128, height: 128 })]) {
    expect(extract(worse).quality).toBeLessThan(quality - 15);
  }
});

test.for([0, 1, 2.5, 4, 5.5])('one more ridge towards %d radians is one minutia, there and that way', (angle) => {
  const { minutiae } = extract(
    drawn(200, 200, (x, y) => {
      const [right, up] = [x - 90, 110 - y];
      const across = up * Math.cos(angle) - right * Math.sin(angle);
      return 128 + 100 * Math.cos((2 * Math.PI * across) / 9 + Math.atan2(up, right));
    }),
  );
  expect(minutiae).toHaveLength(1);
  expect(Math.hypot(minutiae[0].x - 90, minutiae[0].y - 110)).toBeLessThan(4);
  expect(Math.cos(minutiae[0].angle - angle)).toBeGreaterThan(0.95);
});

test('the stages show the finger where it lies, without the edge of the sensor, and the way its ridges run', () => {
  const [cos, sin] = [Math.cos(Math.PI / 6), Math.sin(Math.PI / 6)];
  const stages = stagesOf(
    drawn(400, 300, (x, y) => {
      if (x < 30) return 20;
      return Math.hypot(x - 250, y - 150) < 100 ? 128 + 100 * Math.cos((x * sin + y * cos) * 0.7) : 228;
    }),
  );
  const at = ({ pixels, width, left, top, scale }, x, y) =>
    pixels[Math.floor((y - top) / scale) * width + Math.floor((x - left) / scale)];
  expect(stages.mask.left).toBeGreaterThan(120);
  expect([at(stages.mask, 250, 150), at(stages.mask, 155, 55)]).toEqual([255, 0]);
  expect(at(stages.quality, 250, 150)).toBeGreaterThan(230);
  expect(Math.abs(at(stages.orientation, 250, 150) - 256 / 6)).toBeLessThan(4);
  expect(at(stages.ridges, 250, 150) < 128).toBe(Math.cos((250 * sin + 150 * cos) * 0.7) < 0);
});

test('a finger in a corner of a large scan is found, and a scan full of ridges gives under 16 kB', () => {
  const { width, height, pixels } = print(1, 1);
  const scan = drawn(2000, 1500, (x, y) => (x < width && y < height ? pixels[y * width + x] : 241));
  expect(compare(extract(scan), templateOf(extract(print(1, 2))))).toBeGreaterThan(100);
  const tiled = drawn(1000, 1000, (x, y) => pixels[(80 + (y % 190)) * width + 50 + (x % 190)]);
  expect(buildTemplate([extract(tiled)]).length).toBeLessThan(16_000);
});

test('any image gives a template that can be read back', async () => {
  const side = fc.integer({ min: 1, max: 160 });
  const wave = fc.double({ min: 0, max: 1.5, noNaN: true });
  await fc.assert(
    fc.property(side, side, fc.integer({ min: 100, max: 2000 }), wave, wave, (width, height, dpi, a, b) => {
      const sample = extract({
        ...drawn(width, height, (x, y) => 128 + 127 * Math.cos(a * x + (b * y * x) / 80)),
        dpi,
      });
      expect(sample.quality).toSatisfy((quality) => quality >= 0 && quality <= 100);
      expect(compare(sample, decodeTemplate(buildTemplate([sample])))).toBeGreaterThanOrEqual(0);
    }),
    { seed: 1, numRuns: 150 },
  );
});
