import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeImage } from '../../formats/image.ts';
import { inspect } from '../../formats/inspect.ts';
import { ANSI_378, encodeMinutiae, ISO_19794_2 } from '../../formats/records/minutiae.ts';
import { fromHex } from '../../winbio/bytes.ts';
import { needShared } from '../support/needs.ts';
import { anyImage } from './samples.ts';

test.for([
  ['2005-mosip-FingerPrintLeft_Index', 2005, [[252, 427]]],
  ['2005-mosip-ISOImage', 2005, [[316, 354]]],
  ['2011-idemia-annexc', 2011, [[375, 625]]],
  [
    '2011-idemia-twofingers',
    2011,
    [
      [250, 250],
      [250, 250],
    ],
  ],
  ['2011-mosip-info_left_thumb_auth_wsq', 2011, [[545, 622]]],
  ['2011-mosip-info_left_index_auth_jp2000', 2011, [[280, 448]]],
])('%s', ([name, year, sizes], context) => {
  const { format, images, findings } = inspect(readFileSync(needShared(context, `formats/iso19794-4/${name}.fir`)));
  expect(format).toBe(`ISO/IEC 19794-4:${year}`);
  expect(images.map(({ width, height }) => [width, height])).toEqual(sizes);
  expect(findings).toEqual([]);
});

test('INCITS 381 is written packed and big-endian', () => {
  const header = '46495200 30313000 000000000034 01030000 0000 001e 01 01 01f4 01f4 01f4 01f4 08 00 0000';
  expect(writeImage({ width: 2, height: 1, pixels: Uint8Array.of(0xaa, 0xbb) }, 'incits381', 7)).toEqual(
    fromHex(`${header} 00000010 07 01 01 fe 00 0002 0001 00 aabb`),
  );
});

test.for([
  ['incits381', 'INCITS 381-2004'],
  ['iso19794-4', 'ISO/IEC 19794-4:2005'],
  ['bir', 'BIR'],
])('our %s is known as such, and has no finding', async ([name, format]) => {
  await fc.assert(
    fc.property(anyImage, fc.nat(10), (image, position) => {
      expect(inspect(writeImage(image, name, position))).toMatchObject({
        format,
        images: [{ position }],
        findings: [],
      });
    }),
  );
});

test.for([
  'ansi378/nist-2004-appendix-b2',
  'ansi378/nist-libbiomeval-ansi2004',
  'iso19794-2/nist-2005-appendix-c2',
  'iso19794-2/nist-libbiomeval-iso2005',
  'iso19794-2/sourceafis-probe',
])("%s has the minutiae that NIST's reader lists", (name, context) => {
  const path = needShared(context, `formats/${name}.fmr`);
  // After a record that it finds too short, NIST's reader lists everything again.
  const listing = readFileSync(`${path}.biomdi.txt`, 'utf8').split(/-\n-{52}\n/)[0];
  const listed = listing.matchAll(
    /Type\s+: 0x(\d).*\s+Coordinate\s+: \((\d+),(\d+)\)\s+Angle\s+: \d+ \((\d+) degrees/g,
  );
  const { minutiae, error } = inspect(readFileSync(path));
  expect(error).toBeUndefined();
  expect(
    minutiae
      .flatMap((view) => view.minutiae)
      .map(({ type, x, y, angle }) => [['other', 'ending', 'bifurcation'].indexOf(type), x, y, Math.round(angle)]),
  ).toEqual([...listed].map((match) => match.slice(1).map(Number)));
});

test.for([ANSI_378, ISO_19794_2])('$name reads back as it was written', async (standard) => {
  const minutia = fc.record({
    x: fc.nat(16_000),
    y: fc.nat(16_000),
    angle: fc.nat(standard.turn - 1).map((units) => (units * 360) / standard.turn),
    type: fc.constantFrom('ending', 'bifurcation', 'other'),
    quality: fc.nat(100),
  });
  await fc.assert(
    fc.property(fc.array(minutia, { maxLength: 255, size: 'max' }), fc.nat(10), (minutiae, position) => {
      const view = { width: 16_001, height: 16_001, dpi: 500, position, quality: 60, minutiae };
      expect(inspect(encodeMinutiae(standard, view))).toMatchObject({
        format: standard.name,
        minutiae: [view],
        findings: [],
      });
    }),
    { numRuns: 30 },
  );
});

test('minutiae of 2011 are read, and an edition that is not is refused by its own name', () => {
  const general = '464d5200 30333000 0000003a 0001 00';
  const capture = '0000002b ffffffffffffffffff 00 0000 0000 00';
  const view = '02 00 00c5 00c5 00 00e0 0100 60 01';
  const record = Buffer.from(`${general} ${capture} ${view} 800a 0014 40 3c 0000`.replaceAll(' ', ''), 'hex');
  record.writeUint32BE(record.length, 8);
  record.writeUint32BE(record.length - 15, 15);
  const minutiae = [{ x: 10, y: 20, angle: 90, type: 'bifurcation', quality: 60 }];
  expect(inspect(record)).toMatchObject({
    format: 'ISO/IEC 19794-2:2011',
    minutiae: [{ width: 224, height: 256, dpi: 500, position: 2, minutiae }],
    findings: [],
  });
  expect(inspect(record.fill(0x33, 12, 16)).error).toContain('ANSI INCITS 378-2009');
});
