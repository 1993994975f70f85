import type { CType } from '../winbio/struct.ts';

/** An unsigned big-endian number with no alignment, for the packed records of the standards. */
function bigEndian(size: number): CType<number> {
  return {
    name: `${size} bytes`,
    size,
    align: 1,
    decode: (bytes) => bytes.subarray(0, size).reduce((value, byte) => value * 256 + byte, 0),
    encode: (value) => Uint8Array.from({ length: size }, (_, i) => value / 256 ** (size - 1 - i)),
  };
}

export const [be8, be16, be32, be40, be48] = [1, 2, 4, 5, 6].map(bigEndian);
