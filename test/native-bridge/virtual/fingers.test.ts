import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { growFinger } from '../../../native-bridge/virtual/finger.ts';
import { MISBEHAVIOURS, parseVirtualOptions } from '../../../native-bridge/virtual/options.ts';
import { touch } from '../../../native-bridge/virtual/touch.ts';
import { sameBytes } from '../../../winbio/bytes.ts';

test('the seeds alone decide the picture', () => {
  const picture = (finger, seed) => touch(growFinger(finger), { seed }).pixels;
  expect([picture(1, 1), picture(1, 2), picture(2, 1)].map((other) => sameBytes(picture(1, 1), other))).toEqual([
    true,
    false,
    false,
  ]);
});

test('more pressure gives a darker print', () => {
  const finger = growFinger(1);
  const brightness = [0.1, 0.5, 0.9].map((pressure) =>
    touch(finger, { seed: 1, pressure }).pixels.reduce((sum, grey) => sum + grey, 0),
  );
  expect(brightness).toEqual(brightness.toSorted((a, b) => b - a));
});

test('options are read in any order, and an unknown one is named', async () => {
  const side = fc.integer({ min: 16, max: 1000 });
  await fc.assert(
    fc.property(
      fc.nat(9999),
      fc.nat(9999),
      side,
      side,
      fc.constantFrom(...MISBEHAVIOURS),
      (finger, seed, width, height, misbehave) => {
        const items = [finger, `seed=${seed}`, `size=${width}x${height}`, `misbehave=${misbehave}`];
        for (const order of [items, items.toReversed()])
          expect(parseVirtualOptions(order.join())).toEqual({ finger, seed, size: { width, height }, misbehave });
      },
    ),
  );
  expect(() => parseVirtualOptions('size=9x9')).toThrow(/"size=9x9"/);
});
