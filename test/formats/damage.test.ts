import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readImage, writeImage } from '../../formats/image.ts';
import { inspect } from '../../formats/inspect.ts';
import { encodeMinutiae, ISO_19794_2 } from '../../formats/records/minutiae.ts';
import { toHex } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';
import { CAPTURE_DATA, encodePayload } from '../../winbio/wbdi.ts';
import { needShared } from '../support/needs.ts';
import { saved } from './imagemagick.ts';
import { birOf, RIDGES, ridgesBir, withUint32 } from './samples.ts';

const shared = (path) => (context) => new Uint8Array(readFileSync(needShared(context, `formats/${path}`)));
const minutiae = Array.from({ length: 20 }, (_, i) => ({ x: i, y: i, angle: i, type: 'ending', quality: i }));

const FILES = {
  ...Object.fromEntries(
    ['bir', 'incits381', 'iso19794-4', 'png', 'bmp', 'pgm'].map((format) => [format, () => writeImage(RIDGES, format)]),
  ),
  ...Object.fromEntries(
    [
      'tiff -compress LZW',
      'tiff -compress RLE',
      'tiff -compress Zip -define tiff:tile-geometry=32x16',
      'bmp3 -type Palette -compress RLE',
      'jpeg',
      'jp2',
    ].map((recipe) => [recipe, (context) => saved(context, recipe)]),
  ),
  'two views': () => birOf([RIDGES.pixels, RIDGES.pixels]),
  payload: () => encodePayload(CAPTURE_DATA, { dataSize: ridgesBir().length }, ridgesBir()),
  minutiae: () => encodeMinutiae(ISO_19794_2, { ...RIDGES, position: 0, quality: 0, minutiae }),
  'hex dump': () =>
    new TextEncoder().encode(
      toHex(ridgesBir()).replace(/.{32}/g, (row, at) => `${(at / 2).toString(16).padStart(8, '0')}: ${row}\n`),
    ),
  wsq: shared('wsq/75/cmp00010.wsq'),
  'ISO 2011': shared('iso19794-4/2011-idemia-twofingers.fir'),
};

/** Any error but an InputError fails the test. */
function attempt(bytes) {
  try {
    return inspect(bytes);
  } catch (error) {
    if (error instanceof InputError) return { error: error.message, images: [], fields: [] };
    throw error;
  }
}

const contents = ({ images, minutiae }) => [images.map(({ pixels }) => pixels), minutiae];

describe.for(Object.keys(FILES))('%s', (name) => {
  const numRuns = name === 'wsq' ? 25 : 150;

  test('cut off anywhere, it is refused or has lost nothing', async (context) => {
    const bytes = FILES[name](context);
    const whole = inspect(bytes);
    await fc.assert(
      fc.property(fc.nat(bytes.length - 1), (length) => {
        const cut = attempt(bytes.subarray(0, length));
        expect(cut.error ? 'refused' : contents(cut)).toBeOneOf(['refused', contents(whole)]);
      }),
      { numRuns },
    );
  });

  test('with bytes changed, it is refused or read consistently', async (context) => {
    const bytes = FILES[name](context);
    // Headers are at the start, and a TIFF's directory at the end.
    const place = fc.oneof(fc.nat(160), fc.integer({ min: -200, max: -1 }), fc.nat(700), fc.nat(bytes.length));
    await fc.assert(
      fc.property(fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 4 }), (changes) => {
        const changed = bytes.slice();
        for (const [at, value] of changes) changed[(at + 2 * bytes.length) % bytes.length] = value;
        const { images, fields, bytes: decoded } = attempt(changed);
        for (const { width, height, pixels } of images) expect(pixels.length).toBe(width * height);
        expect(fields.filter(({ offset, size }) => size < 0 || offset + size > decoded.length)).toEqual([]);
      }),
      { numRuns },
    );
  });
});

test.for([
  ['PNG', withUint32(writeImage(RIDGES, 'png'), 16, 2e6, false)],
  ['BMP', withUint32(writeImage(RIDGES, 'bmp'), 18, 2e6)],
  ['PGM', Buffer.from('P5 19000 19000 255 ')],
  ['BIR', withUint32(ridgesBir(), 124, 0xffffffff)],
  ['WSQ', Buffer.from('ffa0ffa2001100ffffffffff000000000000000000', 'hex')],
  ['JPEG', Buffer.from('ffd8ffc0000b08ffffffff01011100ffda0000', 'hex')],
  ['JPEG 2000', Buffer.from(`ff4fff5100290000${'00010000'.repeat(2)}${'00'.repeat(30)}`, 'hex')],
])('a %s that claims a huge image is refused', ([, bytes]) => {
  expect(() => readImage(bytes)).toThrow(/over the limit/);
});

test('a PNG with a flipped bit fails its checksum', () => {
  const bytes = writeImage(RIDGES, 'png');
  bytes[200] ^= 1;
  expect(() => readImage(bytes)).toThrow(/IDAT .* checksum/);
});
