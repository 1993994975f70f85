// One image of a BIR, an INCITS 381 record or an ISO 19794-4 record. They differ in layout and agree in meaning.

import { InputError } from '../../winbio/errors.ts';
import type { Decoded } from '../decoded.ts';
import { checkImageSize } from '../limits.ts';
import { decodePicture, pictureFormatOf } from '../pictures/index.ts';
import { greyOf, largest, rowBytes, type Samples, unpackSamples } from '../pictures/samples.ts';
import type { ReadOptions } from '../read-options.ts';
import type { Report, Section } from '../report.ts';
import { CM_PER_INCH, plausibleDpi } from '../resolution.ts';
import { COMPRESSIONS, Compression, IMPRESSIONS, positionName } from './meanings.ts';

const RESOLUTIONS = [
  'horizontalScanResolution',
  'verticalScanResolution',
  'horizontalImageResolution',
  'verticalImageResolution',
] as const;

type Coding = Record<(typeof RESOLUTIONS)[number] | 'scaleUnits' | 'pixelDepth' | 'imageCompressionAlg', number>;
type Frame = Record<'horizontalLineLength' | 'verticalLineLength' | 'position' | 'impressionType', number>;

interface FingerView {
  group: string;
  coding: Section<Coding>;
  frame: Section<Frame>;
  /** Where the image data lies. */
  offset: number;
  size: number;
  littleEndian?: boolean;
  /** The names of the compression codes, where they are not those of INCITS 381. */
  compressions?: string[];
}

const inDpi = (coding: Coding, resolution: number): number | undefined =>
  plausibleDpi(resolution * (coding.scaleUnits === 2 ? CM_PER_INCH : 1));

export function checkCoding({ value, warn, expect }: Section<Coding>): void {
  expect('scaleUnits', 1, 2);
  for (const field of RESOLUTIONS)
    if (!inDpi(value, value[field])) warn(field, `is ${value[field]}, which is no resolution of a fingerprint sensor`);
  if (value.verticalImageResolution !== value.horizontalImageResolution)
    warn('verticalImageResolution', 'differs from the horizontal one, but the pixels are taken to be square');
  if (value.pixelDepth < 1 || value.pixelDepth > 16)
    warn('pixelDepth', `is ${value.pixelDepth}, and should be 1 to 16`);
}

interface Block extends Omit<FingerView, 'frame' | 'offset' | 'size'> {
  frame: Section<Frame & { blockLength: number }>;
  start: number;
  /** The end of the record. */
  limit: number;
  /** Whether the record is complete and no image follows, so that a wrong length can be made good. */
  isLast: boolean;
}

/** For a header whose BlockLength covers it and its image. Gives the end of the image. */
export function addBlock(report: Report, { start, limit, isLast, ...view }: Block): number {
  const { frame, coding } = view;
  const { blockLength, horizontalLineLength, verticalLineLength } = frame.value;
  const { imageCompressionAlg, pixelDepth } = coding.value;
  const plainEnd = frame.end + horizontalLineLength * verticalLineLength * rowBytes(1, pixelDepth);
  let end = start + blockLength;
  const isWrong = end > limit || end <= frame.end;
  // A common slip is to count the pixels without their header.
  const omitsHeader = plainEnd === frame.end + blockLength && pixelDepth >= 8;
  if (imageCompressionAlg === Compression.NONE && plainEnd > frame.end && plainEnd <= limit && (isWrong || omitsHeader))
    end = plainEnd;
  else if (isWrong && isLast) end = limit;
  else if (isWrong)
    throw frame.damage(
      'blockLength',
      `is ${blockLength}, but ${end > limit ? `the record is cut off after ${limit - start} of those bytes` : 'its header alone is longer'}`,
    );
  if (end !== start + blockLength)
    frame.warn('blockLength', `is ${blockLength}, but the header and its image have ${end - start} bytes`);
  addImage(report, { ...view, offset: frame.end, size: end - frame.end });
  return end;
}

export function addImage(report: Report, view: FingerView): void {
  const { coding, frame, offset, size } = view;
  const { position, impressionType, horizontalLineLength, verticalLineLength } = frame.value;
  if (!positionName(position)) frame.warn('position', `is ${position}, which names no finger`);
  if (!IMPRESSIONS[impressionType]) frame.warn('impressionType', `is ${impressionType}, which is not a known value`);
  const isPlain = coding.value.imageCompressionAlg <= Compression.BIT_PACKED;
  report.span(
    view.group,
    'ImageData',
    offset,
    size,
    isPlain ? 'The pixels, row by row from the top left' : 'The compressed image',
  );

  const { horizontalImageResolution: across, verticalImageResolution: down, horizontalScanResolution } = coding.value;
  // Hosts of ELAN's engine put the size in the fields for the image resolution.
  const holdsSize = across !== down && across === horizontalLineLength && down === verticalLineLength;
  const dpi = (holdsSize ? undefined : inDpi(coding.value, across)) ?? inDpi(coding.value, horizontalScanResolution);
  report.images.push(() => {
    const image = decodeView(report.bytes.subarray(offset, offset + size), view, report.options);
    return { ...image, dpi: dpi ?? plausibleDpi(image.dpi), position };
  });
}

