import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { isBir, readImage, writeImage } from '../../formats/image.ts';
import { inspect } from '../../formats/inspect.ts';
import { encodeVendorBir } from '../../winbio/bir.ts';
import { concatBytes, fromHex } from '../../winbio/bytes.ts';
import { BIR } from '../../winbio/layouts.ts';
import { CAPTURE_DATA, encodePayload } from '../../winbio/wbdi.ts';
import { needShared } from '../support/needs.ts';
import { saved } from './imagemagick.ts';
import { birOf, RIDGES, ridgesBir, withUint32 } from './samples.ts';

const { pixels } = RIDGES;
const table = (header, size, offset) =>
  BIR.encode({ headerBlock: { size: 48, offset: header }, standardDataBlock: { size, offset } });
const [header, block] = [ridgesBir().subarray(32, 80), ridgesBir().subarray(80)];
const withBlock = (data) => concatBytes(table(32, data.length, 80), header, data);
const words = (convert) => new Uint8Array(Uint16Array.from(pixels, convert).buffer);

test('the test vector opens with no finding', (context) => {
  const { vectors } = JSON.parse(readFileSync(needShared(context, 'wbf/facts.json'), 'utf8'));
  const { format, images, findings } = inspect(fromHex(vectors.bir4x2.hex));
  expect({ format, images, findings }).toEqual({
    format: 'BIR',
    images: [{ width: 4, height: 2, dpi: 500, position: 2, pixels: fromHex('1020304050607080') }],
    findings: [],
  });
});

test('fields have their names, offsets and meanings', () => {
  const field = (name) => inspect(ridgesBir()).fields.find((candidate) => candidate.name === name);
  expect(field('StandardDataBlock')).toMatchObject({ offset: 8, size: 8, value: 'Size 3071, Offset 80' });
  expect(field('DataFlags')).toMatchObject({ offset: 36, value: '0x28', meaning: expect.stringContaining('RAW') });
  expect(field('Position')).toMatchObject({
    group: 'WINBIO_BDB_ANSI_381_RECORD',
    offset: 128,
    meaning: 'Finger: right-index',
  });
  expect(field('ImageData')).toMatchObject({ offset: 136, size: pixels.length });
});

describe('a BIR that bends the format opens, with a finding', () => {
  const packed = concatBytes(
    withUint32(block.subarray(0, 38), 0, block.length - 4),
    withUint32(block.subarray(40, 54), 0, 14 + pixels.length),
    pixels,
  );
  test.for([
    ['its header at 24', concatBytes(table(24, block.length, 72).subarray(0, 24), header, block), 'HeaderBlock'],
    ['a gap', concatBytes(table(32, block.length, 96), header, new Uint8Array(16), block), 'StandardDataBlock'],
    ['an unaligned block', concatBytes(table(32, block.length, 81), header, [0], block), 'StandardDataBlock'],
    ['padding', concatBytes(ridgesBir(), new Uint8Array(9)), 'Padding'],
    ['an offset for an empty block', withUint32(ridgesBir(), 20, 80), 'VendorDataBlock'],
    ['no flag 0x08', withUint32(ridgesBir(), 36, 0x20), 'DataFlags'],
    ['no format pair', withUint32(ridgesBir(), 72, 0), 'BiometricDataFormat'],
    ['no identifier', birOf([pixels], { formatIdentifier: 0 }), 'FormatIdentifier'],
    ['a zero resolution', birOf([pixels], { horizontalScanResolution: 0 }), 'HorizontalScanResolution'],
    ['a wrong record length', birOf([pixels], { recordLength: 7n }), 'RecordLength'],
    ['too high a count', birOf([pixels], { elementCount: 2 }, { countOfViews: 1 }), 'ElementCount'],
    ['a length without the header', birOf([pixels], {}, { blockLength: pixels.length }), 'BlockLength'],
    ['a length of zero', birOf([pixels], {}, { blockLength: 0 }), 'BlockLength'],
    ['a quality', birOf([pixels], {}, { imageQuality: 80 }), 'ImageQuality'],
    ['structs of 38 and 14 bytes', withBlock(packed), 'StandardDataBlock'],
    ['a bare BMP', withBlock(writeImage(RIDGES, 'bmp')), 'StandardDataBlock'],
    ['a big-endian record', withBlock(writeImage(RIDGES, 'incits381')), 'StandardDataBlock'],
    ['compression that it does not declare', birOf([writeImage(RIDGES, 'png')]), 'ImageCompressionAlg'],
    ['big-endian pixels', birOf([words((grey) => (grey << 12) | (grey >> 4))], { pixelDepth: 12 }), 'PixelDepth'],
    ['12 bits at the top of 16', birOf([words((grey) => grey * 257)], { pixelDepth: 12 }), 'PixelDepth'],
  ])('%s', ([, bytes, field]) => {
    const { images, findings, fields, error } = inspect(bytes);
    expect(error).toBeUndefined();
    expect(images).toMatchObject([RIDGES]);
    expect(findings.map((finding) => finding.field)).toEqual([field]);
    expect(fields).toContainEqual(expect.objectContaining({ name: field, offset: findings[0].offset }));
  });

  test('its size only in the fields for the resolution', () => {
    const bytes = birOf(
      [pixels],
      { horizontalImageResolution: 67, verticalImageResolution: 45 },
      { horizontalLineLength: 0, verticalLineLength: 0 },
    );
    expect(readImage(bytes)).toEqual({ ...RIDGES, dpi: 508 });
  });
});

