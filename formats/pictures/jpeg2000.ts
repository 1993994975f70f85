import { viewOf } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';
import { struct } from '../../winbio/struct.ts';
import { be8, be16, be32 } from '../big-endian.ts';
import type { Decoded } from '../decoded.ts';
import { checkImageSize, partOf } from '../limits.ts';
import type { ReadOptions } from '../read-options.ts';
import { CM_PER_INCH } from '../resolution.ts';
import { hasMagic, latin1 } from '../text.ts';
import { loadOpenJpeg, type OpenJpeg } from './openjpeg.ts';
import { greyOf, unpackSamples } from './samples.ts';

export const CODESTREAM_MAGIC = '\xff\x4f\xff\x51';
const MAX_TILES = 16_384;

const SIZ = struct('SIZ', {
  markers: be32,
  length: be16,
  capabilities: be16,
  right: be32,
  bottom: be32,
  left: be32,
  top: be32,
  tileWidth: be32,
  tileHeight: be32,
  tileLeft: be32,
  tileTop: be32,
  channels: be16,
  signAndDepth: be8,
});

/** OpenJPEG reports by printing. */
let complaint: string | undefined;
const print = (line: string): void => {
  complaint ??= /^\[ERROR\] (.*)/.exec(line)?.[1];
};

let openJpeg: OpenJpeg | undefined;

/** A JP2 file or a bare codestream. */
export function decodeJpeg2000(bytes: Uint8Array, options: ReadOptions): Decoded {
  const boxes = hasMagic(bytes, CODESTREAM_MAGIC) ? new Map([['jp2c', bytes]]) : readBoxes(bytes);
  const codestream = boxes.get('jp2c');
  if (!codestream) throw new InputError('it is cut off before its codestream');
  const siz = SIZ.decode(partOf(codestream, 0, SIZ.size, 'the SIZ segment'));
  const { channels, signAndDepth } = siz;
  const [width, height, depth] = [siz.right - siz.left, siz.bottom - siz.top, (signAndDepth & 0x7f) + 1];
  checkImageSize(width, height);
  if (!((width / siz.tileWidth) * (height / siz.tileHeight) <= MAX_TILES))
    throw new InputError(`it is over the limit of ${MAX_TILES} tiles`);
  if ((channels !== 1 && channels !== 3) || depth > 16 || signAndDepth & 0x80)
    throw new InputError('only unsigned grey or RGB of up to 16 bits, without alpha, is supported in JPEG 2000');

  openJpeg ??= loadOpenJpeg(print);
  const decoder = new openJpeg.J2KDecoder();
  complaint = undefined;
  try {
    decoder.getEncodedBuffer(bytes.length).set(bytes);
    decoder.decode();
    const decoded = decoder.getDecodedBuffer();
    const data = new Uint8Array(decoded.buffer, decoded.byteOffset, decoded.byteLength);
    const stored = depth > 8 ? 16 : 8;
    if (data.length !== (width * height * channels * stored) / 8)
      throw new InputError(
        `its JPEG 2000 data is damaged or cut off (${complaint ?? 'the size is not that of its header'})`,
      );
    const samples = unpackSamples(data, { count: width * channels, rows: height, depth: stored, littleEndian: true });
    const grey = greyOf({ samples, channels, max: 2 ** depth - 1 }, options);
    return { width, height, ...grey, dpi: dpiOf(boxes.get('resc') ?? boxes.get('resd')) };
  } finally {
    decoder.delete();
  }
}

/** The boxes up to the codestream, by type. Those that hold other boxes are stepped into. */
function readBoxes(bytes: Uint8Array): Map<string, Uint8Array> {
  const boxes = new Map<string, Uint8Array>();
  for (let at = 0; at + 8 <= bytes.length && !boxes.has('jp2c'); ) {
    const type = latin1(bytes.subarray(at + 4, at + 8));
    const stated = be32.decode(bytes.subarray(at));
    const head = stated === 1 ? 16 : 8;
    const length = stated === 1 ? be32.decode(bytes.subarray(at + 12)) : stated || bytes.length - at;
    if (length < head) throw new InputError(`the box at byte ${at} has the length ${length}`);
    boxes.set(type, partOf(bytes, at, length, type === 'jp2c' ? 'the codestream' : 'a box').subarray(head));
    at += type === 'jp2h' || type === 'res ' ? head : length;
  }
  return boxes;
}

/** The box gives points a metre as a fraction and a power of ten. */
function dpiOf(box: Uint8Array | undefined): number | undefined {
  if (!box || box.length < 10) return undefined;
  const view = viewOf(box);
  return (view.getUint16(4) / view.getUint16(6)) * 10 ** (view.getInt8(9) - 2) * CM_PER_INCH;
}
