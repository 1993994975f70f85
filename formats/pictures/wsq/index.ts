// Wavelet Scalar Quantization, the FBI's compression for fingerprints.
import type { GreyImage } from '../../../winbio/bir.ts';
import { InputError } from '../../../winbio/errors.ts';
import { be16, be32 } from '../../big-endian.ts';
import { checkImageSize, partOf } from '../../limits.ts';
import { hex, latin1 } from '../../text.ts';
import { decodeBlock, type HuffmanTable } from './entropy.ts';
import { type Band, decompose } from './subbands.ts';
import { type Filters, synthesise } from './synthesis.ts';

const Marker = {
  END: 0xffa1,
  FRAME: 0xffa2,
  BLOCK: 0xffa3,
  TRANSFORM: 0xffa4,
  QUANTISATION: 0xffa5,
  HUFFMAN: 0xffa6,
  RESTART_INTERVAL: 0xffa7,
  COMMENT: 0xffa8,
  FIRST_RESTART: 0xffb0,
};
const SUBBANDS = 64;
const MAX_FILTER_LENGTH = 32;

interface Frame {
  width: number;
  height: number;
  mean: number;
  scale: number;
  coefficients: Int32Array;
}

interface Quantisation {
  /** Where in its bin a coefficient is put back. */
  centre: number;
  /** A subband whose width is 0 is not coded. */
  bins: { width: number; zeroWidth: number }[];
}

interface Contents {
  frame?: Frame;
  filters?: Filters;
  quantisation?: Quantisation;
  dpi?: number;
  /** How many coefficients were decoded. */
  count: number;
}

export function decodeWsq(bytes: Uint8Array): GreyImage {
  const { frame, filters, quantisation, dpi, count } = readSegments(bytes);
  if (!frame || !filters || !quantisation)
    throw new InputError('it lacks a frame header, a transform table or a quantisation table');
  const { width, height, mean, scale } = frame;
  const { subbands, splits } = decompose(width, height);
  const plane = dequantise(frame, subbands, quantisation, count);
  for (const band of splits) synthesise(plane, width, band, filters);
  const pixels = new Uint8Array(plane.length);
  for (let i = 0; i < plane.length; i++) pixels[i] = Math.max(0, Math.min(255, plane[i] * scale + mean + 0.5));
  return { width, height, pixels, dpi };
}

function readSegments(bytes: Uint8Array): Contents {
  const contents: Contents = { count: 0 };
  const tables: HuffmanTable[] = [];
  let table: HuffmanTable | undefined;
  for (let at = 2; ; ) {
    const marker = be16.decode(partOf(bytes, at, 2, 'the next marker'));
    if (marker === Marker.END) return contents;
    const isRestart = (marker & ~7) === Marker.FIRST_RESTART;
    if (!isRestart && !Object.values(Marker).includes(marker))
      throw new InputError(`${hex(marker, 2)} at byte ${at} is no marker of WSQ`);
    const length = isRestart ? 0 : be16.decode(partOf(bytes, at + 2, 2, 'the next segment'));
    const body = partOf(bytes, at + 2, length, 'the next segment').subarray(2);
    at += 2 + length;
    if (marker === Marker.FRAME) contents.frame ??= readFrame(body);
    else if (marker === Marker.TRANSFORM) contents.filters = readFilters(body);
    else if (marker === Marker.QUANTISATION) contents.quantisation = readQuantisation(body);
    else if (marker === Marker.HUFFMAN) readHuffmanTables(body, tables);
    else if (marker === Marker.COMMENT) contents.dpi ||= Number(/\bPPI (\d+)/.exec(latin1(body))?.[1]);
    else if (marker === Marker.BLOCK || isRestart) {
      if (!isRestart) table = tables[body[0]];
      if (!contents.frame || !table) throw new InputError('a block comes before its frame header or Huffman table');
      [at, contents.count] = decodeBlock(bytes, at, table, contents.frame.coefficients, contents.count);
    }
  }
}

/** A power of ten, and then the number that it divides. */
const decimalAt = (body: Uint8Array, at: number, type = be16): number =>
  type.decode(body.subarray(at + 1)) / 10 ** body[at];

function readFrame(body: Uint8Array): Frame {
  const [height, width] = [2, 4].map((at) => be16.decode(body.subarray(at)));
  checkImageSize(width, height);
  return {
    width,
    height,
    mean: decimalAt(body, 6),
    scale: decimalAt(body, 9),
    coefficients: new Int32Array(width * height),
  };
}

function readFilters(body: Uint8Array): Filters {
  const [lows, highs] = [body[0], body[1]].map((length) => Math.ceil(length / 2));
  const isValid = lows && highs && body[0] % 2 === body[1] % 2 && Math.max(body[0], body[1]) <= MAX_FILTER_LENGTH;
  if (!isValid || body.length < 2 + 6 * (lows + highs)) throw new InputError('its transform table is damaged');
  const taps = Array.from(
    { length: lows + highs },
    (_, i) => (body[2 + 6 * i] ? -1 : 1) * decimalAt(body, 3 + 6 * i, be32),
  );
  return { lowpass: taps.slice(0, lows), highpass: taps.slice(lows), isEven: body[0] % 2 === 0 };
}

function readQuantisation(body: Uint8Array): Quantisation {
  if (body.length < 3 + 6 * SUBBANDS) throw new InputError('its quantisation table is damaged');
  const bins = Array.from({ length: SUBBANDS }, (_, i) => ({
    width: decimalAt(body, 3 + 6 * i),
    zeroWidth: decimalAt(body, 6 + 6 * i),
  }));
  return { centre: decimalAt(body, 0), bins };
}

function readHuffmanTables(body: Uint8Array, tables: HuffmanTable[]): void {
  for (let at = 0; at < body.length; ) {
    const counts = body.subarray(at + 1, at + 17);
    const end = at + 17 + counts.reduce((sum, count) => sum + count, 0);
    tables[body[at]] = { counts, symbols: body.subarray(at + 17, end) };
    at = end;
  }
}

function dequantise(
  { width, height, coefficients }: Frame,
  subbands: Band[],
  { centre, bins }: Quantisation,
  count: number,
): Float32Array {
  const plane = new Float32Array(width * height);
  let next = 0;
  subbands.forEach(({ across, down }, index) => {
    const bin = bins[index];
    // The FBI's encoder never codes the last four subbands, whatever width the table gives them.
    if (bin.width === 0 || (index >= SUBBANDS - 4 && next === count)) return;
    for (let y = down.start; y < down.start + down.length; y++)
      for (let x = across.start; x < across.start + across.length; x++) {
        const value = coefficients[next++];
        if (value)
          plane[y * width + x] = Math.sign(value) * ((Math.abs(value) - centre) * bin.width + bin.zeroWidth / 2);
      }
  });
  if (next !== count)
    throw new InputError(`its compressed pixels are damaged: they give ${count} coefficients, not ${next}`);
  return plane;
}
