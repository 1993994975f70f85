// Finger minutiae records: ANSI INCITS 378-2004 and ISO/IEC 19794-2 of 2005 and 2011.
// They differ in their headers and the unit of angle.
import { DEFAULT_DPI } from '../../winbio/bir.ts';
import { concatBytes } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';
import { type Struct, struct, type ValueOf } from '../../winbio/struct.ts';
import { be8, be16, be32, be48 } from '../big-endian.ts';
import type { MinutiaeView, RecordedMinutia } from '../inspection.ts';
import { partOf } from '../limits.ts';
import type { Reader, Report, Section } from '../report.ts';
import { CM_PER_INCH, plausibleDpi } from '../resolution.ts';
import { hasMagic } from '../text.ts';
import { finger, IMAGE_MEANINGS, IMPRESSIONS, PRODUCT, UNKNOWN_PRODUCT } from './meanings.ts';
import { readCapture, readGeneralHeader } from './representation.ts';

const IDENTIFIER = 0x464d5200;
const VERSION = 0x20323000;
const MAX_MINUTIAE = 255;
const MAX_COORDINATE = 0x3fff;
const TYPES = ['other', 'ending', 'bifurcation'] as const;

const identification = { formatIdentifier: be32, versionNumber: be32 };
const image = {
  captureEquipment: be16,
  imageWidth: be16,
  imageHeight: be16,
  horizontalResolution: be16,
  verticalResolution: be16,
  viewCount: be8,
  reserved: be8,
};
const ISO_HEADER = struct('Record header', { ...identification, recordLength: be32, ...image });
type Header = Struct<ValueOf<typeof ISO_HEADER> & { productIdentifier?: number }>;
const ansiHeader = (recordLength: typeof be16): Header =>
  struct('Record header', { ...identification, recordLength, productIdentifier: be32, ...image });
const VIEW = struct('Finger view', { position: be8, viewAndImpression: be8, fingerQuality: be8, minutiaCount: be8 });
const VIEW_2011 = struct('Finger view', {
  position: be8,
  viewNumber: be8,
  horizontalResolution: be16,
  verticalResolution: be16,
  impressionType: be8,
  imageWidth: be16,
  imageHeight: be16,
  minutiaSizeAndEnding: be8,
  minutiaCount: be8,
});
const MINUTIA = struct('Minutia', { typeAndX: be16, y: be16, angle: be8, quality: be8 });
const EXTENSION = struct('Extended data', { extendedDataLength: be16 });

interface Standard {
  name: string;
  header: Header;
  /** Units of angle in a full turn. */
  turn: number;
}

export const ANSI_378: Standard = { name: 'ANSI INCITS 378-2004', header: ansiHeader(be16), turn: 180 };
export const ISO_19794_2: Standard = { name: 'ISO/IEC 19794-2:2005', header: ISO_HEADER, turn: 256 };

export const isMinutiaeRecord = (bytes: Uint8Array): boolean => hasMagic(bytes, 'FMR\0');

/** Only the length tells them apart. ISO gives it in four bytes, and ANSI in two, or in six when two are too few. */
function minutiaeStandard(bytes: Uint8Array): Standard {
  const [first, second] = [8, 10].map((offset) => be16.decode(bytes.subarray(offset)));
  if (first >= ANSI_378.header.size) return ANSI_378;
  return first === 0 && second < ISO_HEADER.size ? { ...ANSI_378, header: ansiHeader(be48) } : ISO_19794_2;
}

const MEANINGS = {
  ...IMAGE_MEANINGS,
  formatIdentifier: 'Marks a finger minutiae record: "FMR"',
  productIdentifier: PRODUCT,
  captureEquipment: "Four bits of compliance, then the vendor's number for the scanner",
  imageWidth: 'Width in pixels',
  imageHeight: 'Height in pixels',
  horizontalResolution: 'Pixels per centimetre, across',
  verticalResolution: 'Pixels per centimetre, down',
  viewCount: 'Number of finger views',
  position: finger,
  viewAndImpression: (both: number) =>
    `View ${both >> 4}, impression: ${IMPRESSIONS[both & 15] ?? 'not a known value'}`,
  fingerQuality: IMAGE_MEANINGS.imageQuality,
  minutiaSizeAndEnding: (both: number) =>
    `${both >> 4} bytes a minutia. An ending is where ${both & 15 ? "the ridge's skeleton ends" : 'the valleys part'}`,
  minutiaCount: 'Number of minutiae',
};

