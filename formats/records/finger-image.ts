// Finger image records: INCITS 381-2004, and ISO/IEC 19794-4 of 2005 and 2011.
import {
  ANSI_381_IDENTIFIER,
  ANSI_381_VERSION,
  acquisitionLevel,
  DEFAULT_DPI,
  type GreyImage,
} from '../../winbio/bir.ts';
import { concatBytes } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';
import { type Struct, struct, type ValueOf } from '../../winbio/struct.ts';
import { be8, be16, be32, be48 } from '../big-endian.ts';
import type { Report, Section } from '../report.ts';
import { hasMagic } from '../text.ts';
import { addBlock, addImage, checkCoding } from './finger-view.ts';
import { ACQUISITION_LEVELS, COMPRESSIONS, IMAGE_MEANINGS, oneOf, PRODUCT, UNKNOWN_PRODUCT } from './meanings.ts';
import { readCapture, readGeneralHeader } from './representation.ts';

const identification = { formatIdentifier: be32, versionNumber: be32 };
const resolutions = {
  scaleUnits: be8,
  horizontalScanResolution: be16,
  verticalScanResolution: be16,
  horizontalImageResolution: be16,
  verticalImageResolution: be16,
  pixelDepth: be8,
  imageCompressionAlg: be8,
};
const acquisition = {
  captureDeviceId: be16,
  imageAcquisitionLevel: be16,
  elementCount: be8,
  ...resolutions,
  reserved: be16,
};
const size = { impressionType: be8, horizontalLineLength: be16, verticalLineLength: be16 };

const ISO_HEADER = struct('General header', { ...identification, recordLength: be48, ...acquisition });
const INCITS_HEADER = struct('General header', {
  ...identification,
  recordLength: be48,
  productIdentifier: be32,
  ...acquisition,
});
const FINGER_HEADER = struct('Finger image', {
  blockLength: be32,
  position: be8,
  countOfViews: be8,
  viewNumber: be8,
  imageQuality: be8,
  ...size,
  reserved: be8,
});

const FINGERS_2011 = struct('General header', { distinctPositions: be8 });
const IMAGE_2011 = struct('Image', { position: be8, viewNumber: be8, ...resolutions, ...size, imageDataLength: be32 });
const COMPRESSIONS_2011 = [...COMPRESSIONS.slice(0, 4), 'JPEG 2000, lossy', 'JPEG 2000, lossless', 'PNG'];

/** ISO's header is that of INCITS without the product, which it neither reads nor writes. */
type Header = Struct<ValueOf<typeof ISO_HEADER> & { productIdentifier?: number }>;

const INCITS_381 = 'INCITS 381-2004';
const ISO_2005 = 'ISO/IEC 19794-4:2005';
const INCITS_2009 = 'INCITS 381-2009';
const ISO_2011 = 'ISO/IEC 19794-4:2011';

export const isFingerImageRecord = (bytes: Uint8Array): boolean => hasMagic(bytes, 'FIR\0');

/** INCITS and ISO 2005 start with the same eight bytes. They are told apart by which header makes more sense. */
export function fingerImageEdition(bytes: Uint8Array): string {
  if (hasMagic(bytes, '020', 4)) {
    // INCITS gives the length in six bytes, and ISO in four.
    const isIncits =
      be32.decode(bytes.subarray(8)) < ISO_HEADER.size && be48.decode(bytes.subarray(8)) >= INCITS_HEADER.size;
    return isIncits ? INCITS_2009 : ISO_2011;
  }
  const [iso, incits] = [ISO_HEADER, INCITS_HEADER].map((layout) => {
    const { scaleUnits, pixelDepth, elementCount, imageCompressionAlg, recordLength, reserved } = layout.decode(bytes);
    const end = layout.size + be32.decode(bytes.subarray(layout.size));
    const signs = [
      scaleUnits === 1 || scaleUnits === 2,
      pixelDepth >= 1 && pixelDepth <= 16,
      elementCount > 0,
      imageCompressionAlg <= 5,
    ];
    return [...signs, reserved === 0, end <= recordLength, end === recordLength].filter(Boolean).length;
  });
  return incits > iso ? INCITS_381 : ISO_2005;
}

export function readFingerImageRecord(report: Report, start = 0, end = report.bytes.length): void {
  const edition = fingerImageEdition(report.bytes.subarray(start, end));
  if (edition === INCITS_2009)
    throw new InputError(`it is an ${INCITS_2009} record, and only the edition of 2004 is read`);
  const last = edition === ISO_2011 ? read2011(report, start, end) : read2005(report, start, end, edition);
  report.trailing(last, end);
}

type Counts = Pick<Section<{ recordLength: number; elementCount: number }>, 'value' | 'end' | 'warn' | 'damage'>;

