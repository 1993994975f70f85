import { InputError } from '../winbio/errors.ts';
import { readHexDump } from './hex-dump.ts';
import { checkFileSize, checkImageSize } from './limits.ts';
import { pictureFormatOf } from './pictures/index.ts';
import { greyOf, unpackSamples } from './pictures/samples.ts';
import type { ReadOptions } from './read-options.ts';
import { isBir, readBir } from './records/bir.ts';
import { isCapturePayload, readCapturePayload } from './records/capture-payload.ts';
import { fingerImageEdition, isFingerImageRecord, readFingerImageRecord } from './records/finger-image.ts';
import { isMinutiaeRecord, minutiaeStandard, readMinutiaeRecord } from './records/minutiae.ts';
import type { Report } from './report.ts';

interface Reader {
  format: string;
  read(report: Report): void;
}

export interface Recognised extends Reader {
  bytes: Uint8Array;
  isHexDump: boolean;
}

/** Goes by the content alone. Throws an InputError if it is in no known format. */
export function recognise(input: Uint8Array, { raw }: ReadOptions): Recognised {
  checkFileSize(input.length);
  if (input.length === 0) throw new InputError('it is empty');
  if (raw) checkImageSize(raw.width, raw.height);
  const count = raw && raw.width * raw.height;
  // Pixels can begin like any format, so the right number of them wins.
  const readerOf = (bytes: Uint8Array): Reader | undefined =>
    raw && bytes.length === count
      ? rawReader(raw, 8)
      : (formatReader(bytes) ?? (raw && bytes.length / 2 === count ? rawReader(raw, 16) : undefined));
  const isRaw16 = input.length / 2 === count;
  const dumps = input.length === count || formatReader(input) ? [] : readHexDump(input);
  for (const bytes of [...dumps, ...(dumps.length === 0 || isRaw16 ? [input] : [])]) {
    const reader = readerOf(bytes);
    if (reader) return { ...reader, bytes, isHexDump: bytes !== input };
  }
  const subject = dumps.length > 0 ? `its hex dump of ${dumps[0].length} bytes` : 'it';
  if (raw)
    throw new InputError(
      `${subject} is in no known format, and ${raw.width} x ${raw.height} raw pixels need ${count} bytes, not ${(dumps[0] ?? input).length}`,
    );
  throw new InputError(`${subject} is in no known format. If it is raw pixels, give their size`);
}

function formatReader(bytes: Uint8Array): Reader | undefined {
  const picture = pictureFormatOf(bytes);
  if (picture) return { format: picture.name, read: (report) => report.picture(picture, 0, bytes.length) };
  if (isFingerImageRecord(bytes)) return { format: fingerImageEdition(bytes), read: readFingerImageRecord };
  if (isMinutiaeRecord(bytes)) return { format: minutiaeStandard(bytes).name, read: readMinutiaeRecord };
  if (isBir(bytes)) return { format: 'BIR', read: readBir };
  return isCapturePayload(bytes) ? { format: 'WBDI capture payload', read: readCapturePayload } : undefined;
}

const rawReader = ({ width, height }: NonNullable<ReadOptions['raw']>, depth: number): Reader => ({
  format: 'Raw pixels',
  read(report) {
    report.span(
      'Raw pixels',
      'ImageData',
      0,
      report.bytes.length,
      `Pixels of ${depth} bits, row by row from the top left`,
    );
    const samples = unpackSamples(report.bytes, { count: width, rows: height, depth, littleEndian: true });
    report.images.push(() => ({ width, height, ...greyOf({ samples, channels: 1, max: 2 ** depth - 1 }) }));
  },
});
