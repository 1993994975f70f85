// NIST's IHead, which NBIS and the early special databases put before the pixels. Its fields are text.
import { InputError } from '../../winbio/errors.ts';
import type { Decoded } from '../decoded.ts';
import { checkImageSize, partOf } from '../limits.ts';
import type { ReadOptions } from '../read-options.ts';
import { hasMagic, latin1 } from '../text.ts';
import { greyOf, rowBytes, unpackSamples } from './samples.ts';

const HEADER_BYTES = 296;
const OFFSETS = { width: 114, height: 122, depth: 130, density: 138, compression: 146 };
const BYTE_ORDER = 179;

export const isIhead = (bytes: Uint8Array): boolean => hasMagic(bytes, '288\0\0\0\0\0');

export function decodeIhead(bytes: Uint8Array, options: ReadOptions): Decoded {
  const header = latin1(partOf(bytes, 0, HEADER_BYTES, 'the header'));
  const [width, height, depth, dpi, compression] = Object.values(OFFSETS).map((at) =>
    Number.parseInt(header.slice(at, at + 8), 10),
  );
  checkImageSize(width, height);
  if (compression || (depth !== 8 && depth !== 16))
    throw new InputError('only uncompressed grey of 8 or 16 bits is supported in NIST IHead');
  const data = partOf(bytes, HEADER_BYTES, rowBytes(width, depth) * height, 'the pixels');
  const samples = unpackSamples(data, { count: width, rows: height, depth, littleEndian: header[BYTE_ORDER] === '1' });
  return { width, height, ...greyOf({ samples, channels: 1, max: 2 ** depth - 1 }, options), dpi };
}