/** Reads each image in turn, and gives the end of the last. */
function readViews(
  header: Counts,
  start: number,
  end: number,
  readView: (at: number, index: number, isLast: boolean) => number,
): number {
  const { recordLength, elementCount } = header.value;
  if (elementCount === 0) header.warn('elementCount', 'is 0, and should be at least 1');
  let at = header.end;
  for (let index = 1; index <= Math.max(1, elementCount); index++) {
    if (index > 1 && at === end && at === start + recordLength) {
      header.warn('elementCount', `is ${elementCount}, but the record ends after image ${index - 1}`);
      break;
    }
    at = readView(at, index, index >= elementCount && start + recordLength <= end);
  }
  if (at !== start + recordLength)
    header.warn('recordLength', `is ${recordLength}, but the images end after ${at - start} bytes`);
  return at;
}

function read2005(report: Report, start: number, end: number, edition: string): number {
  const layout: Header = edition === INCITS_381 ? INCITS_HEADER : ISO_HEADER;
  const meanings = { ...IMAGE_MEANINGS, productIdentifier: PRODUCT };
  const header = report.read(layout, start, meanings);
  header.expect('versionNumber', ANSI_381_VERSION);
  header.expect('imageAcquisitionLevel', ...ACQUISITION_LEVELS);
  checkCoding(header);
  header.expect('reserved', 0);
  return readViews(header, start, end, (at, index, isLast) => {
    const group = `${FINGER_HEADER.name} ${index}`;
    const frame = report.read(FINGER_HEADER, at, IMAGE_MEANINGS, group);
    const { imageQuality } = frame.value;
    if (imageQuality > 100 && imageQuality < 254)
      frame.warn('imageQuality', `is ${imageQuality}, and should be 0 to 100, or 254`);
    frame.expect('reserved', 0);
    return addBlock(report, { group, coding: header, frame, start: at, limit: end, isLast });
  });
}

function read2011(report: Report, start: number, end: number): number {
  const header = readGeneralHeader(report, start);
  const fingers = report.read(FINGERS_2011, header.end, { distinctPositions: 'Number of different fingers' });
  return readViews({ ...header, end: fingers.end }, start, end, (begin, index) => {
    const { group, capture, end: at } = readCapture(report, begin, index, header.value);
    const meanings = {
      ...IMAGE_MEANINGS,
      imageCompressionAlg: oneOf('Compression', COMPRESSIONS_2011),
      imageDataLength: 'Bytes in the image',
    };
    const frame = report.read(IMAGE_2011, at, meanings, group);
    checkCoding(frame);
    const { imageDataLength } = frame.value;
    const imageEnd = frame.end + imageDataLength;
    if (imageEnd > end)
      throw frame.damage(
        'imageDataLength',
        `is ${imageDataLength}, but the record is cut off after ${end - frame.end} of them`,
      );
    addImage(report, {
      group,
      coding: frame,
      frame,
      offset: frame.end,
      size: imageDataLength,
      compressions: COMPRESSIONS_2011,
    });
    const next = begin + capture.value.representationLength;
    if (next < imageEnd || next > end) {
      capture.warn('representationLength', `is ${next - begin}, but the image ends after ${imageEnd - begin} bytes`);
      return imageEnd;
    }
    if (next > imageEnd)
      report.span(group, 'ExtendedData', imageEnd, next - imageEnd, 'Segmentation, annotations or comments');
    return next;
  });
}

function encode(layout: Header, image: GreyImage, position: number): Uint8Array {
  const dpi = Math.round(image.dpi ?? DEFAULT_DPI);
  const blockLength = FINGER_HEADER.size + image.pixels.length;
  const header = layout.encode({
    formatIdentifier: ANSI_381_IDENTIFIER,
    productIdentifier: UNKNOWN_PRODUCT,
    versionNumber: ANSI_381_VERSION,
    recordLength: layout.size + blockLength,
    imageAcquisitionLevel: acquisitionLevel(dpi),
    elementCount: 1,
    scaleUnits: 1,
    horizontalScanResolution: dpi,
    verticalScanResolution: dpi,
    horizontalImageResolution: dpi,
    verticalImageResolution: dpi,
    pixelDepth: 8,
  });
  const frame = FINGER_HEADER.encode({
    blockLength,
    position,
    countOfViews: 1,
    viewNumber: 1,
    imageQuality: 254,
    horizontalLineLength: image.width,
    verticalLineLength: image.height,
  });
  return concatBytes(header, frame, image.pixels);
}

export const encodeIncits381 = (image: GreyImage, position: number): Uint8Array =>
  encode(INCITS_HEADER, image, position);

export const encodeIso19794Image = (image: GreyImage, position: number): Uint8Array =>
  encode(ISO_HEADER, image, position);
