import { createHash } from 'node:crypto';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { looksLikeNoise } from '../../../native-bridge/hardware/noise.ts';
import { assembleSwipe } from '../../../native-bridge/hardware/swipe.ts';
import { growFinger } from '../../../native-bridge/virtual/finger.ts';
import { touch } from '../../../native-bridge/virtual/touch.ts';
import { RejectDetail } from '../../../winbio/reject-detail.ts';

const [WIDTH, HEIGHT] = [64, 16];
const print = touch(growFinger(3), { seed: 1, x: 0, y: 0, angle: 0 });

function crop({ pixels, width: stride }, left, top, width, height) {
  const at = (i) => pixels[(top + Math.floor(i / width)) * stride + left + (i % width)];
  return { width, height, pixels: Uint8Array.from({ length: width * height }, (_, i) => at(i)) };
}

const swipe = (frames, dx, dy) =>
  Array.from({ length: frames }, (_, i) =>
    crop(print, 80 + Math.floor(i * dx), 60 + Math.floor(i * dy), WIDTH, HEIGHT),
  );

test('a straight swipe at any changing speed gives the print back, whichever way it went', async () => {
  const speeds = fc.array(fc.integer({ min: 2, max: 12 }), { minLength: 8, maxLength: 16, size: 'max' });
  await fc.assert(
    fc.property(speeds, fc.boolean(), (steps, downwards) => {
      const tops = [70];
      for (const step of steps) tops.push(tops.at(-1) + step);
      const frames = tops.map((top) => crop(print, 110, top, WIDTH, HEIGHT));
      const scan = assembleSwipe(downwards ? frames : frames.toReversed());
      const height = tops.at(-1) - 70 + HEIGHT;
      const wanted = crop(print, 110, 70, WIDTH, height).pixels;
      expect(scan).not.toHaveProperty('rejectDetail');
      expect(crop(scan.image, WIDTH / 4, 0, WIDTH, height).pixels).toEqual(downwards ? wanted.reverse() : wanted);
    }),
    { numRuns: 15 },
  );
});

test.for([
  ['TOO_FAST', swipe(10, 0, 23)],
  ['TOO_FAST', swipe(12, 0, 19)],
  ['TOO_SLOW', swipe(40, 0, 0.5)],
  ['TOO_SHORT', swipe(4, 0, 3)],
  ['TOO_SKEWED', swipe(16, 4, 5)],
] as const)('a swipe that is %s says so, and still has its picture', ([detail, frames]) => {
  expect(assembleSwipe(frames)).toMatchObject({ rejectDetail: RejectDetail[detail], image: { width: 96 } });
});

test('a mere tap is too short', () => {
  for (const frames of [0, 1, 2])
    expect(assembleSwipe(swipe(frames, 0, 5))).toEqual({ rejectDetail: RejectDetail.TOO_SHORT });
});

test('noise is told from a print and from an empty window', () => {
  const random = createHash('shake128', { outputLength: 10_000 }).digest();
  expect(looksLikeNoise({ width: 100, height: 100, pixels: random })).toBe(true);
  expect(looksLikeNoise({ width: 100, height: 100, pixels: random.map((value) => 240 + (value >> 5)) })).toBe(false);
  expect(looksLikeNoise(print)).toBe(false);
});
