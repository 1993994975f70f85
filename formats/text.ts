export const asciiBytes = (text: string): Uint8Array => new TextEncoder().encode(text);

/** One character a byte. */
export const latin1 = (bytes: Uint8Array): string => new TextDecoder('latin1').decode(bytes);

export const hasMagic = (bytes: Uint8Array, magic: string, offset = 0): boolean =>
  [...magic].every((letter, i) => bytes[offset + i] === letter.charCodeAt(0));

export const hex = (value: number | bigint, size: number): string =>
  `0x${value
    .toString(16)
    .toUpperCase()
    .padStart(size * 2, '0')}`;
