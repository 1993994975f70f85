import { chosenImages } from '../../formats/image.ts';
import { print } from '../support/prints.ts';

export const SIZE = { raw: { width: 80, height: 64 } };

/** A small sensor's view of a synthetic finger. */
export const FRAME = { ...SIZE.raw, pixels: Uint8Array.from(print(1, 1, { size: SIZE.raw }).pixels) };

/** FRAME as a deeper converter gives it, with noise in the low bits. */
export const deep = (bits) =>
  Array.from(FRAME.pixels, (grey, i) => (grey << (bits - 8)) | (Math.imul(i * i, 0x9e3779b1) >>> (40 - bits)));

export function words(values, byteOrder = 'little') {
  const bytes = Buffer.from(Uint16Array.from(values).buffer);
  return byteOrder === 'big' ? bytes.swap16() : bytes;
}

/** The first image, with what was assumed about it. */
export const read = (file, options = {}) => chosenImages(new Uint8Array(Buffer.from(file)), options)[0]();