export function minutiaeReader(bytes: Uint8Array): Reader {
  if (!hasMagic(bytes, '03', 4)) return { format: minutiaeStandard(bytes).name, read: readFirstEdition };
  // ISO 2011 and INCITS 2009 both say "030". In ISO, a count of representations follows the length, and then the first one's.
  const [count, firstLength] = [be16.decode(bytes.subarray(12)), be32.decode(bytes.subarray(15))];
  const fits = firstLength >= VIEW_2011.size && count * VIEW_2011.size + firstLength <= be32.decode(bytes.subarray(8));
  const isIso = count > 0 && bytes[14] <= 1 && fits;
  if (hasMagic(bytes, '030', 4) && isIso) return { format: 'ISO/IEC 19794-2:2011', read: read2011 };
  const format = `ANSI INCITS 378-2009${hasMagic(bytes, '035', 4) ? ', amendment 1' : ''}`;
  return {
    format,
    read() {
      partOf(bytes, 0, 19, 'the header');
      throw new InputError(`it is an ${format} record, and only the edition of 2004 is read`);
    },
  };
}

type Frame = Pick<MinutiaeView, 'width' | 'height' | 'dpi'>;
type FrameFields = Record<'imageWidth' | 'imageHeight' | 'horizontalResolution' | 'verticalResolution', number>;

function frameOf({ value, warn }: Pick<Section<FrameFields>, 'value' | 'warn'>): Frame {
  const [dpi] = (['horizontalResolution', 'verticalResolution'] as const).map((field) => {
    const plausible = plausibleDpi(value[field] * CM_PER_INCH);
    if (!plausible) warn(field, `is ${value[field]}, which is no resolution of a fingerprint sensor`);
    return plausible;
  });
  return { width: value.imageWidth, height: value.imageHeight, dpi };
}

function finish(
  report: Report,
  header: Pick<Section<{ recordLength: number }>, 'value' | 'warn' | 'damage'>,
  at: number,
): void {
  const { recordLength } = header.value;
  if (recordLength > at && at === report.bytes.length)
    throw header.damage('recordLength', `is ${recordLength}, but the record is cut off after ${at} bytes`);
  if (at !== recordLength) header.warn('recordLength', `is ${recordLength}, but the views end after ${at} bytes`);
  report.trailing(at);
  report.note = 'a minutiae record holds no image';
}

function readFirstEdition(report: Report): void {
  const { header: layout, turn } = minutiaeStandard(report.bytes);
  const header = report.read(layout, 0, MEANINGS);
  header.expect('versionNumber', VERSION);
  const frame = frameOf(header);
  header.expect('reserved', 0);
  let at = header.end;
  for (let index = 1; index <= header.value.viewCount; index++) {
    const group = `${VIEW.name} ${index}`;
    const { value, end, warn } = report.read(VIEW, at, MEANINGS, group);
    const { position, fingerQuality: quality, minutiaCount: count } = value;
    if (position > 10) warn('position', `is ${position}, and should be 0 to 10`);
    if (quality > 100) warn('fingerQuality', `is ${quality}, and should be 0 to 100`);
    at = readMinutiae(report, end, { group, count, turn, size: MINUTIA.size }, { ...frame, position, quality });
  }
  finish(report, header, at);
}

function read2011(report: Report): void {
  const header = readGeneralHeader(report, 0, MEANINGS.formatIdentifier);
  let at = header.end;
  for (let index = 1; index <= header.value.elementCount; index++) {
    const { group, capture, score = 0, end } = readCapture(report, at, index, header.value);
    const view = report.read(VIEW_2011, end, MEANINGS, group);
    const { position, minutiaSizeAndEnding, minutiaCount: count } = view.value;
    const size = minutiaSizeAndEnding >> 4;
    if (size !== 5 && size !== 6)
      throw view.damage('minutiaSizeAndEnding', `gives ${size} bytes, and should give 5 or 6`);
    const list = { group, count, size, turn: ISO_19794_2.turn, hasUnknownQuality: true };
    const next = readMinutiae(report, view.end, list, { ...frameOf(view), position, quality: score > 100 ? 0 : score });
    if (next - at !== capture.value.representationLength)
      capture.warn(
        'representationLength',
        `is ${capture.value.representationLength}, but it ends after ${next - at} bytes`,
      );
    at = next;
  }
  finish(report, header, at);
}

