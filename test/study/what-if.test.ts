import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { cropped, resampled } from '../../study/what-if.ts';

const image = (width, height, pixel) => ({
  width,
  height,
  dpi: 500,
  pixels: Uint8Array.from({ length: width * height }, (_, at) => pixel(at)),
});

test('a crop takes the centre, and never more than there is', () => {
  const numbered = image(5, 4, (at) => at);
  expect([...cropped(numbered, { width: 2, height: 2 }).pixels]).toEqual([6, 7, 11, 12]);
  expect(cropped(numbered, { width: 99, height: 99 })).toEqual(numbered);
});

test('a coarser pixel is the mean of what it covers', () => {
  expect(
    resampled(
      image(4, 2, (at) => 10 * at),
      250,
    ),
  ).toEqual({ width: 2, height: 1, dpi: 250, pixels: Uint8Array.of(25, 45) });
  expect([
    ...resampled(
      image(5, 1, (at) => (at === 2 ? 100 : 0)),
      200,
    ).pixels,
  ]).toEqual([20, 20]);
});

test('resampling keeps an even grey, and makes nothing finer', async () => {
  const side = fc.integer({ min: 1, max: 40 });
  await fc.assert(
    fc.property(side, side, fc.integer({ min: 100, max: 700 }), (width, height, dpi) => {
      const result = resampled(
        image(width, height, () => 255),
        dpi,
      );
      expect(result.dpi).toBe(Math.min(500, dpi));
      expect([...result.pixels]).toEqual(Array(result.width * result.height).fill(255));
    }),
  );
});