function decodeView(data: Uint8Array, view: FingerView, options: ReadOptions): Decoded {
  const { coding, frame, compressions = COMPRESSIONS } = view;
  const { horizontalLineLength: width, verticalLineLength: height } = frame.value;
  const code = coding.value.imageCompressionAlg;
  const stated = compressions[code] ?? 'unknown';
  const fitsPlain = data.length === width * height * rowBytes(1, coding.value.pixelDepth);
  const isPlain = code <= Compression.BIT_PACKED;
  const picture = isPlain && data.length >= width * height && width * height > 0 ? undefined : pictureFormatOf(data);
  if (!picture && !isPlain && !fitsPlain)
    throw coding.damage('imageCompressionAlg', `is ${code} (${stated}), but the image data is in no known format`);
  if (picture ? stated.split(',')[0] !== picture.name : !isPlain)
    coding.warn('imageCompressionAlg', `is ${code} (${stated}), but the image is ${picture?.name ?? 'not compressed'}`);
  if (!picture) return decodePlain(data, view, options);
  const image = decodePicture(picture, data, options);
  if (image.width !== width) frame.warn('horizontalLineLength', `is ${width}, but the image is ${image.width} wide`);
  if (image.height !== height) frame.warn('verticalLineLength', `is ${height}, but the image is ${image.height} high`);
  return image;
}

function decodePlain(data: Uint8Array, view: FingerView, options: ReadOptions): Decoded {
  const { coding, frame } = view;
  const [width, height] = sizeOf(view);
  checkImageSize(width, height);
  const count = width * height;
  const depth = coding.value.pixelDepth || 8;
  if (depth > 16) throw coding.damage('pixelDepth', `is ${depth}, and should be 1 to 16`);
  const wholeBytes = rowBytes(1, depth);
  const saysPacked = coding.value.imageCompressionAlg === Compression.BIT_PACKED;
  const hasPaddedRows = data.length === rowBytes(width, depth) * height;
  const isPacked =
    depth % 8 !== 0 &&
    (saysPacked || (data.length < count * wholeBytes && (hasPaddedRows || data.length === rowBytes(count, depth))));
  const needed = !isPacked ? count * wholeBytes : hasPaddedRows ? data.length : rowBytes(count, depth);
  if (data.length < needed)
    throw new InputError(
      `HorizontalLineLength, VerticalLineLength and PixelDepth (${width} x ${height} x ${depth}) need ${needed} bytes of pixels, but there are ${data.length}`,
    );
  if (data.length > needed)
    frame.warn(
      'horizontalLineLength',
      `and VerticalLineLength account for ${needed} of the ${data.length} bytes of image data`,
    );
  if (isPacked && !saysPacked) coding.warn('imageCompressionAlg', 'should be 1, since the pixels are bit-packed');

  const rows = isPacked && hasPaddedRows ? height : 1;
  const samples =
    !isPacked && depth > 8
      ? readWords(data, count, view)
      : unpackSamples(data, { count: count / rows, rows, depth: isPacked ? depth : 8 });
  const overflows = depth % 8 !== 0 && largest(samples) >= 2 ** depth;
  if (overflows) coding.warn('pixelDepth', `is ${depth}, but the pixels use all ${8 * wholeBytes} bits`);
  return {
    width,
    height,
    ...greyOf({ samples, channels: 1, max: 2 ** (overflows ? 8 * wholeBytes : depth) - 1 }, options),
  };
}

function sizeOf({ coding, frame, size }: FingerView): [number, number] {
  const { horizontalLineLength: width, verticalLineLength: height } = frame.value;
  if (width > 0 && height > 0) return [width, height];
  const field = width > 0 ? 'verticalLineLength' : 'horizontalLineLength';
  const { horizontalImageResolution: across, verticalImageResolution: down } = coding.value;
  if (size === 0 || across * down !== size) throw frame.damage(field, 'is 0, so the size of the image is unknown');
  frame.warn(field, 'is 0, so the size is taken from the fields for the image resolution');
  return [across, down];
}

/** Microsoft does not state the order of a pixel's two bytes. In the wrong order a print looks like noise. */
function readWords(data: Uint8Array, count: number, { coding, littleEndian = false }: FingerView): Samples {
  const [usual, swapped] = [littleEndian, !littleEndian].map((order) =>
    unpackSamples(data, { count, rows: 1, depth: 16, littleEndian: order }),
  );
  const top = 2 ** coding.value.pixelDepth;
  const isSwapped =
    top > 0xffff
      ? count >= 256 && largest(swapped) > 0xff && 2 * roughness(swapped) < roughness(usual)
      : largest(usual) >= top && largest(swapped) < top && roughness(swapped) < roughness(usual);
  if (isSwapped)
    coding.warn('pixelDepth', `needs two bytes a pixel, and here they are ${littleEndian ? 'big' : 'little'}-endian`);
  return isSwapped ? swapped : usual;
}

function roughness(samples: Samples): number {
  let sum = 0;
  for (let i = 1; i < samples.length; i++) sum += Math.abs(samples[i] - samples[i - 1]);
  return sum;
}
