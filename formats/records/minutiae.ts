// Finger minutiae records: ANSI INCITS 378-2004 and ISO/IEC 19794-2:2005. They differ in the header and the unit of angle.
import { DEFAULT_DPI } from '../../winbio/bir.ts';
import { concatBytes } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';
import { type Struct, struct, type ValueOf } from '../../winbio/struct.ts';
import { be8, be16, be32, be48 } from '../big-endian.ts';
import type { MinutiaeView, RecordedMinutia } from '../inspection.ts';
import { partOf } from '../limits.ts';
import type { Report } from '../report.ts';
import { CM_PER_INCH, plausibleDpi } from '../resolution.ts';
import { hasMagic } from '../text.ts';
import { finger, IMAGE_MEANINGS, IMPRESSIONS, PRODUCT, UNKNOWN_PRODUCT } from './meanings.ts';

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
export function minutiaeStandard(bytes: Uint8Array): Standard {
  const [first, second] = [8, 10].map((offset) => be16.decode(bytes.subarray(offset)));
  if (first >= ANSI_378.header.size) return ANSI_378;
  return first === 0 && second < ISO_HEADER.size ? { ...ANSI_378, header: ansiHeader(be48) } : ISO_19794_2;
}

export function readMinutiaeRecord(report: Report): void {
  if (hasMagic(report.bytes, '03', 4))
    throw new InputError('VersionNumber is that of a later edition. Only ANSI 378-2004 and ISO 19794-2:2005 are read');
  const standard = minutiaeStandard(report.bytes);
  const meanings = {
    ...IMAGE_MEANINGS,
    formatIdentifier: 'Marks a finger minutiae record: "FMR"',
    productIdentifier: PRODUCT,
    captureEquipment: "Four bits of compliance, then the vendor's number for the scanner",
    imageWidth: 'Width in pixels',
    imageHeight: 'Height in pixels',
    horizontalResolution: 'Pixels per centimetre, across',
    verticalResolution: 'Pixels per centimetre, down',
    viewCount: 'Number of finger views',
  };
  const header = report.read(standard.header, 0, meanings);
  const { recordLength, imageWidth: width, imageHeight: height, viewCount } = header.value;
  header.expect('versionNumber', VERSION);
  const [dpi] = (['horizontalResolution', 'verticalResolution'] as const).map((field) => {
    const plausible = plausibleDpi(header.value[field] * CM_PER_INCH);
    if (!plausible) header.warn(field, `is ${header.value[field]}, which is no resolution of a fingerprint sensor`);
    return plausible;
  });
  header.expect('reserved', 0);

  let at = header.end;
  for (let index = 1; index <= viewCount; index++)
    at = readView(report, at, `${VIEW.name} ${index}`, standard, { width, height, dpi });
  if (recordLength > at && at === report.bytes.length)
    throw header.damage('recordLength', `is ${recordLength}, but the record is cut off after ${at} bytes`);
  if (at !== recordLength) header.warn('recordLength', `is ${recordLength}, but the views end after ${at} bytes`);
  report.trailing(at);
  report.note = 'a minutiae record holds no image';
}

function readView(
  report: Report,
  start: number,
  group: string,
  { turn }: Standard,
  frame: Pick<MinutiaeView, 'width' | 'height' | 'dpi'>,
): number {
  const view = report.read(
    VIEW,
    start,
    {
      position: finger,
      viewAndImpression: (both) => `View ${both >> 4}, impression: ${IMPRESSIONS[both & 15] ?? 'not a known value'}`,
      fingerQuality: IMAGE_MEANINGS.imageQuality,
      minutiaCount: 'Number of minutiae',
    },
    group,
  );
  const { position, fingerQuality, minutiaCount } = view.value;
  if (position > 10) view.warn('position', `is ${position}, and should be 0 to 10`);
  if (fingerQuality > 100) view.warn('fingerQuality', `is ${fingerQuality}, and should be 0 to 100`);
  const minutiae = Array.from({ length: minutiaCount }, (_, i) => {
    const [name, offset] = [`Minutia ${i + 1}`, view.end + i * MINUTIA.size];
    const stored = MINUTIA.decode(partOf(report.bytes, offset, MINUTIA.size, name));
    const minutia = minutiaOf(stored, turn);
    const { x, y, angle, type, quality } = minutia;
    const field = report.span(
      group,
      name,
      offset,
      MINUTIA.size,
      `${Math.round(angle)}°, quality ${quality}`,
      `${type} at ${x}, ${y}`,
    );
    if (x >= frame.width || y >= frame.height)
      report.warn(field, `lies outside the header's image of ${frame.width} x ${frame.height}`);
    if (stored.angle >= turn) report.warn(field, `has the angle ${stored.angle}, which should be below ${turn}`);
    if (stored.typeAndX >> 14 >= TYPES.length) report.warn(field, 'has the type 3, which is reserved');
    if (quality > 100) report.warn(field, `has the quality ${quality}, which should be 0 to 100`);
    return minutia;
  });
  report.minutiae.push({ ...frame, position, quality: fingerQuality, minutiae });
  const meanings = { extendedDataLength: 'Bytes of extended data' };
  const { value, end, warn } = report.read(EXTENSION, view.end + minutiaCount * MINUTIA.size, meanings, group);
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
