import { concatBytes, sameBytes, viewOf } from '../winbio/bytes.ts';
import { InputError } from '../winbio/errors.ts';
import { type FeatureSet, featureSetOf } from './feature-set.ts';
import { checkedPrint, type Print, prepared, storedPart } from './print.ts';

/** An enrolled finger: the touches that it was made from. */
export interface Template {
  prints: Print[];
}

// Both formats begin with four letters, a 16-bit version and a 16-bit count of the prints that follow.
const TEMPLATE = new TextEncoder().encode('RBFT');
const FEATURE_SET = new TextEncoder().encode('RBFS');
const VERSION = 1;
const HEADER_BYTES = 8;
/** After its print, a feature set holds five doubles: quality, reject detail and placement. */
const SAMPLE_BYTES = 40;

function encode(signature: Uint8Array, prints: Print[]): Uint8Array {
  const count = [prints.length & 255, prints.length >> 8];
  return concatBytes(signature, [VERSION, 0], count, ...prints.map(storedPart));
}

function decode(signature: Uint8Array, bytes: Uint8Array, trailingBytes: number): Print[] {
  if (bytes.length < HEADER_BYTES || !sameBytes(bytes.subarray(0, 4), signature)) {
    throw new InputError("This is not a template of Ridgebench's engine.");
  }
  const version = viewOf(bytes).getUint16(4, true);
  if (version !== VERSION) {
    throw new InputError(`The template has version ${version}, and this Ridgebench reads only version ${VERSION}.`);
  }
  let offset = HEADER_BYTES;
  const prints = Array.from({ length: viewOf(bytes).getUint16(6, true) }, () => {
    const stored = checkedPrint(bytes.subarray(offset));
    offset += stored.length;
    return prepared(stored);
  });
  if (offset + trailingBytes !== bytes.length) throw new InputError('The template is damaged: its length is wrong.');
  return prints;
}

/** Joins whatever it is given. `Enrollment` is the way that checks. */
export const buildTemplate = (featureSets: FeatureSet[]): Uint8Array =>
  encode(
    TEMPLATE,
    featureSets.map(({ print }) => print),
  );

/** Throws an InputError when the bytes are damaged or of a newer version. */
export const decodeTemplate = (bytes: Uint8Array): Template => ({ prints: decode(TEMPLATE, bytes, 0) });

/** The same as decoding what `buildTemplate` makes of them, at no cost. */
export const templateOf = (...featureSets: FeatureSet[]): Template => ({
  prints: featureSets.map(({ print }) => print),
});

export function encodeFeatureSet({ print, placement, quality, rejectDetail }: FeatureSet): Uint8Array {
  const sample = new Uint8Array(SAMPLE_BYTES);
  [quality, rejectDetail, placement.left, placement.top, placement.step].forEach((value, index) => {
    viewOf(sample).setFloat64(8 * index, value, true);
  });
  return concatBytes(encode(FEATURE_SET, [print]), sample);
}

export function decodeFeatureSet(bytes: Uint8Array): FeatureSet {
  const prints = decode(FEATURE_SET, bytes, SAMPLE_BYTES);
  if (prints.length !== 1) throw new InputError('The feature set is damaged: it must hold one touch.');
  const sample = viewOf(bytes.subarray(-SAMPLE_BYTES));
  const [quality, rejectDetail, left, top, step] = [0, 1, 2, 3, 4].map((index) => sample.getFloat64(8 * index, true));
  return featureSetOf(prints[0], { left, top, step }, quality, rejectDetail);
}
