import { mkdirSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeAs } from '../../bench/export/encode.ts';
import { decodeFeatureSet, decodeTemplate } from '../../engine/index.ts';
import { writeImage } from '../../formats/image.ts';
import { inspect } from '../../formats/inspect.ts';
import { growFinger } from '../../native-bridge/virtual/finger.ts';
import { touch } from '../../native-bridge/virtual/touch.ts';
import { inspectFile, readImageFile } from '../../system/files/read.ts';
import { writeFileSafely } from '../../system/files/write.ts';
import { RIDGES } from '../formats/samples.ts';
import { link, needShared } from '../support/needs.ts';
import { scratch } from '../support/scratch.ts';

test.for([
  { stated: 508, given: undefined, used: 508, notices: [] },
  { stated: 508, given: 700, used: 508, notices: [expect.stringContaining('not 700')] },
  { stated: 72, given: 700, used: 700, notices: [] },
  { stated: 96, given: undefined, used: 500, notices: [expect.stringContaining('500 dpi is assumed')] },
])('a file at $stated dpi with --dpi $given is read at $used', ({ stated, given, used, notices }) => {
  const path = join(scratch(), 'палец 指.JPG');
  writeFileSync(path, writeImage({ ...RIDGES, dpi: stated }, 'png'));
  expect(readImageFile(path, { dpi: given })).toMatchObject({ image: { ...RIDGES, dpi: used }, notices });
});

test('what cannot be read is named, with the cause', () => {
  const folder = scratch();
  const path = join(folder, 'a.png');
  expect(() => readImageFile(path)).toThrow(`Cannot read ${path}: there is no such file`);
  expect(() => readImageFile(folder)).toThrow(`Cannot read ${folder}: it is a folder.`);
  writeFileSync(path, writeImage(RIDGES, 'png').subarray(0, 99));
  expect(() => readImageFile(path)).toThrow(`Cannot read ${path}: it is cut off`);
  truncateSync(path, 2 ** 28 + 1);
  expect(() => readImageFile(path)).toThrow('over the limit of 256 MiB');
});

test('a file is written for its owner alone, and replaced only when asked', () => {
  const folder = scratch();
  const path = join(folder, 'a');
  writeFileSafely({ path }, 'first');
  expect(() => writeFileSafely({ path }, 'second')).toThrow(/exists already/);
  expect(readFileSync(path, 'utf8')).toBe('first');
  writeFileSafely({ path, force: true }, 'third');
  expect(readFileSync(path, 'utf8')).toBe('third');
  expect(readdirSync(folder)).toEqual(['a']);
  if (process.platform !== 'win32') expect(statSync(path).mode & 0o777).toBe(0o600);
});

test('a link is written through, and a folder is never replaced', (context) => {
  const folder = scratch();
  const [file, linked, inner] = ['file', 'link', 'inner'].map((name) => join(folder, name));
  writeFileSync(file, 'old');
  link(context, file, linked);
  mkdirSync(inner);
  writeFileSafely({ path: linked, force: true }, 'new');
  expect(readFileSync(file, 'utf8')).toBe('new');
  expect(() => writeFileSafely({ path: inner, force: true }, 'new')).toThrow(/it is a folder/);
});

test("intermediate and processed BIRs hold the engine's data", () => {
  const bir = writeImage(touch(growFinger(1), { seed: 1 }), 'bir');
  const [featureSet, template] = [
    ['bir-intermediate', '0x48'],
    ['bir-processed', '0x88'],
  ].map(([format, flags]) => {
    const { fields, findings, bytes } = inspect(encodeAs(format, { bir }));
    expect(findings).toEqual([]);
    expect(fields.find(({ name }) => name === 'DataFlags').value).toBe(flags);
    return bytes.subarray(fields.find(({ name }) => name === 'VendorData').offset);
  });
  expect(decodeFeatureSet(featureSet).minutiae.length).toBeGreaterThan(10);
  expect(decodeTemplate(template).prints).toHaveLength(1);
});

/** SecuGen's templates were made from the prints stretched to 300 x 400, as their headers say. */
function stretched({ width, height, minutiae }, image) {
  const [across, down] = [image.width / width, image.height / height];
  return minutiae.map(({ x, y, angle }) => {
    const radians = (angle * Math.PI) / 180;
    return {
      x: x * across,
      y: y * down,
      angle: (Math.atan2(Math.sin(radians) * down, Math.cos(radians) * across) * 180) / Math.PI,
    };
  });
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

test.for(['iso19794-2', 'ansi378'])("%s has the coordinates and angles of SecuGen's templates", (format, context) => {
  const templates = needShared(context, 'formats/iso19794-2/secugen-fvc2002-db1-b');
  const prints = needShared(context, 'prints/fvc2002-db1-b');
  const pairs = [];
  let total = 0;
  for (const name of readdirSync(templates).filter((file) => file.endsWith('_1.iso'))) {
    const { image } = readImageFile(join(prints, name.replace('.iso', '.tif')));
    const ours = inspect(encodeAs(format, { image })).minutiae[0].minutiae;
    for (const theirs of stretched(inspectFile(join(templates, name)).minutiae[0], image)) {
      const distance = ({ x, y }) => Math.hypot(x - theirs.x, y - theirs.y);
      const nearest = ours.reduce((best, minutia) => (distance(minutia) < distance(best) ? minutia : best));
      total++;
      if (distance(nearest) <= 10)
        pairs.push({
          x: nearest.x - theirs.x,
          y: nearest.y - theirs.y,
          turn: ((nearest.angle - theirs.angle + 540) % 360) - 180,
        });
    }
  }
  expect(pairs.length / total).toBeGreaterThan(0.7);
  expect(Math.abs(median(pairs.map(({ x }) => x)))).toBeLessThanOrEqual(2);
  expect(Math.abs(median(pairs.map(({ y }) => y)))).toBeLessThanOrEqual(2);
  expect(pairs.filter(({ turn }) => Math.abs(turn) <= 20).length / pairs.length).toBeGreaterThan(0.9);
});
