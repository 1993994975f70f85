import { InputError } from '../../winbio/errors.ts';
import { inflate } from './deflate.ts';

/** Gives the first `size` bytes of a strip or tile, or fewer if it ends early. */
type Decompress = (data: Uint8Array, size: number) => Uint8Array;

/** By the value of the Compression tag. */
export const DECOMPRESSORS: Record<number, Decompress | undefined> = {
  1: (data) => data,
  5: decodeLzw,
  8: inflate,
  32773: decodePackBits,
  32946: inflate,
};

const CLEAR = 256;
const END = 257;

/** Each entry of the table is a stretch of what has been written already. */
function decodeLzw(data: Uint8Array, size: number): Uint8Array {
  const out = new Uint8Array(size);
  const starts = new Uint32Array(4097);
  const lengths = new Uint32Array(4097);
  let [filled, next, width] = [0, END + 1, 9];
  for (let bit = 0; filled < size && bit + width <= data.length * 8; ) {
    const window = (data[bit >>> 3] << 16) | (data[(bit >>> 3) + 1] << 8) | data[(bit >>> 3) + 2];
    const code = (window >> (24 - width - (bit & 7))) & ((1 << width) - 1);
    bit += width;
    if (code === END) break;
    if (code === CLEAR) {
      [next, width] = [END + 1, 9];
      continue;
    }
    if (code >= next) throw new InputError('its LZW data is damaged');
    const start = filled;
    if (code < CLEAR) out[filled++] = code;
    else for (let i = 0; i < lengths[code]; i++) out[filled++] = out[starts[code] + i];
    if (next > 4095) continue;
    // The entry also takes in the first byte of whatever comes next.
    starts[next] = start;
    lengths[next++] = filled - start + 1;
    if (next === 1 << width && width < 12) width++;
  }
  return out.subarray(0, filled);
}

function decodePackBits(data: Uint8Array, size: number): Uint8Array {
  const out = new Uint8Array(size);
  let filled = 0;
  for (let at = 0; at < data.length - 1 && filled < size; ) {
    const code = data[at++];
    if (code < 128) {
      const literal = data.subarray(at, at + Math.min(code + 1, size - filled));
      out.set(literal, filled);
      at += literal.length;
      filled += literal.length;
    } else if (code > 128) {
      out.fill(data[at++], filled, filled + 257 - code);
      filled += 257 - code;
    }
  }
  return out.subarray(0, filled);
}
