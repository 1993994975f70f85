import type { GreyImage } from '../../winbio/bir.ts';
import { concatBytes, viewOf } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';
import { alignUp, struct, u16, u32, type ValueOf } from '../../winbio/struct.ts';
import { checkImageSize, partOf } from '../limits.ts';
import { CM_PER_INCH } from '../resolution.ts';
import { asciiBytes } from '../text.ts';
import { luma, rowBytes, toGrey, unpackSamples } from './samples.ts';

const FILE_HEADER_SIZE = 14;
const CORE_HEADER = struct('BITMAPCOREHEADER', { size: u32, width: u16, height: u16, planes: u16, depth: u16 });
const INFO_HEADER = struct('BITMAPINFOHEADER', {
  size: u32,
  width: u32,
  height: u32,
  planes: u16,
  depth: u16,
  compression: u32,
  imageSize: u32,
  xPerMetre: u32,
  yPerMetre: u32,
  coloursUsed: u32,
  coloursImportant: u32,
});
type Header = ValueOf<typeof INFO_HEADER>;

const Compression = { RGB: 0, RLE8: 1, RLE4: 2, BITFIELDS: 3, ALPHA_BITFIELDS: 6 };

export function decodeBmp(bytes: Uint8Array): GreyImage {
  const header = readHeader(bytes);
  const { width, depth, compression } = header;
  const isTopDown = (header.height | 0) < 0;
  const height = Math.abs(header.height | 0);
  checkImageSize(width, height);
  if (![1, 2, 4, 8, 16, 24, 32].includes(depth) || !Object.values(Compression).includes(compression))
    throw new InputError(`BMP with ${depth} bits and compression ${compression} is not supported`);

  const start = u32.decode(bytes.subarray(10));
  const stride = alignUp(rowBytes(width, depth), 4);
  const isRle = compression === Compression.RLE8 || compression === Compression.RLE4;
  const data = isRle
    ? bytes.subarray(start)
    : partOf(bytes, start, stride * (height - 1) + rowBytes(width, depth), 'the pixels');
  let rows: Uint8Array;
  if (isRle || depth <= 8) {
    const samples = isRle
      ? decodeRle(data, width, height, compression === Compression.RLE4)
      : unpackSamples(data, { count: width, rows: height, depth, stride });
    rows = toGrey({ samples, channels: 1, max: 255, palette: readPalette(bytes, header, start) });
  } else rows = readColours(data, { ...header, height }, stride, readMasks(bytes, header));
  const pixels = isTopDown ? rows : flip(rows, width, width);
  return { width, height, pixels, dpi: (header.xPerMetre * CM_PER_INCH) / 100 };
}

function readHeader(bytes: Uint8Array): Header {
  const size = u32.decode(partOf(bytes, FILE_HEADER_SIZE, 4, 'the header'));
  const header = partOf(bytes, FILE_HEADER_SIZE, size, 'the header');
  return INFO_HEADER.decode(size === CORE_HEADER.size ? INFO_HEADER.encode(CORE_HEADER.decode(header)) : header);
}

function readPalette(bytes: Uint8Array, { size, depth }: Header, end: number): Uint8Array {
  const entry = size === CORE_HEADER.size ? 3 : 4;
  const table = bytes.subarray(FILE_HEADER_SIZE + size, end);
  // Some sensors' SDKs leave the palette out and mean grey levels.
  return Uint8Array.from({ length: 256 }, (_, i) =>
    table.length < entry
      ? (i * 255) / (2 ** depth - 1)
      : luma(table[i * entry + 2], table[i * entry + 1], table[i * entry]),
  );
}

/** Red, green, blue and alpha. */
function readMasks(bytes: Uint8Array, { size, depth, compression }: Header): number[] {
  if (compression === Compression.RGB) return depth === 16 ? [0x7c00, 0x3e0, 0x1f] : [0xff0000, 0xff00, 0xff];
  const length = size >= 56 || compression === Compression.ALPHA_BITFIELDS ? 4 : 3;
  const masks = viewOf(partOf(bytes, FILE_HEADER_SIZE + INFO_HEADER.size, 4 * length, 'the colour masks'));
  return Array.from({ length }, (_, i) => masks.getUint32(4 * i, true));
}

function readColours(data: Uint8Array, { width, height, depth }: Header, stride: number, masks: number[]): Uint8Array {
  const samples = new Uint8Array(width * height * masks.length);
  masks.forEach((mask, channel) => {
    const scale = mask && 255 / mask;
    for (let y = 0, to = channel; y < height; y++)
      for (let x = 0, at = y * stride; x < width; x++, at += depth / 8, to += masks.length) {
        const pixel = data[at] | (data[at + 1] << 8) | (data[at + 2] << 16) | (data[at + 3] << 24);
        samples[to] = Math.round(((pixel & mask) >>> 0) * scale);
      }
  });
  return toGrey({ samples, channels: masks.length, max: 255 });
}

function decodeRle(data: Uint8Array, width: number, height: number, isNibbles: boolean): Uint8Array {
  const indices = new Uint8Array(width * height);
  let [x, y, at] = [0, 0, 0];
  const take = (size: number): Uint8Array => {
    at += size;
    return partOf(data, at - size, size, 'the compressed pixels');
  };
  const put = (byte: number, i: number): void => {
    if (x < width) indices[y * width + x++] = !isNibbles ? byte : i % 2 ? byte & 15 : byte >> 4;
  };
  while (y < height) {
    const [count, code] = take(2);
    if (count > 0) for (let i = 0; i < count; i++) put(code, i);
    else if (code === 0) [x, y] = [0, y + 1];
    else if (code === 1) break;
    else if (code === 2) {
      const [right, up] = take(2);
      [x, y] = [x + right, y + up];
    } else {
      const literal = take(alignUp(rowBytes(code, isNibbles ? 4 : 8), 2));
      for (let i = 0; i < code; i++) put(literal[isNibbles ? i >> 1 : i], i);
    }
  }
  return indices;
}

/** The rows in the opposite order, each padded to `stride`. */
function flip(pixels: Uint8Array, width: number, stride: number): Uint8Array {
  const height = pixels.length / width;
  const flipped = new Uint8Array(stride * height);
  for (let y = 0; y < height; y++) flipped.set(pixels.subarray(y * width, (y + 1) * width), (height - 1 - y) * stride);
  return flipped;
}

export function encodeBmp({ width, height, pixels, dpi = 0 }: GreyImage): Uint8Array {
  const rows = flip(pixels, width, alignUp(width, 4));
  const palette = Uint8Array.from({ length: 1024 }, (_, i) => (i % 4 === 3 ? 0 : i >> 2));
  const start = FILE_HEADER_SIZE + INFO_HEADER.size + palette.length;
  const perMetre = Math.round((dpi * 100) / CM_PER_INCH);
  const header = INFO_HEADER.encode({
    size: INFO_HEADER.size,
    width,
    height,
    planes: 1,
    depth: 8,
    imageSize: rows.length,
    xPerMetre: perMetre,
    yPerMetre: perMetre,
    coloursUsed: 256,
  });
  return concatBytes(asciiBytes('BM'), ...[start + rows.length, 0, start].map(u32.encode), header, palette, rows);
}
