import type { GreyImage } from '../../winbio/bir.ts';
import { concatBytes } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';
import { struct, type ValueOf } from '../../winbio/struct.ts';
import { be8, be16, be32 } from '../big-endian.ts';
import type { Decoded } from '../decoded.ts';
import { checkImageSize, partOf } from '../limits.ts';
import type { ReadOptions } from '../read-options.ts';
import { CM_PER_INCH } from '../resolution.ts';
import { asciiBytes, latin1 } from '../text.ts';
import { zlib } from './codecs.ts';
import { crc32 } from './crc32.ts';
import { inflate } from './deflate.ts';
import { greyOf, luma, overWhite, rowBytes, type Samples, unpackSamples } from './samples.ts';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const IHDR = struct('IHDR', {
  width: be32,
  height: be32,
  depth: be8,
  colourType: be8,
  compression: be8,
  filter: be8,
  interlace: be8,
});
const PHYS = struct('pHYs', { x: be32, y: be32, isPerMetre: be8 });
const INDEXED = 3;
const CHANNELS: Record<number, number | undefined> = { 0: 1, 2: 3, [INDEXED]: 1, 4: 2, 6: 4 };

/** Left, top and the steps across and down of each pass. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

export function decodePng(bytes: Uint8Array, options: ReadOptions): Decoded {
  const { chunks, stream } = readChunks(bytes);
  const header = IHDR.decode(chunks.get('IHDR') ?? new Uint8Array(0));
  const { width, height, depth, colourType } = header;
  const channels = CHANNELS[colourType];
  if (!channels || ![1, 2, 4, 8, 16].includes(depth))
    throw new InputError(`PNG has no colour type ${colourType} with ${depth} bits`);
  const samples = readSamples(stream, header, channels);
  const transparency = chunks.get('tRNS');
  const palette = colourType === INDEXED ? readPalette(chunks.get('PLTE'), transparency) : undefined;
  const { pixels, ...grey } = greyOf({ samples, channels, max: 2 ** depth - 1, palette }, options);
  if (transparency && !palette) {
    const key = Array.from({ length: channels }, (_, c) => be16.decode(transparency.subarray(2 * c)));
    for (let i = 0; i < pixels.length; i++)
      if (key.every((value, c) => samples[i * channels + c] === value)) pixels[i] = 255;
  }
  const density = PHYS.decode(chunks.get('pHYs') ?? new Uint8Array(0));
  return { width, height, pixels, ...grey, dpi: density.isPerMetre ? (density.x * CM_PER_INCH) / 100 : undefined };
}

function readChunks(bytes: Uint8Array): { chunks: Map<string, Uint8Array>; stream: Uint8Array } {
  const chunks = new Map<string, Uint8Array>();
  const stream = new Uint8Array(bytes.length);
  let streamLength = 0;
  for (let at = SIGNATURE.length; !chunks.has('IEND'); ) {
    const length = be32.decode(partOf(bytes, at, 8, 'the next chunk'));
    const type = latin1(bytes.subarray(at + 4, at + 8)).replace(/[^a-z]/gi, '?');
    const chunk = partOf(bytes, at + 4, length + 8, `the ${type} chunk`);
    const data = chunk.subarray(4, -4);
    // A header that asks for too much is refused as such, whatever else is wrong.
    if (type === 'IHDR') checkImageSize(IHDR.decode(data).width, IHDR.decode(data).height);
    const isIntact = crc32(chunk.subarray(0, -4)) === be32.decode(chunk.subarray(-4));
    if (!isIntact && /^[^a-z]/.test(type)) throw new InputError(`the ${type} chunk at byte ${at} fails its checksum`);
    if (type === 'IDAT') {
      stream.set(data, streamLength);
      streamLength += length;
    } else if (isIntact) chunks.set(type, data);
    at += length + 12;
  }
  if (!chunks.has('IHDR')) throw new InputError('it has no IHDR chunk');
  return { chunks, stream: stream.subarray(0, streamLength) };
}

function readSamples(stream: Uint8Array, header: ValueOf<typeof IHDR>, channels: number): Samples {
  const { width, height, depth } = header;
  const passes = (header.interlace ? ADAM7 : [[0, 0, 1, 1]])
    .map(([left, top, across, down]) => {
      const count = Math.ceil((width - left) / across) * channels;
      return {
        left,
        top,
        across,
        down,
        count,
        rows: Math.ceil((height - top) / down),
        stride: 1 + rowBytes(count, depth),
      };
    })
    .filter(({ count, rows }) => count > 0 && rows > 0);
  let data = inflate(
    stream,
    passes.reduce((size, { rows, stride }) => size + rows * stride, 0),
  );
  const samples = new (depth > 8 ? Uint16Array : Uint8Array)(width * height * channels);
  for (const { left, top, across, down, count, rows, stride } of passes) {
    unfilter(data, rows, stride, rowBytes(channels, depth));
    const pass = unpackSamples(data.subarray(1), { count, rows, depth, stride });
    if (!header.interlace) return pass;
    for (let y = top, from = 0; y < height; y += down)
      for (let x = left; x < width; x += across)
        for (let c = 0; c < channels; c++) samples[(y * width + x) * channels + c] = pass[from++];
    data = data.subarray(rows * stride);
  }
  return samples;
}

function unfilter(data: Uint8Array, rows: number, stride: number, pixelBytes: number): void {
  let above: Uint8Array = new Uint8Array(stride);
  for (let y = 0; y < rows; y++) {
    const filter = data[y * stride];
    const row = data.subarray(y * stride + 1, (y + 1) * stride);
    if (filter > 4) throw new InputError(`row ${y} has the unknown filter ${filter}`);
    for (let x = 0; filter > 0 && x < row.length; x++) {
      const left = x < pixelBytes ? 0 : row[x - pixelBytes];
      if (filter === 1) row[x] += left;
      else if (filter === 2) row[x] += above[x];
      else if (filter === 3) row[x] += (left + above[x]) >> 1;
      else row[x] += paeth(left, above[x], x < pixelBytes ? 0 : above[x - pixelBytes]);
    }
    above = row;
  }
}

function paeth(left: number, above: number, corner: number): number {
  const toLeft = Math.abs(above - corner);
  const toAbove = Math.abs(left - corner);
  const toCorner = Math.abs(left + above - 2 * corner);
  return toLeft <= toAbove && toLeft <= toCorner ? left : toAbove <= toCorner ? above : corner;
}

function readPalette(colours: Uint8Array | undefined, alphas: Uint8Array | undefined): Uint8Array {
  if (!colours) throw new InputError('it has no palette');
  return Uint8Array.from({ length: 256 }, (_, i) =>
    overWhite(luma(colours[3 * i], colours[3 * i + 1], colours[3 * i + 2]), alphas?.[i] ?? 255),
  );
}

export function encodePng({ width, height, pixels, dpi }: GreyImage): Uint8Array {
  // Each row is stored as its difference from the one above, which is filter 2.
  const rows = new Uint8Array((width + 1) * height);
  for (let y = 0, from = 0, to = 0; y < height; y++) {
    rows[to++] = 2;
    for (let x = 0; x < width; x++, from++) rows[to++] = pixels[from] - (y > 0 ? pixels[from - width] : 0);
  }
  const perMetre = Math.round(((dpi ?? 0) * 100) / CM_PER_INCH);
  return concatBytes(
    SIGNATURE,
    chunk('IHDR', IHDR.encode({ width, height, depth: 8 })),
    dpi ? chunk('pHYs', PHYS.encode({ x: perMetre, y: perMetre, isPerMetre: 1 })) : [],
    chunk('IDAT', zlib().deflateSync(rows, { level: 1 })),
    chunk('IEND', []),
  );
}

function chunk(type: string, data: ArrayLike<number>): Uint8Array {
  const body = concatBytes(asciiBytes(type), data);
  return concatBytes(be32.encode(data.length), body, be32.encode(crc32(body)));
}
