import { fromHex } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';

/** Bytes as a user types them. Empty text gives nothing. The message does not repeat the text, which may be a key. */
export function parseHex(name: string, text: string): Uint8Array | undefined {
  const digits = text.replace(/\b0x|[\s,]/gi, '');
  if (/^([0-9a-f]{2})*$/i.test(digits)) return digits ? fromHex(digits) : undefined;
  throw new InputError(`The ${name} must be bytes in hexadecimal, two digits each.`);
}

export const spacedHex = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ');

export const hexNumber = (value: number, digits = 4): string =>
  `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;
