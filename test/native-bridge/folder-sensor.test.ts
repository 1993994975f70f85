import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeImage } from '../../formats/image.ts';
import { FolderSensor } from '../../native-bridge/folder-sensor.ts';
import { scratch } from '../support/scratch.ts';

/** Files 1.png to `count`.png, each as wide as its number. */
function folderOf(count) {
  const folder = scratch();
  for (let width = 1; width <= count; width++) {
    const image = { width, height: 1, pixels: new Uint8Array(width), dpi: 500 };
    writeFileSync(join(folder, `${width}.png`), writeImage(image, 'png'));
  }
  return folder;
}

const nextWidth = async (sensor) => (await sensor.scan()).image.width;

test('a folder gives its images in the order of their numbers, again and again, and names a stray file', async () => {
  const folder = folderOf(10);
  writeFileSync(join(folder, 'Thumbs.db'), 'not an image');
  const sensor = new FolderSensor(folder, {});
  expect(sensor.notices).toEqual([expect.stringMatching(/Thumbs.db.*passed over/)]);
  for (const width of [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1]) expect(await nextWidth(sensor)).toBe(width);
});

test('a damaged file late in a large folder fails its own touch by name, and no other', async () => {
  const folder = folderOf(31);
  writeFileSync(join(folder, '30.png'), '\x89PNG', 'latin1');
  const sensor = new FolderSensor(folder, {});
  for (let i = 1; i < 30; i++) await sensor.scan();
  await expect(sensor.scan()).rejects.toThrow(/Cannot read .*30.png/);
  expect(await nextWidth(sensor)).toBe(31);
});

test('a folder with no image, or a named file that is none, is bad input', () => {
  const folder = scratch();
  expect(() => new FolderSensor(folder, {})).toThrow(/holds no fingerprint image/);
  expect(() => new FolderSensor([join(folder, 'absent.png')], {})).toThrow(/absent.png: there is no such file/);
});
