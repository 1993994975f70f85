// The directories of a TIFF or BigTIFF file. A JPEG's Exif segment has one too.

import { nameIn } from '../../winbio/constants.ts';
import { InputError } from '../../winbio/errors.ts';
import type { Decoded, Values } from '../decoded.ts';
import { checkViewCount, partOf } from '../limits.ts';
import { CM_PER_INCH } from '../resolution.ts';

const Tag = {
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  xResolution: 282,
  planarConfiguration: 284,
  resolutionUnit: 296,
  predictor: 317,
  colorMap: 320,
  tileWidth: 322,
  tileLength: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  sampleFormat: 339,
};
export type Tags = Partial<Record<keyof typeof Tag, number[]>>;

const BIG_TIFF = 43;
const SUBFILE_TYPE = 254;
const RATIONAL = 5;
const TYPE_SIZES: Record<number, number | undefined> = { 1: 1, 3: 2, 4: 4, [RATIONAL]: 8, 16: 8 };
const MAX_VALUES = 2 ** 20;

export const isLittleEndian = (bytes: Uint8Array): boolean => bytes[0] === 0x49;

function structureOf(bytes: Uint8Array) {
  const numberAt = (at: number, size: number): number => {
    const digits = partOf(bytes, at, size, 'the directory');
    return (isLittleEndian(bytes) ? digits.toReversed() : digits).reduce((value, byte) => value * 256 + byte, 0);
  };
  const [word, countSize] = numberAt(2, 2) === BIG_TIFF ? [8, 8] : [4, 2];
  return { numberAt, word, countSize, first: numberAt(word, word) };
}

/** Where each page's directory is. One that lies outside the file is listed, and fails when it is read. */
export function pagesOf(bytes: Uint8Array): number[] {
  const { numberAt, word, countSize, first } = structureOf(bytes);
  const pages = new Set([first]);
  const thumbnails = new Set<number>();
  for (const directory of pages) {
    checkViewCount(pages.size);
    if (directory + countSize > bytes.length) break;
    const entry = directory + countSize;
    const link = entry + (4 + 2 * word) * numberAt(directory, countSize);
    if (link + word > bytes.length) break;
    const isTyped = link > entry && numberAt(entry, 2) === SUBFILE_TYPE;
    if (directory !== first && isTyped && numberAt(entry + 4 + word, 4) & 1) thumbnails.add(directory);
    const next = numberAt(link, word);
    if (next) pages.add(next);
  }
  return [...pages].filter((directory) => !thumbnails.has(directory));
}

/** Of the first page, unless another's directory is given. */
export function readTags(bytes: Uint8Array, page?: number): Tags {
  const { numberAt, word, countSize, first } = structureOf(bytes);
  const directory = page ?? first;
  const tags: Record<string, number[]> = {};
  for (let i = 0, entries = Math.min(numberAt(directory, countSize), 0xffff); i < entries; i++) {
    const entry = directory + countSize + (4 + 2 * word) * i;
    const name = nameIn(Tag, numberAt(entry, 2));
    const type = numberAt(entry + 2, 2);
    const size = TYPE_SIZES[type];
    if (!size || !(name in Tag) || name in tags) continue;
    const length = numberAt(entry + 4, word);
    if (length > MAX_VALUES) throw new InputError(`its tag ${name} has ${length} values`);
    const start = length * size > word ? numberAt(entry + 4 + word, word) : entry + 4 + word;
    const valueAt = (at: number): number =>
      type === RATIONAL ? numberAt(at, 4) / numberAt(at + 4, 4) : numberAt(at, size);
    tags[name] = Array.from({ length }, (_, n) => valueAt(start + n * size));
  }
  return tags;
}

export const dpiOf = (tags: Tags): number =>
  (tags.xResolution?.[0] ?? 0) * [0, 0, 1, CM_PER_INCH][tags.resolutionUnit?.[0] ?? 2];

/** The image as a viewer shows it. A print left mirrored would never match. */
export function upright(image: Decoded, tags: Tags): Decoded {
  const orientation = tags.orientation?.[0] ?? 1;
  if (orientation < 2 || orientation > 8) return image;
  const isTransposed = orientation > 4;
  const [width, height] = isTransposed ? [image.height, image.width] : [image.width, image.height];
  const flipsAcross = [2, 3, 6, 7].includes(orientation);
  const flipsDown = [3, 4, 7, 8].includes(orientation);
  const turned = <T extends Values>(values: T): T =>
    values.map((_, i) => {
      const x = flipsAcross ? width - 1 - (i % width) : i % width;
      const y = flipsDown ? height - 1 - Math.floor(i / width) : Math.floor(i / width);
      return values[isTransposed ? x * height + y : y * width + x];
    }) as T;
  const levels = image.levels && { ...image.levels, samples: turned(image.levels.samples) };
  return { ...image, width, height, pixels: turned(image.pixels), levels };
}
