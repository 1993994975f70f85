import { DEFAULT_DPI, type GreyImage } from '../../winbio/bir.ts';
import { concatBytes } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';
import type { Decoded } from '../decoded.ts';
import { checkImageSize, partOf } from '../limits.ts';
import { betterRowLength, codeLength, MIN_EVIDENCE } from '../raw/likeness.ts';
import type { ReadOptions } from '../read-options.ts';
import { scaled } from '../scale.ts';
import { asciiBytes, latin1 } from '../text.ts';
import { greyOf, largest, rowBytes, type Samples, unpackSamples } from './samples.ts';

const isSpace = (byte: number): boolean => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);
const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;

interface Header {
  width: number;
  height: number;
  channels: number;
  isBitmap: boolean;
  max: number;
  /** Just after its last digit. */
  end: number;
}

type Grey = Pick<Decoded, 'pixels' | 'levels' | 'assumed'>;

function readHeader(bytes: Uint8Array): Header {
  const kind = bytes[1] - 0x30;
  const isBitmap = kind % 3 === 1;
  let at = 2;
  const nextNumber = (): number => {
    for (let inComment = false; at < bytes.length && (inComment || !isDigit(bytes[at])); at++) {
      inComment = bytes[at] === 0x23 || (inComment && bytes[at] !== 0x0a && bytes[at] !== 0x0d);
      if (!inComment && !isSpace(bytes[at]) && !',x'.includes(String.fromCharCode(bytes[at])))
        throw new InputError(`byte ${at} is not part of a number`);
    }
    if (at >= bytes.length) throw new InputError('it is cut off in its header');
    let value = 0;
    for (const end = at + 10; at < end && isDigit(bytes[at]); at++) value = value * 10 + bytes[at] - 0x30;
    return value;
  };
  const [width, height, max] = [nextNumber(), nextNumber(), isBitmap ? 1 : nextNumber()];
  checkImageSize(width, height);
  if (max < 1 || max > 0xffff) throw new InputError(`its largest grey value, ${max}, is not valid`);
  return { width, height, channels: kind % 3 === 0 ? 3 : 1, isBitmap, max, end: at };
}

/** PGM and its siblings PBM and PPM, in binary or as text, whichever the header claims. */
export function decodePgm(bytes: Uint8Array, options: ReadOptions): Decoded {
  const header = readHeader(bytes);
  const { width, height, channels, end } = header;
  const body = bytes.subarray(end);
  const isLongText = body.length >= Math.max(MIN_EVIDENCE, 2 * width * height * channels) && isNumbers(body);
  const isText = bytes[1] <= 0x33 ? header.isBitmap || body.length < MIN_EVIDENCE || isNumbers(body) : isLongText;
  const { assumed = [], ...grey } = (isText ? readText : readBinary)(body, header, options);
  // Scripts write an array's shape, which has the height first.
  const isSwapped = width !== height && betterRowLength(grey.pixels, width) === height;
  const raw = options.raw && options.raw.width * options.raw.height === width * height ? options.raw : undefined;
  if (isSwapped && !raw) assumed.push(`its header is taken to have the height first (--size ${width}x${height})`);
  // The format has no field for the resolution. We put it in a comment.
  const dpi = Number(/\bdpi (\d+)/.exec(latin1(bytes.subarray(0, end)))?.[1]);
  const size = raw ?? (isSwapped ? { width: height, height: width } : header);
  return { width: size.width, height: size.height, ...grey, assumed, dpi };
}

