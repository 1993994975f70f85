// How commands and replies travel to and from Egis's match-on-chip sensors. Every number is big-endian.
import { concatBytes, sameBytes, toHex, viewOf } from '../../../winbio/bytes.ts';
import { Fault } from '../../../winbio/errors.ts';

const [COMMAND, REPLY] = ['EGIS', 'SIGE'].map((word) => concatBytes(new TextEncoder().encode(word), [0, 0, 0, 1]));
const CHECKSUM_AT = 8;
const LENGTH_AT = 10;
const HEADER_BYTES = 14;
const STATUS_BYTES = 2;

export interface Reply {
  data: Uint8Array;
  status: number;
}

export const word = (value: number): number[] => [value >> 8, value & 0xff];

/** A frame's 16-bit words add up to a multiple of 65535. */
function remainderOf(frame: Uint8Array): number {
  return frame.reduce((sum, byte, i) => sum + (i % 2 ? byte : byte << 8), 0) % 0xffff;
}

export function encodeFrame(payload: Uint8Array, start = COMMAND): Uint8Array {
  const frame = concatBytes(start, [0, 0, 0, 0], word(payload.length), payload);
  frame.set(word(0xffff - remainderOf(frame)), CHECKSUM_AT);
  return frame;
}

export function decodeFrame(frame: Uint8Array): Reply {
  const damaged = (what: string): Fault => new Fault(`The chip's reply is damaged: ${what}.`);
  if (frame.length < HEADER_BYTES + STATUS_BYTES)
    throw damaged(`it has ${frame.length} bytes, too few for a header and a status`);
  if (!sameBytes(frame.subarray(0, REPLY.length), REPLY))
    throw damaged(`its signature is ${toHex(frame.subarray(0, REPLY.length))}, and must be ${toHex(REPLY)}`);
  const length = viewOf(frame).getUint32(LENGTH_AT);
  if (length !== frame.length - HEADER_BYTES)
    throw damaged(`its length field says ${length} bytes, and ${frame.length - HEADER_BYTES} follow`);
  if (remainderOf(frame) !== 0) throw damaged('its checksum is wrong');
  const statusAt = frame.length - STATUS_BYTES;
  return { data: frame.slice(HEADER_BYTES, statusAt), status: viewOf(frame).getUint16(statusAt) };
}

/** Takes a reply's data apart, field by field. Too few bytes or too many are a Fault that names the field. */
export function fieldsOf<Name extends string>(
  command: string,
  data: Uint8Array,
  sizes: Record<Name, number>,
): Record<Name, Uint8Array> {
  let end = 0;
  const fields = Object.entries<number>(sizes).map(([name, size]) => {
    const field = data.slice(end, end + size);
    if (field.length < size)
      throw new Fault(`The chip's reply to ${command} is cut short: ${name} has ${field.length} of its ${size} bytes.`);
    end += size;
    return [name, field] as const;
  });
  if (end < data.length)
    throw new Fault(
      `The chip's reply to ${command} has ${data.length - end} bytes too many, after ${fields.at(-1)?.[0]}.`,
    );
  return Object.fromEntries(fields) as Record<Name, Uint8Array>;
}
