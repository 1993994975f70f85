import { InputError, messageOf } from '../../winbio/errors.ts';
import type { Decoded } from '../decoded.ts';
import type { LayoutOption, ReadOptions } from '../read-options.ts';
import { hasMagic, latin1 } from '../text.ts';
import { decodeBmp } from './bmp.ts';
import { decodeIhead, isIhead } from './ihead.ts';
import { decodeJpeg } from './jpeg.ts';
import { CODESTREAM_MAGIC, decodeJpeg2000 } from './jpeg2000.ts';
import { decodePgm } from './pgm.ts';
import { decodePng } from './png.ts';
import { decodeTiff } from './tiff.ts';
import { pagesOf } from './tiff-tags.ts';
import { decodeWsq } from './wsq/index.ts';

/** A format that holds images and says nothing of the finger. */
export interface Picture {
  name: string;
  matches(bytes: Uint8Array): boolean;
  /** `dpi` is whatever the file says, plausible or not. */
  decode(bytes: Uint8Array, options: ReadOptions, page?: number): Decoded;
  /** Where each page starts, if there can be several. */
  pages?(bytes: Uint8Array): number[];
  takes?: LayoutOption[];
}

const startsWith =
  (...magics: string[]) =>
  (bytes: Uint8Array): boolean =>
    magics.some((magic) => hasMagic(bytes, magic));

const BMP_HEADER_SIZES = [12, 40, 52, 56, 64, 108, 124];

const PICTURES: Picture[] = [
  { name: 'PNG', matches: startsWith('\x89PNG'), decode: decodePng },
  { name: 'TIFF', matches: startsWith('II*\0', 'MM\0*', 'II+\0', 'MM\0+'), decode: decodeTiff, pages: pagesOf },
  {
    name: 'BMP',
    matches: (bytes) => hasMagic(bytes, 'BM') && (bytes.length < 15 || BMP_HEADER_SIZES.includes(bytes[14])),
    decode: decodeBmp,
  },
  { name: 'WSQ', matches: startsWith('\xff\xa0\xff'), decode: decodeWsq },
  { name: 'JPEG', matches: startsWith('\xff\xd8\xff'), decode: decodeJpeg },
  { name: 'JPEG 2000', matches: startsWith('\0\0\0\x0cjP  ', CODESTREAM_MAGIC), decode: decodeJpeg2000 },
  {
    name: 'PGM',
    matches: (bytes) => /^P[1-6][\s#]/.test(latin1(bytes.subarray(0, 3))),
    decode: decodePgm,
    takes: ['byteOrder'],
  },
  { name: 'NIST IHead', matches: isIhead, decode: decodeIhead },
];

export const pictureFormatOf = (bytes: Uint8Array): Picture | undefined =>
  PICTURES.find(({ matches }) => matches(bytes));

/** Libraries throw errors of their own on damaged data. */
export function decodePicture(
  { name, decode }: Picture,
  bytes: Uint8Array,
  options: ReadOptions,
  page?: number,
): Decoded {
  try {
    return decode(bytes, options, page);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`its ${name} data is damaged (${messageOf(error)})`);
  }
}