test.for([9, 10, 12, 14, 16])('%i bits a pixel', (pixelDepth) => {
  expect(inspect(birOf([words((grey) => grey << (pixelDepth - 8))], { pixelDepth }))).toMatchObject({
    images: [RIDGES],
    findings: [],
  });
});

test.for([1, 2, 3, 4, 7])('%i bits a pixel, in bytes or packed', (pixelDepth) => {
  const values = pixels.map((grey) => grey >> (8 - pixelDepth));
  const bits = [...values].map((value) => value.toString(2).padStart(pixelDepth, '0')).join('');
  const packed = Uint8Array.from(bits.match(/.{1,8}/g), (byte) => Number.parseInt(byte.padEnd(8, '0'), 2));
  const expected = values.map((value) => Math.round((value * 255) / (2 ** pixelDepth - 1)));
  expect(readImage(birOf([values], { pixelDepth })).pixels).toEqual(expected);
  expect(readImage(birOf([packed], { pixelDepth, imageCompressionAlg: 1 })).pixels).toEqual(expected);
});

test('several views, end to end or aligned', () => {
  const inverted = pixels.map((grey) => 255 - grey);
  const bytes = birOf([pixels, inverted]);
  const second = 136 + pixels.length;
  const aligned = withBlock(
    withUint32(concatBytes(bytes.subarray(80, second), [0], bytes.subarray(second)), 0, bytes.length - 79),
  );
  for (const bir of [bytes, aligned])
    expect(inspect(bir)).toMatchObject({ images: [{ pixels }, { pixels: inverted }], findings: [] });
});

test.for([
  ['jp2', 4],
  ['png', 5],
])('an image compressed as %s', ([format, imageCompressionAlg], context) => {
  expect(inspect(birOf([saved(context, format)], { imageCompressionAlg }))).toMatchObject({
    images: [{ ...RIDGES, dpi: 508 }],
    findings: [],
  });
});

test('a BIR with only a vendor block says that it holds no image', () => {
  const bytes = encodeVendorBir(pixels, 0x20, { purpose: 1 });
  expect(inspect(bytes)).toMatchObject({ images: [], findings: [], note: expect.stringContaining('holds no image') });
  expect(() => readImage(bytes)).toThrow(/holds no image, only a vendor block/);
});

test('a cut-off BIR still shows its headers', () => {
  const { error, fields } = inspect(ridgesBir().subarray(0, 500));
  expect(error).toMatch(/StandardDataBlock.*cut off/);
  expect(fields.map(({ name }) => name)).toContain('PixelDepth');
});

test('a capture payload opens, with offsets from its own start', () => {
  const payload = encodePayload(CAPTURE_DATA, { sensorStatus: 1, dataSize: ridgesBir().length }, ridgesBir());
  const inspection = inspect(payload);
  expect(isBir(payload)).toBe(false);
  expect(inspection).toMatchObject({
    format: 'WBDI capture payload',
    bir: ridgesBir(),
    images: [RIDGES],
    findings: [],
  });
  expect(inspection.fields.at(-1)).toMatchObject({ name: 'ImageData', offset: 156 });
});

test('a rejected capture explains itself', () => {
  const { fields, note } = inspect(encodePayload(CAPTURE_DATA, { sensorStatus: 2, rejectDetail: 3 }));
  expect(note).toMatch(/no image.*REJECT/);
  expect(fields[3].meaning).toContain('WINBIO_FP_TOO_LEFT');
});
