// WSQ's Huffman coding of the quantised coefficients.
import { InputError } from '../../../winbio/errors.ts';

export interface HuffmanTable {
  /** How many codes there are of each length, from 1 to 16 bits. */
  counts: Uint8Array;
  symbols: Uint8Array;
}

const LONGEST_SHORT_RUN = 100;
const ZERO_SYMBOL = 180;

/** Symbols that are followed by a number: its bits, and its sign. A sign of 0 makes it a run of zeros. */
const ESCAPES: Record<number, [bits: number, sign: number] | undefined> = {
  101: [8, 1],
  102: [8, -1],
  103: [16, 1],
  104: [16, -1],
  105: [8, 0],
  106: [16, 0],
};

/** Decodes up to the next marker, into `coefficients` from `filled` on. Gives where both have got to. */
export function decodeBlock(
  bytes: Uint8Array,
  start: number,
  { counts, symbols }: HuffmanTable,
  coefficients: Int32Array,
  filled: number,
): [at: number, filled: number] {
  let [at, byte, bitsLeft, isAtMarker] = [start, 0, 0, false];
  const nextBit = (): number => {
    if (bitsLeft === 0) {
      if (at + 1 >= bytes.length) throw new InputError('it is cut off in the compressed pixels');
      isAtMarker = bytes[at] === 0xff && bytes[at + 1] !== 0;
      if (isAtMarker) return 0;
      byte = bytes[at];
      at += byte === 0xff ? 2 : 1;
      bitsLeft = 8;
    }
    return (byte >> --bitsLeft) & 1;
  };
  const nextSymbol = (): number => {
    for (let length = 0, code = 0, index = 0; length < counts.length; length++) {
      code = 2 * code + nextBit();
      if (code < counts[length]) return symbols[index + code];
      code -= counts[length];
      index += counts[length];
    }
    return 0;
  };

  for (let count = filled; ; ) {
    const symbol = nextSymbol();
    const [bits, sign] = ESCAPES[symbol] ?? [0, symbol > LONGEST_SHORT_RUN ? 1 : 0];
    let value = bits ? 0 : sign ? symbol - ZERO_SYMBOL : symbol;
    for (let bit = 0; bit < bits; bit++) value = 2 * value + nextBit();
    // Spare bits before a marker are ones, and make no whole code.
    if (isAtMarker) return [at, count];
    if (!symbol) throw new InputError(`its compressed pixels are damaged near byte ${at}`);
    if (sign) coefficients[count++] = sign * value;
    else count += value;
  }
}
