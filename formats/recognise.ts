import { InputError } from '../winbio/errors.ts';
import { type Dump, readDump, type Spelling } from './dumps/index.ts';
import { dumpReader } from './dumps/reader.ts';
import { encodingOf, textOf } from './dumps/text.ts';
import { checkFileSize, checkImageSize } from './limits.ts';
import { pictureFormatOf } from './pictures/index.ts';
import { isNpy, npyReader } from './pictures/npy.ts';
import { areAlike } from './raw/likeness.ts';
import { rawReader } from './raw/reader.ts';
import { likelySize, SizeError } from './raw/size.ts';
import type { ReadOptions } from './read-options.ts';
import { isBir, readBir } from './records/bir.ts';
import { isCapturePayload, readCapturePayload } from './records/capture-payload.ts';
import { fingerImageEdition, isFingerImageRecord, readFingerImageRecord } from './records/finger-image.ts';
import { isMinutiaeRecord, minutiaeReader } from './records/minutiae.ts';
import { isSecureConnection, readSecureConnection, SECURE_CONNECTION } from './records/secure-connection.ts';
import { isMangled, MANGLED, refusalOf } from './refused.ts';
import type { Reader } from './report.ts';
import { asciiBytes, hasMagic } from './text.ts';

export interface Recognised extends Reader {
  bytes: Uint8Array;
  /** How a text spelt the bytes out, if one did. */
  spelling?: Spelling;
}

/** Some web SDKs put Base64 into JSON, and that into Base64 again. */
const MAX_NESTING = 3;

/** Goes by the content alone. Throws an InputError if it is in no known format. */
export function recognise(input: Uint8Array, options: ReadOptions, nesting = 0): Recognised {
  const { raw, offset = 0 } = options;
  checkFileSize(input.length);
  if (input.length === 0) throw new InputError('it is empty');
  if (raw) checkImageSize(raw.width, raw.height);
  const bytesEach = raw && (input.length - offset) / (raw.width * raw.height);
  const asPixels = (): Recognised => {
    if (raw) return { ...rawReader({ bytes: input }, raw, options), bytes: input };
    const cause = 'it is in no known format. If it is raw pixels, give their size with --size';
    throw new SizeError(cause, likelySize({ bytes: input }, offset));
  };

  // Pixels can begin like any format, so the right number of them wins.
  const isExact = bytesEach === 1 || (bytesEach === 2 && offset > 0);
  const known = isExact ? undefined : knownFormat(input, options);
  if (known) return known;
  const text = nesting < MAX_NESTING ? textOf(input) : undefined;
  if (text === undefined && isMangled(input)) throw new InputError(MANGLED);
  if (text === undefined) return asPixels();
  // Dim pixels can be letters and digits by chance. Unlike a text's, they are like their neighbours.
  const isPicture = (): boolean => areAlike(input, 1) && likelySize({ bytes: input }, offset) !== undefined;
  let dump: Dump | undefined;
  try {
    const plain = isExact ? undefined : savedAsText(input, text, options);
    if (plain) return plain;
    dump = readDump(text, options);
    if (dump) return fromDump(dump, options, nesting);
  } catch (error) {
    if (!(error instanceof InputError) || /(?:\w{1,40}[\s,;]{1,40}){32}/.test(text.slice(0, 1000))) throw error;
    const fits = isExact || (bytesEach === 2 && !dump);
    if (!fits && !((raw || error instanceof SizeError) && isPicture())) throw error;
    return asPixels();
  }
  if (!raw || Number.isInteger(bytesEach) || isPicture()) return asPixels();
  throw new InputError('it is text, but holds no table of numbers, hex dump or Base64');
}

function knownFormat(input: Uint8Array, options: ReadOptions): Recognised | undefined {
  for (const skipped of new Set([options.offset ?? 0, 0])) {
    const bytes = input.subarray(skipped);
    const reader = formatReader(bytes, options);
    if (reader) return { bytes, ...reader, takes: [...(reader.takes ?? []), ...(skipped ? ['offset' as const] : [])] };
  }
  const refusal = refusalOf(input);
  if (refusal) throw new InputError(refusal);
  return undefined;
}

function formatReader(bytes: Uint8Array, options: ReadOptions): Reader | undefined {
  const picture = pictureFormatOf(bytes);
  if (picture)
    return { format: picture.name, takes: picture.takes, read: (report) => report.picture(picture, 0, bytes.length) };
  if (isNpy(bytes)) return npyReader(bytes, options);
  if (isFingerImageRecord(bytes)) return { format: fingerImageEdition(bytes), read: readFingerImageRecord };
  if (isMinutiaeRecord(bytes)) return minutiaeReader(bytes);
  if (isSecureConnection(bytes)) return { format: SECURE_CONNECTION, read: readSecureConnection };
  if (isBir(bytes)) return { format: 'BIR', read: readBir };
  return isCapturePayload(bytes) ? { format: 'WBDI capture payload', read: readCapturePayload } : undefined;
}

/** A PGM that went through an editor or a shell's `>`. */
function savedAsText(input: Uint8Array, text: string, options: ReadOptions): Recognised | undefined {
  if (/^\s*P[1-3][\s#]/i.test(text)) return knownFormat(asciiBytes(`P${text.trimStart().slice(1)}`), options);
  return hasMagic(input, '\xef\xbb\xbfP') && encodingOf(input) === 'utf-8'
    ? knownFormat(input.subarray(3), options)
    : undefined;
}

function fromDump({ spelling, files, pixels }: Dump, options: ReadOptions, nesting: number): Recognised {
  const { raw } = options;
  const spelt = (found: Recognised): Recognised => ({
    ...found,
    spelling,
    takes: [...(found.takes ?? []), ...(spelling === 'Base64' ? [] : ['radix' as const])],
  });
  for (const bytes of files) {
    const known = raw && bytes.length === raw.width * raw.height ? undefined : knownFormat(bytes, options);
    if (known) return spelt(known);
  }
  const isNested = spelling === 'Base64' && textOf(files[0]) !== undefined;
  return spelt(isNested ? recognise(files[0], options, nesting + 1) : dumpReader(pixels(), options));
}
