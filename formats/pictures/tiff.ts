import { InputError } from '../../winbio/errors.ts';
import type { Decoded, Values } from '../decoded.ts';
import { checkImageSize, MAX_PIXELS, partOf } from '../limits.ts';
import { asSigned, readValues, type Storage } from '../raw/storage.ts';
import type { ReadOptions } from '../read-options.ts';
import { scaled } from '../scale.ts';
import { greyOf, luma, rowBytes, unpackSamples } from './samples.ts';
import { DECOMPRESSORS } from './tiff-compression.ts';
import { dpiOf, isLittleEndian, readTags, type Tags, upright } from './tiff-tags.ts';

const Photometric = { WHITE_IS_ZERO: 0, BLACK_IS_ZERO: 1, RGB: 2, PALETTE: 3 };

const reverseBits = (byte: number): number =>
  [0, 1, 2, 3, 4, 5, 6, 7].reduce((bits, i) => (bits << 1) | ((byte >> i) & 1), 0);

const SAMPLE_KINDS: Record<number, Storage['kind']> = { 2: 'signed', 3: 'float' };

export function decodeTiff(bytes: Uint8Array, options: ReadOptions, page?: number): Decoded {
  const littleEndian = isLittleEndian(bytes);
  const tags = readTags(bytes, page);
  const [width, height] = [tags.width?.[0] ?? 0, tags.height?.[0] ?? 0];
  checkImageSize(width, height);
  const depth = tags.bitsPerSample?.[0] ?? 1;
  const channels = tags.samplesPerPixel?.[0] ?? 1;
  const photometric = tags.photometric?.[0] ?? Photometric.BLACK_IS_ZERO;
  const kind = SAMPLE_KINDS[tags.sampleFormat?.[0] ?? 1];
  const isWide = depth === 32 || depth === 64;
  if (
    isWide || kind
      ? channels > 1 || (!isWide && (kind === 'float' || depth % 8 !== 0 || depth > 16))
      : depth < 1 || depth > 16
  )
    throw new InputError(`TIFF with ${channels} x ${depth} bits a pixel${kind ? `, ${kind},` : ''} is not supported`);
  if (tags.predictor?.[0] === 3)
    throw new InputError("TIFF's floating-point predictor is not supported. Save it without");
  if (photometric > Photometric.PALETTE || channels < 1 || channels > 4)
    throw new InputError('only grey, palette and RGB are supported in TIFF');

  const max = 2 ** depth - 1;
  const samples = readSamples(bytes, tags, { width, height, depth, channels, littleEndian, kind });
  if (samples instanceof Float32Array || kind) {
    const { pixels, ...grey } = scaled(isWide ? samples : asSigned(samples, depth), options.depth);
    const shown = photometric === Photometric.WHITE_IS_ZERO ? pixels.map((level) => 255 - level) : pixels;
    return upright({ width, height, pixels: shown, ...grey, dpi: dpiOf(tags) }, tags);
  }
  if (photometric === Photometric.WHITE_IS_ZERO) for (let i = 0; i < samples.length; i += channels) samples[i] ^= max;
  const palette = photometric === Photometric.PALETTE ? readPalette(tags.colorMap) : undefined;
  return upright({ width, height, ...greyOf({ samples, channels, max, palette }, options), dpi: dpiOf(tags) }, tags);
}

interface Shape {
  width: number;
  height: number;
  depth: number;
  channels: number;
  littleEndian: boolean;
  kind: Storage['kind'];
}

/** A strip is read as a tile that is as wide as the image. */
function readSamples(bytes: Uint8Array, tags: Tags, shape: Shape): Values {
  const { width, height, depth, channels, littleEndian, kind } = shape;
  const compression = tags.compression?.[0] ?? 1;
  const decompress = DECOMPRESSORS[compression];
  if (!decompress)
    throw new InputError(
      `TIFF compression ${compression} is not supported. Save it with none, LZW, Deflate or PackBits`,
    );
  const tileWidth = tags.tileWidth?.[0] ?? width;
  const tileHeight = tags.tileLength?.[0] ?? Math.min(tags.rowsPerStrip?.[0] || height, height);
  checkImageSize(tileWidth, tileHeight);
  if (tileWidth * Math.ceil(width / tileWidth) * height > 2 * MAX_PIXELS)
    throw new InputError('its tiles are too wide');
  const offsets = tags.tileOffsets ?? tags.stripOffsets ?? [];
  const byteCounts = tags.tileByteCounts ?? tags.stripByteCounts;
  const planes = tags.planarConfiguration?.[0] === 2 ? channels : 1;
  const interleaved = channels / planes;
  const count = tileWidth * interleaved;
  const samples = new (depth > 16 ? Float32Array : depth > 8 ? Uint16Array : Uint8Array)(width * height * channels);

  const readTile = (index: number, rows: number): Values => {
    const size = rowBytes(count, depth) * rows;
    if (index >= offsets.length) throw new InputError(`it does not say where strip ${index} is`);
    const stored = compression === 1 ? size : (byteCounts?.[index] ?? bytes.length - offsets[index]);
    const part = partOf(bytes, offsets[index], stored, 'the pixels');
    const data = decompress(tags.fillOrder?.[0] === 2 ? part.map(reverseBits) : part, size);
    if (data.length < size) throw new InputError('its compressed pixels end early');
    const tile =
      depth > 16
        ? readValues(data, count * rows, {
            bits: depth,
            byteOrder: littleEndian ? 'little' : 'big',
            kind: kind ?? 'signed',
          })
        : unpackSamples(data, { count, rows, depth, littleEndian });
    if (tags.predictor?.[0] === 2 && compression !== 1)
      for (let row = 0; row < tile.length; row += count)
        for (let i = row + interleaved; i < row + count; i++) tile[i] += tile[i - interleaved];
    return tile;
  };

  let index = 0;
  for (let plane = 0; plane < planes; plane++)
    for (let top = 0; top < height; top += tileHeight)
      for (let left = 0; left < width; left += tileWidth) {
        const rows = Math.min(tileHeight, height - top);
        const tile = readTile(index++, rows);
        const inside = Math.min(tileWidth, width - left) * interleaved;
        for (let y = 0; y < rows; y++) {
          const to = ((top + y) * width + left) * channels + plane;
          if (planes === 1) samples.set(tile.subarray(y * count, y * count + inside), to);
          else for (let i = 0; i < inside; i++) samples[to + i * planes] = tile[y * count + i];
        }
      }
  return samples;
}

function readPalette(colorMap: number[] | undefined): Uint8Array {
  if (!colorMap) throw new InputError('it has no palette');
  // The entries should have 16 bits, but some writers give 8.
  const map = colorMap.some((value) => value > 255) ? colorMap.map((value) => value >> 8) : colorMap;
  const length = Math.floor(map.length / 3);
  return Uint8Array.from({ length }, (_, i) => luma(map[i], map[length + i], map[2 * length + i]));
}