interface MinutiaList {
  group: string;
  count: number;
  /** The bytes of each. Five leave out the quality. */
  size: number;
  turn: number;
  /** Whether the qualities 254 and 255 say that there is none. */
  hasUnknownQuality?: boolean;
}

/** Reads a view's minutiae and its extended data, and gives their end. */
function readMinutiae(report: Report, start: number, list: MinutiaList, view: Omit<MinutiaeView, 'minutiae'>): number {
  const { group, count, size, turn } = list;
  const minutiae = Array.from({ length: count }, (_, i) => {
    const [name, offset] = [`Minutia ${i + 1}`, start + i * size];
    const stored = MINUTIA.decode(concatBytes(partOf(report.bytes, offset, size, name), [0]));
    if (list.hasUnknownQuality && stored.quality >= 254) stored.quality = 0;
    const minutia = minutiaOf(stored, turn);
    const { x, y, angle, type, quality } = minutia;
    const field = report.span(
      group,
      name,
      offset,
      size,
      `${Math.round(angle)}°, quality ${quality}`,
      `${type} at ${x}, ${y}`,
    );
    if (x >= view.width || y >= view.height)
      report.warn(field, `lies outside the header's image of ${view.width} x ${view.height}`);
    if (stored.angle >= turn) report.warn(field, `has the angle ${stored.angle}, which should be below ${turn}`);
    if (stored.typeAndX >> 14 >= TYPES.length) report.warn(field, 'has the type 3, which is reserved');
    if (quality > 100) report.warn(field, `has the quality ${quality}, which should be 0 to 100`);
    return minutia;
  });
  report.minutiae.push({ ...view, minutiae });
  const meanings = { extendedDataLength: 'Bytes of extended data' };
  const { value, end, warn } = report.read(EXTENSION, start + count * size, meanings, group);
  // One of NIST's own samples gives a byte too many here, so only the record's length tells of a cut.
  const length = Math.min(value.extendedDataLength, report.bytes.length - end);
  if (length < value.extendedDataLength)
    warn('extendedDataLength', `is ${value.extendedDataLength}, but ${length} bytes follow`);
  if (length > 0) report.span(group, 'ExtendedData', end, length, "Ridge counts, cores and deltas, or a vendor's data");
  return end + length;
}

const minutiaOf = ({ typeAndX, y, angle, quality }: ValueOf<typeof MINUTIA>, turn: number): RecordedMinutia => ({
  x: typeAndX & MAX_COORDINATE,
  y: y & MAX_COORDINATE,
  angle: ((angle % turn) * 360) / turn,
  type: TYPES[typeAndX >> 14] ?? 'other',
  quality,
});

/** A record of one view. It keeps the first 255 minutiae. */
export function encodeMinutiae({ header, turn }: Standard, view: MinutiaeView): Uint8Array {
  const minutiae = view.minutiae.slice(0, MAX_MINUTIAE).map(({ x, y, angle, type, quality }) => {
    if (Math.max(x, y) > MAX_COORDINATE)
      throw new InputError(`a minutiae record has no room for a coordinate above ${MAX_COORDINATE}`);
    return MINUTIA.encode({
      typeAndX: (TYPES.indexOf(type) << 14) | x,
      y,
      angle: Math.round((angle * turn) / 360) % turn,
      quality,
    });
  });
  const body = concatBytes(
    VIEW.encode({ position: view.position, fingerQuality: view.quality, minutiaCount: minutiae.length }),
    ...minutiae,
    EXTENSION.encode({}),
  );
  const resolution = Math.round((view.dpi ?? DEFAULT_DPI) / CM_PER_INCH);
  const head = header.encode({
    formatIdentifier: IDENTIFIER,
    productIdentifier: UNKNOWN_PRODUCT,
    versionNumber: VERSION,
    recordLength: header.size + body.length,
    imageWidth: view.width,
    imageHeight: view.height,
    horizontalResolution: resolution,
    verticalResolution: resolution,
    viewCount: 1,
  });
  return concatBytes(head, body);
}
