import { encodeImageBir, type GreyImage } from '../winbio/bir.ts';
import { Purpose } from '../winbio/constants.ts';
import { InputError } from '../winbio/errors.ts';
import { contentsOf } from './contents.ts';
import type { Decoded } from './decoded.ts';
import { encodeBmp } from './pictures/bmp.ts';
import { encodePgm } from './pictures/pgm.ts';
import { encodePng } from './pictures/png.ts';
import type { ReadOptions } from './read-options.ts';
import { encodeIncits381, encodeIso19794Image } from './records/finger-image.ts';

export { isBir } from './records/bir.ts';

/**
 * The first image in any format that has one. `dpi` is set only when the file's is plausible. The message of an
 * InputError is a clause, to follow "Cannot read FILE: ".
 */
export function readImage(
  input: Uint8Array,
  options: ReadOptions & { onGuess?(clause: string): void } = {},
): GreyImage {
  const { width, height, pixels, dpi, assumed = [] } = chosenImages(input, options)[0]();
  for (const clause of assumed) options.onGuess?.(clause);
  return dpi ? { width, height, pixels, dpi } : { width, height, pixels };
}

/** The image that `view` names, or else all of them, not yet decoded. There is at least one. */
export function chosenImages(input: Uint8Array, options: ReadOptions): (() => Decoded)[] {
  const { report, read } = contentsOf(input, options);
  const images = read();
  if (images.length === 0) throw new InputError(report.note ?? 'it holds no image');
  if (!options.view) return images;
  if (options.view > images.length) throw new InputError(`it has no view ${options.view}. It holds ${images.length}`);
  return [images[options.view - 1]];
}

const WRITERS = {
  bir: (image: GreyImage, subFactor: number) => encodeImageBir(image, { purpose: Purpose.VERIFY, subFactor }),
  incits381: encodeIncits381,
  'iso19794-4': encodeIso19794Image,
  png: encodePng,
  bmp: encodeBmp,
  pgm: encodePgm,
};

/** The records also store the finger's position. */
export const writeImage = (image: GreyImage, format: keyof typeof WRITERS, position = 0): Uint8Array =>
  WRITERS[format](image, position);
