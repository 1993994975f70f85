import { DEFAULT_DPI, type GreyImage } from '../../winbio/bir.ts';
import { concatBytes } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';
import type { Decoded } from '../decoded.ts';
import { checkImageSize, partOf } from '../limits.ts';
import { asciiBytes, latin1 } from '../text.ts';
import { greyOf, rowBytes, type Samples, unpackSamples } from './samples.ts';

const isSpace = (byte: number): boolean => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);
const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;

/** PGM and its siblings PBM and PPM, in binary or as text. */
export function decodePgm(bytes: Uint8Array): Decoded {
  const kind = bytes[1] - 0x30;
  const isBitmap = kind % 3 === 1;
  const channels = kind % 3 === 0 ? 3 : 1;
  let at = 2;
  const nextNumber = (digits = 10): number => {
    for (let inComment = false; at < bytes.length && (inComment || !isDigit(bytes[at])); at++) {
      inComment = bytes[at] === 0x23 || (inComment && bytes[at] !== 0x0a && bytes[at] !== 0x0d);
      if (!inComment && !isSpace(bytes[at])) throw new InputError(`byte ${at} is not part of a number`);
    }
    if (at >= bytes.length) throw new InputError('it is cut off before its last pixel');
    let value = 0;
    for (const end = at + digits; at < end && isDigit(bytes[at]); at++) value = value * 10 + bytes[at] - 0x30;
    return value;
  };
  const [width, height, max] = [nextNumber(), nextNumber(), isBitmap ? 1 : nextNumber()];
  checkImageSize(width, height);
  if (max < 1 || max > 0xffff) throw new InputError(`its largest grey value, ${max}, is not valid`);
  // The format has no field for the resolution. We put it in a comment.
  const dpi = Number(/\bdpi (\d+)/.exec(latin1(bytes.subarray(0, at)))?.[1]);

  const count = width * channels;
  let samples: Samples;
  if (kind <= 3) {
    partOf(bytes, at, count * height, 'the pixels');
    samples = new Uint16Array(count * height).map(() => Math.min(max, nextNumber(isBitmap ? 1 : 10)));
  } else {
    const depth = isBitmap ? 1 : max > 255 ? 16 : 8;
    const size = rowBytes(count, depth) * height;
    // One blank ends the header, but a header printed on Windows ends in two.
    const endsInCrLf = bytes[at] === 0x0d && bytes[at + 1] === 0x0a && bytes.length >= at + 2 + size;
    samples = unpackSamples(partOf(bytes, at + (endsInCrLf ? 2 : 1), size, 'the pixels'), {
      count,
      rows: height,
      depth,
    });
  }
  const palette = isBitmap ? Uint8Array.of(255, 0) : undefined;
  return { width, height, ...greyOf({ samples, channels, max, palette }), dpi };
}

export function encodePgm({ width, height, pixels, dpi = DEFAULT_DPI }: GreyImage): Uint8Array {
  // Simple readers stumble over comments, so the resolution that is assumed anyway gets none.
  const comment = dpi === DEFAULT_DPI ? '' : `# dpi ${Math.round(dpi)}\n`;
  return concatBytes(asciiBytes(`P5\n${comment}${width} ${height}\n255\n`), pixels);
}
