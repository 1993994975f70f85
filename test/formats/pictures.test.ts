import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readImage, writeImage } from '../../formats/image.ts';
import { concatBytes } from '../../winbio/bytes.ts';
import { needShared } from '../support/needs.ts';
import { readByImageMagick, saved } from './imagemagick.ts';
import { anyImage, RIDGES, withUint32 } from './samples.ts';

const largestDifference = (a, b) => a.pixels.reduce((most, grey, i) => Math.max(most, Math.abs(grey - b.pixels[i])), 0);
const ascii = (text) => new TextEncoder().encode(text);

describe('the same print gives the same pixels', () => {
  test.for([
    'png',
    'png -interlace PNG',
    'png -define png:color-type=3',
    'png -define png:color-type=4',
    'png -define png:bit-depth=16',
    'png24',
    'png32',
    'png64 -interlace PNG',
    'bmp2',
    'bmp3 -type TrueColor',
    'bmp -type TrueColorAlpha -alpha on',
    'tiff -compress LZW',
    'tiff -compress RLE',
    'tiff -compress Zip -define tiff:tile-geometry=32x16',
    'tiff -compress LZW -depth 16 -define tiff:endian=msb',
    'tiff -compress LZW -define tiff:fill-order=lsb',
    'tiff -negate -define quantum:polarity=min-is-white',
    'tiff -type TrueColor -interlace Plane -define tiff:rows-per-strip=7',
    'tiff -type TrueColorAlpha -alpha on',
    'tiff64',
    'pgm -compress None',
    'pgm -depth 16',
    'ppm',
    'jp2',
    'j2k -depth 16',
  ])('%s', (recipe, context) => {
    expect(readImage(saved(context, recipe))).toEqual(RIDGES);
  });

  test('top-down BMP', () => {
    const rows = Array.from({ length: RIDGES.height }, (_, y) =>
      RIDGES.pixels.subarray(y * RIDGES.width, (y + 1) * RIDGES.width),
    );
    const flipped = writeImage({ ...RIDGES, pixels: concatBytes(...rows.reverse()) }, 'bmp');
    expect(readImage(withUint32(flipped, 22, -RIDGES.height))).toEqual(RIDGES);
  });

  test.for([1, 4, 16, 256, 257])('16-bit raw pixels that are a byte times %i', (factor) => {
    const words = new Uint8Array(Uint16Array.from(RIDGES.pixels, (grey) => grey * factor).buffer);
    expect(readImage(words, { raw: RIDGES })).toEqual(RIDGES);
  });

  test('raw pixels that begin like another format', () => {
    expect(readImage(ascii('BM'), { raw: { width: 2, height: 1 } }).pixels).toEqual(ascii('BM'));
  });

  test('a PGM header with a comment and Windows line ends', () => {
    expect(readImage(concatBytes(ascii('P5\r\n# 3 by me\r\n67 45\r\n255\r\n'), RIDGES.pixels))).toEqual(RIDGES);
  });
});

test.for([
  ...[1, 2, 4].flatMap((depth) =>
    [`png -depth ${depth}`, `png -depth ${depth} -interlace PNG`, `tiff -depth ${depth}`].map((recipe) => [recipe, 0]),
  ),
  ...['TopRight', 'BottomRight', 'BottomLeft', 'LeftTop', 'RightTop', 'RightBottom', 'LeftBottom'].map((corner) => [
    `tiff -orient ${corner}`,
    0,
  ]),
  ['png -transparent black', 0],
  ['png32 -alpha copy', 1],
  ['bmp3 -type Palette -compress RLE', 0],
  ['bmp3 -colors 16 -compress None', 0],
  ['bmp3 -monochrome', 0],
  ['bmp -type TrueColor -define bmp:subtype=RGB555', 1],
  ['tiff -type Palette', 1],
  ['pbm', 0],
  ['tiff -depth 12', 1],
  ['jpeg', 2],
  ['jpeg -type TrueColor -interlace JPEG', 2],
  ['jp2 -quality 35', 1],
])('%s is read as ImageMagick reads it, within %i', ([recipe, tolerance], context) => {
  const bytes = saved(context, recipe);
  const [ours, theirs] = [readImage(bytes), readByImageMagick(context, bytes)];
  expect([ours.width, ours.height]).toEqual([theirs.width, theirs.height]);
  expect(largestDifference(ours, theirs)).toBeLessThanOrEqual(tolerance);
});

test('BMP with 4-bit runs, a literal and a jump', () => {
  const model = writeImage({ width: 6, height: 2, pixels: new Uint8Array(12) }, 'bmp').slice(0, 1078);
  model.set([4, 0, 2], 28);
  const runs = [3, 0x12, 0, 3, 0x34, 0x50, 0, 0, 0, 2, 4, 0, 2, 0x67, 0, 1];
  expect([...readImage(concatBytes(model, runs)).pixels]).toEqual([0, 0, 0, 0, 6, 7, 1, 2, 1, 3, 4, 5]);
});

test.for(['png', 'bmp', 'tiff', 'jpeg'])('the resolution of a %s is taken only when plausible', (format, context) => {
  const dpiAt = (density, unit) => readImage(saved(context, `${format} -units ${unit} -density ${density}`)).dpi;
  expect([dpiAt(569, 'PixelsPerInch'), dpiAt(197, 'PixelsPerCentimeter'), dpiAt(96, 'PixelsPerInch')]).toEqual([
    569,
    500,
    undefined,
  ]);
});

test.for(['png', 'bmp', 'pgm'])('ImageMagick reads our %s', (format, context) => {
  expect(readByImageMagick(context, writeImage({ ...RIDGES, dpi: 508 }, format)).pixels).toEqual(RIDGES.pixels);
});

test.for(['bir', 'incits381', 'iso19794-4', 'png', 'bmp', 'pgm'])('%s reads back as it was written', async (format) => {
  await fc.assert(
    fc.property(anyImage, (image) => {
      expect({ dpi: 500, ...readImage(writeImage(image, format)) }).toEqual(image);
    }),
  );
});

test("WSQ agrees with NIST's reference decodings", (context) => {
  const folder = needShared(context, 'formats/wsq');
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.wsq'));
  expect(names.length).toBeGreaterThan(0);
  for (const name of names) {
    const [ours, reference] = [name, name.replace('.wsq', '.decoded.png')].map((file) =>
      readImage(readFileSync(join(folder, file))),
    );
    const equal = ours.pixels.reduce((count, grey, i) => count + Number(grey === reference.pixels[i]), 0);
    expect(largestDifference(ours, reference), name).toBeLessThanOrEqual(1);
    expect(equal / reference.pixels.length, name).toBeGreaterThanOrEqual(0.999);
  }
});
