import { viewOf } from '../../winbio/bytes.ts';
import type { Values } from '../decoded.ts';
import { unpackSamples } from '../pictures/samples.ts';
import type { ByteOrder } from '../read-options.ts';

/** How one sample lies in bytes. Samples of other than whole bytes follow each other with no padding. */
export interface Storage {
  bits: number;
  byteOrder: ByteOrder;
  kind?: 'signed' | 'float';
}

export function readValues(bytes: Uint8Array, count: number, { bits, byteOrder, kind }: Storage): Values {
  const littleEndian = byteOrder === 'little';
  if (bits > 16) return readWide(viewOf(bytes), count, bits, littleEndian, kind);
  const samples =
    littleEndian && bits % 8 !== 0
      ? readLowBitsFirst(bytes, count, bits)
      : unpackSamples(bytes, { count, rows: 1, depth: bits, littleEndian });
  if (kind === 'float') return new Float32Array(samples).map(fromHalfFloat);
  return kind === 'signed' ? asSigned(samples, bits) : samples;
}

export const asSigned = (samples: Values, bits: number): Float32Array =>
  new Float32Array(samples).map((value) => (value << (32 - bits)) >> (32 - bits));

function readLowBitsFirst(bytes: Uint8Array, count: number, bits: number): Values {
  const samples = bits > 8 ? new Uint16Array(count) : new Uint8Array(count);
  for (let i = 0; i < count; i++) {
    const at = Math.floor((i * bits) / 8);
    const window = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    samples[i] = (window >> ((i * bits) % 8)) & ((1 << bits) - 1);
  }
  return samples;
}

function readWide(view: DataView, count: number, bits: number, little: boolean, kind: Storage['kind']): Float32Array {
  const read = {
    float: (at: number) => (bits === 32 ? view.getFloat32(at, little) : view.getFloat64(at, little)),
    signed: (at: number) => (bits === 32 ? view.getInt32(at, little) : Number(view.getBigInt64(at, little))),
    unsigned: (at: number) => (bits === 32 ? view.getUint32(at, little) : Number(view.getBigUint64(at, little))),
  }[kind ?? 'unsigned'];
  return new Float32Array(count).map((_, i) => read((i * bits) / 8));
}

function fromHalfFloat(word: number): number {
  const [exponent, fraction] = [(word >> 10) & 31, (word & 1023) / 1024];
  const size = exponent === 31 ? Number.NaN : exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14;
  return word >> 15 ? -size : size;
}

export function describeStorage({ bits, byteOrder, kind }: Storage): string {
  const end = byteOrder === 'little' ? 'low' : 'high';
  if (bits === 8) return 'one byte each';
  if (bits === 4) return `two to a byte, the first in the ${end} half`;
  if (bits % 8 !== 0) return `packed in ${bits} bits each, ${end} bits first`;
  return `${bits}-bit ${kind === 'float' ? 'floats' : 'words'}, ${end} byte first`;
}