const isNumbers = (body: Uint8Array): boolean =>
  /^[-+\d\s.,;e[\]]*$/i.test(latin1(body.subarray(0, 4096)).replace(/#.*/g, '')) &&
  body.subarray(2, 4096).some((byte) => isSpace(byte) || byte === 0x2c);

function greyOfSamples(samples: Samples, { channels, max, isBitmap }: Header, options: ReadOptions): Grey {
  if (isBitmap || channels > 1 || largest(samples) <= max)
    return greyOf({ samples, channels, max, palette: isBitmap ? Uint8Array.of(255, 0) : undefined }, options);
  const { assumed = [], ...grey } = scaled(samples, options.depth);
  return { ...grey, assumed: [`its values go past the ${max} of its header`, ...assumed] };
}

function readText(body: Uint8Array, header: Header, options: ReadOptions): Grey {
  const count = header.width * header.height * header.channels;
  partOf(body, 0, count, 'the pixels');
  const values = new Float32Array(count);
  const tokens = header.isBitmap ? /#.*|[^\s,]/g : /#.*|[^\s,;[\]]+/g;
  let found = 0;
  for (const [token] of latin1(body).matchAll(tokens)) {
    if (token[0] === '#' || token === '\x1a') continue;
    const value = Number(token);
    if (found < count && Number.isNaN(value))
      throw new InputError(`its pixel ${found + 1} is "${token.slice(0, 20)}", which is not a number`);
    if (!Number.isNaN(value)) values[found++] = value;
  }
  if (found < count) {
    const other = found === count - 1 && !header.isBitmap ? ', or its header lacks the largest grey value' : '';
    throw new InputError(`it is cut off after ${found} of its ${count} values${other}`);
  }
  const words = new Uint16Array(values);
  const isPlain = header.channels > 1 || words.every((word, i) => word === values[i]);
  const { assumed = [], ...grey } = isPlain ? greyOfSamples(words, header, options) : scaled(values, options.depth);
  return { ...grey, assumed: found > count ? [...assumed, `its last ${found - count} values are left out`] : assumed };
}

function readBinary(body: Uint8Array, header: Header, options: ReadOptions): Grey {
  const { width, height, channels, max, isBitmap } = header;
  const count = width * channels;
  const assumed: string[] = [];
  let depth = isBitmap ? 1 : max > 255 ? 16 : 8;
  let size = rowBytes(count, depth) * height;
  // One blank ends the header, but a header printed on Windows ends in two.
  const endsInCrLf = body[0] === 0x0d && body[1] === 0x0a && body.length >= 2 + size;
  let data = body.subarray(endsInCrLf ? 2 : 1);
  if (endsInCrLf && data.length > size) {
    const mended = data.filter((byte, i) => byte !== 0x0d || data[i + 1] !== 0x0a);
    if (mended.length === size && data.length - size === data.filter((byte) => byte === 0x0a).length) {
      data = mended;
      assumed.push('it is taken to have been written in text mode, which put a 13 before every 10');
    }
  }
  if (depth === 8 && data.length === 2 * size && size >= MIN_EVIDENCE) {
    [depth, size] = [16, 2 * size];
    assumed.push(`it has two bytes a pixel, although its header gives ${max}`);
  }
  const [usual, swapped] = [false, true].map(
    (littleEndian) => () =>
      unpackSamples(partOf(data, 0, size, 'the pixels'), { count, rows: height, depth, littleEndian }),
  );
  let samples = depth === 16 && options.byteOrder === 'little' ? swapped() : usual();
  if (depth === 16 && !options.byteOrder && size >= 2 * MIN_EVIDENCE) {
    const other = swapped();
    // A byte in the wrong half of its word costs the same, so there the header's range decides.
    const fitsBetter = largest(samples) > max && largest(other) <= max;
    if (fitsBetter || codeLength(other, count, 16) < 0.97 * codeLength(samples, count, 16)) {
      samples = other;
      assumed.push('its pixels are taken to have the low byte first, which PGM does not (--byte-order)');
    }
  }
  if (data.length > size + 2) assumed.push(`its last ${data.length - size} bytes are left out`);
  const grey = greyOfSamples(samples, header, options);
  return { ...grey, assumed: [...assumed, ...(grey.assumed ?? [])] };
}

export function encodePgm({ width, height, pixels, dpi = DEFAULT_DPI }: GreyImage): Uint8Array {
  // Simple readers stumble over comments, so the resolution that is assumed anyway gets none.
  const comment = dpi === DEFAULT_DPI ? '' : `# dpi ${Math.round(dpi)}\n`;
  return concatBytes(asciiBytes(`P5\n${comment}${width} ${height}\n255\n`), pixels);
}
