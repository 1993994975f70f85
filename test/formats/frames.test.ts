import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readFrames } from '../../formats/frames.ts';
import { readFrameFile } from '../../system/files/read.ts';
import { scratch } from '../support/scratch.ts';

const samples = Uint16Array.from({ length: 48 }, (_, i) => 2000 + 7 * i);
const raw = { width: 8, height: 6 };

test('a frame keeps its own depth', () => {
  expect([...readFrames(new Uint8Array(samples.buffer), { raw })]).toMatchObject([
    { ...raw, samples, depth: 12, black: 0, white: 4095 },
  ]);
});

test('a file gives its frames with the resolution that the user forces, and errors that name it', () => {
  const path = join(scratch(), 'flat.pgm');
  writeFileSync(path, `P2\n# dpi 500\n8 6\n4095\n${samples.join(' ')}\n`);
  expect([...readFrameFile(path, { forceDpi: 363 })]).toMatchObject([{ samples, dpi: 363 }]);
  expect(() => [...readFrameFile(path, { view: 2 })]).toThrow(/flat.pgm: it has no view 2/);
});
