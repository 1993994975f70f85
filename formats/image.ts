import { encodeImageBir, type GreyImage } from '../winbio/bir.ts';
import { Purpose } from '../winbio/constants.ts';
import { InputError } from '../winbio/errors.ts';
import { ANSI_381_HEADER, ANSI_381_RECORD, BIR } from '../winbio/layouts.ts';
import { partOf } from './limits.ts';
import { encodeBmp } from './pictures/bmp.ts';
import { decodePicture, pictureFormatOf } from './pictures/index.ts';
import { encodePgm } from './pictures/pgm.ts';
import { encodePng } from './pictures/png.ts';
import { plausibleDpi } from './resolution.ts';

export const isBir = (bytes: Uint8Array): boolean => bytes.length >= 32 && BIR.decode(bytes).headerBlock.size === 48;

export function readImage(bytes: Uint8Array, _options: { raw?: { width: number; height: number } } = {}): GreyImage {
  const picture = pictureFormatOf(bytes);
  if (picture) {
    const image = decodePicture(picture, bytes);
    return { ...image, dpi: plausibleDpi(image.dpi) };
  }
  if (!isBir(bytes)) throw new InputError('it is in no known format');
  const { offset, size } = BIR.decode(bytes).standardDataBlock;
  if (size === 0) throw new InputError('it holds no image');
  const header = ANSI_381_HEADER.decode(partOf(bytes, offset, 56, 'the standard block'));
  const { horizontalLineLength: width, verticalLineLength: height } = ANSI_381_RECORD.decode(
    bytes.subarray(offset + 40),
  );
  return {
    width,
    height,
    pixels: partOf(bytes, offset + 56, width * height, 'the pixels'),
    dpi: plausibleDpi(header.horizontalImageResolution),
  };
}

const WRITERS = {
  bir: (image: GreyImage) => encodeImageBir(image, { purpose: Purpose.VERIFY }),
  png: encodePng,
  bmp: encodeBmp,
  pgm: encodePgm,
};

export const writeImage = (image: GreyImage, format: keyof typeof WRITERS): Uint8Array => WRITERS[format](image);
