// Frames as bytes: bare, in NumPy's arrays and in stacks, and what is said about them.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { readImage, writeImage } from '../../formats/image.ts';
import { FolderSensor } from '../../native-bridge/folder-sensor.ts';
import { resampled } from '../../study/what-if.ts';
import { withNotices } from '../../system/files/notices.ts';
import { InputError } from '../../winbio/errors.ts';
import { cli } from '../support/cli.ts';
import { needCommand, needShared } from '../support/needs.ts';
import { print, printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';
import { deep, FRAME, read, SIZE, words } from './frame.ts';

const { pixels } = FRAME;
const anyOrder = fc.constantFrom('little', 'big');

test('depth, byte order, sign and a header are worked out, and each guess is said', async () => {
  const header = fc.oneof(fc.constant([]), fc.array(fc.nat(255), { minLength: 1, maxLength: 12 }));
  await fc.assert(
    fc.property(fc.constantFrom(10, 12, 14, 16), anyOrder, fc.boolean(), header, (depth, byteOrder, signed, head) => {
      const values = deep(depth).map((value) => (signed ? value - 2 ** (depth - 1) : value));
      const image = read([...head, ...words(values, byteOrder)], SIZE);
      expect(image).toMatchObject({ pixels, reading: { depth, byteOrder, signed, offset: head.length } });
      const flags = image.assumed.join().match(/--[\w-]+/g);
      expect(flags).toContain('--byte-order');
      expect(flags.includes('--offset')).toBe(head.length > 0);
    }),
    { numRuns: 40 },
  );
});

test('flags are obeyed, and leave nothing to guess', async () => {
  await fc.assert(
    fc.property(fc.integer({ min: 9, max: 16 }), anyOrder, fc.nat(3000), (depth, byteOrder, offset) => {
      const file = Buffer.concat([Buffer.alloc(offset, 'header'), words(deep(depth), byteOrder)]);
      expect(read(file, { ...SIZE, depth, byteOrder, offset, signed: false })).toMatchObject({ pixels, assumed: [] });
    }),
    { numRuns: 30 },
  );
  expect(read(words(deep(12)), { ...SIZE, byteOrder: 'big' }).pixels).not.toEqual(pixels);
  expect(read(writeImage(FRAME, 'png'), { offset: 4 }).assumed.join()).toContain('no use for --offset');
});

const SCENES = {
  'a flat whose high byte never changes': () => 1270,
  'a dark frame whose high byte is zero': () => 160,
  'a checkerboard over half of the scale': (x, y) => ((x + y) % 2 ? 650 : 2950),
  'a sharp edge over half of the scale': (x, y) => (x > 38 + y / 11 ? 3350 : 650),
};

test.for(Object.entries(SCENES))('%s keeps its values in either byte order', ([, scene]) => {
  const values = deep(12).map((noise, i) => scene(i % 80, Math.floor(i / 80)) + (noise & 7));
  for (const byteOrder of ['little', 'big'])
    expect([...read(words(values, byteOrder), SIZE).levels.samples]).toEqual(values);
});

test('a sign that stays in doubt is said', () => {
  const checkerboard = deep(12).map((noise, i) => ((i + Math.floor(i / 80)) % 2 ? 40 : 180) + (noise & 7));
  expect(read(checkerboard, SIZE).assumed).toContain('its values are taken to be unsigned (--signed)');
});

test('a script hears of each guess', () => {
  const guesses = [];
  expect(readImage(words(deep(12), 'big'), { ...SIZE, onGuess: (clause) => guesses.push(clause) })).toEqual(FRAME);
  expect(guesses).toEqual([expect.stringContaining('high byte first'), expect.stringContaining('12 bits')]);
});

test('a marker word turns only itself white', () => {
  const { pixels: found, assumed } = read(words(deep(12).with(0, 0xa55a)), SIZE);
  expect(found).toEqual(pixels.with(0, 255));
  expect(assumed.join()).toContain('1 of its values is off the scale');
});

test.for([48, 65, 97])('dim pixels from %i on are letters, but no text', (black) => {
  const dim = pixels.map((grey) => black + Math.floor(grey / 10));
  expect(read([0xaa, 0x55, 1, 0, ...dim], SIZE).pixels).toEqual(dim);
  expect(() => read(dim, {})).toThrow('--size 80x64');
});

test('ten bits at the top of a word are no floats', () => {
  expect(read(words(deep(10).map((value) => value << 6)), SIZE).pixels).toEqual(pixels);
});

test.for([0, 1])('two pixels a byte, with pixel %i in the high half', (high) => {
  const packed = Array.from(
    { length: 2560 },
    (_, i) => (pixels[2 * i + high] & 0xf0) | (pixels[2 * i + 1 - high] >> 4),
  );
  expect(read(packed, SIZE).pixels).toEqual(pixels.map((grey) => 17 * (grey >> 4)));
});

test('a wrong or missing size is met with the one that the data shows', () => {
  expect(() => read(pixels)).toThrow('--size 80x64');
  expect(() => read([1, 2, 3, 4, 5, 6, ...words(deep(12))])).toThrow('--size 80x64');
  expect(() => read(pixels, { raw: { width: 70, height: 70 } })).toThrow('--size 80x64');
  expect(read(pixels, { raw: { width: 64, height: 80 } }).assumed.join()).toContain('--size 80x64');
});

function npy(type, shape, data, order = 'False') {
  const header = `{'descr': '${type}', 'fortran_order': ${order}, 'shape': (${shape}), }`.padEnd(117);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\0\x76\0${header}\n`, 'latin1'), Buffer.from(data)]);
}
const byColumns = (values) => values.map((_, i) => values[(i % 64) * 80 + (i >> 6)]);

test.for([
  ['bytes', npy('|u1', '64, 80', pixels)],
  ['big-endian words by columns', npy('>u2', '64, 80', words(byColumns(deep(12)), 'big'), 'True')],
  ['x and then y, by the size given', npy('|u1', '80, 64', byColumns(pixels)), { raw: { width: 80, height: 64 } }],
  ['floats', npy('<f8', '64, 80, 1', Float64Array.from(pixels, (grey) => grey / 255).buffer)],
  ['a stack', npy('|u1', '2, 64, 80', [...pixels.toReversed(), ...pixels]), { view: 2 }],
])('a NumPy array of %s', ([, file, options]) => {
  expect(read(file, options)).toMatchObject(FRAME);
});

test('a NumPy array of any shape is read whole or refused', async () => {
  const shape = fc.array(fc.oneof(fc.nat(12), fc.nat()), { maxLength: 5 });
  const type = fc.constantFrom('|u1', '|b1', '>i2', '<f2', '<u4', '<i8', '<c8', '|O');
  await fc.assert(
    fc.property(type, shape, fc.constantFrom('True', 'False'), (type, shape, order) => {
      try {
        const image = read(npy(type, shape.join(', '), pixels, order));
        expect(image.pixels.length).toBe(image.width * image.height);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
  );
});

test('each page of a TIFF is a view', (context) => {
  needCommand(context, 'convert');
  const tiff = execFileSync('convert', ['-', '(', '+clone', '-negate', ')', 'tiff:-'], {
    input: writeImage(FRAME, 'pgm'),
  });
  expect(read(tiff, { view: 2 }).pixels).toEqual(pixels.map((grey) => 255 - grey));
  expect(() => read(tiff, { view: 3 })).toThrow('It holds 2');
});

test.for([
  ['GIF', 'GIF89a'],
  ['WebP', 'RIFF\0\0\0\0WEBP'],
  ['ANSI/NIST-ITL', '1.001:120\x1d1.002:0400'],
  ['PowerShell', '\xff\xfe', '\r\0\n\0'],
])('%s is refused by name, even with a size', ([name, head, tail = '']) => {
  const file = Buffer.concat([Buffer.from(head, 'latin1'), pixels, Buffer.from(tail)]);
  expect(() => read(file, SIZE)).toThrow(name);
});

test.for([
  [500, 500, undefined],
  [250, 250, undefined],
  [500, 300, /tagged 300 dpi.* about 500 dpi.*--force-dpi/],
  [500, 1000, /tagged 1000 dpi.* about 500 dpi/],
  [200, 500, /tagged 500 dpi.* about 200 dpi/],
])('a print of %i dpi that is tagged %i', ([truth, dpi, notice]) => {
  const image = { ...resampled(print(1, 1), truth), dpi };
  expect(withNotices(image, 'a', {}).notices).toEqual(notice ? [expect.stringMatching(notice)] : []);
  expect(withNotices(image, 'a', { forceDpi: truth })).toMatchObject({ image: { dpi: truth }, notices: [] });
});

test('identify tells of a false tag, and matches once it is overridden', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'probe.png'), writeImage({ ...print(1, 2), dpi: 300 }, 'png'));
  const run = (...args) => cli([...args, '--db', 'a.db'], { cwd });
  await run('enroll', printFile(cwd, 1, 1), '--identity', 'Ann', '--finger', 2);
  expect((await run('identify', 'probe.png')).stderr).toContain('probe.png is tagged 300 dpi');
  expect(await run('identify', 'probe.png', '--force-dpi', 500)).toMatchObject({ status: 0, stderr: '' });
});

test('a folder sensor tells each kind of guess once, also for a late file', async () => {
  const folder = scratch();
  for (let n = 1; n <= 26; n++) writeFileSync(join(folder, `${n}.raw`), n > 24 ? words(deep(12)) : pixels);
  const sensor = new FolderSensor(folder, SIZE);
  expect(sensor.notices).toEqual([expect.stringMatching(/500 dpi is assumed.* 23 other files/)]);
  const warnings = [];
  for (let n = 1; n <= 26; n++) warnings.push((await sensor.scan()).warning);
  expect(warnings.filter(Boolean)).toEqual([expect.stringMatching(/25\.raw: .*low byte first/)]);
});

test('the sample inputs give their pictures, or are refused by name', (context) => {
  const file = (name) => readFileSync(needShared(context, `inputs/${name}`));
  const refused = [];
  for (const row of String(file('cases.tsv')).trim().split('\n')) {
    const [name, flags, clean] = row.split('\t');
    const [width, height] = flags.match(/\d+/g)?.map(Number) ?? [];
    try {
      const found = read(file(name), height ? { raw: { width, height } } : { view: width }).pixels;
      expect(
        readImage(file(clean)).pixels.filter((grey, i) => !(Math.abs(grey - found[i]) <= 1)),
        name,
      ).toHaveLength(0);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refused.push(/it is an? (\S+)/.exec(error.message)?.[1]);
    }
  }
  expect(refused).toEqual(['GIF', 'WebP', 'ANSI/NIST-ITL']);
});
