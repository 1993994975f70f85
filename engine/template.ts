import { concatBytes, sameBytes, viewOf } from '../winbio/bytes.ts';
import { InputError } from '../winbio/errors.ts';
import { type FeatureSet, featureSetOf } from './feature-set.ts';
import { checkedPrint, type Print, prepared, storedPart } from './print.ts';
import { checkedTexture, type Texture } from './texture/texture.ts';

/** An enrolled finger: the touches that it was made from. */
export interface Template {
  prints: Print[];
  /** One for each print, if all the touches are small. */
  textures?: Texture[];
}

// Both formats begin with four letters, a 16-bit version and a 16-bit count of the prints that follow. In version 2
// each print is followed by its texture. Large touches have none, so they are still written as version 1.
const TEMPLATE = new TextEncoder().encode('RBFT');
const FEATURE_SET = new TextEncoder().encode('RBFS');
const PLAIN = 1;
const TEXTURED = 2;
const HEADER_BYTES = 8;
/** After its touch, a feature set holds five doubles: quality, reject detail and placement. */
const SAMPLE_BYTES = 40;

function encode(signature: Uint8Array, { prints, textures }: Template): Uint8Array {
  const count = [prints.length & 255, prints.length >> 8];
  const touches = prints.flatMap((print, i) => [storedPart(print), textures?.[i].relief ?? []]);
  return concatBytes(signature, [textures ? TEXTURED : PLAIN, 0], count, ...touches);
}

/** The prints are as they are stored, and not yet prepared. */
function decode(signature: Uint8Array, bytes: Uint8Array, trailingBytes: number): Template {
  if (bytes.length < HEADER_BYTES || !sameBytes(bytes.subarray(0, 4), signature)) {
    throw new InputError("This is not a template of Ridgebench's engine.");
  }
  const version = viewOf(bytes).getUint16(4, true);
  if (version !== PLAIN && version !== TEXTURED) {
    throw new InputError(`The template has version ${version}, and this Ridgebench reads only versions 1 and 2.`);
  }
  let offset = HEADER_BYTES;
  const textures: Texture[] = [];
  const prints = Array.from({ length: viewOf(bytes).getUint16(6, true) }, (_, i) => {
    const stored = checkedPrint(bytes.subarray(offset));
    offset += stored.length;
    if (version === TEXTURED) {
      textures[i] = checkedTexture(bytes.subarray(offset));
      offset += textures[i].relief.length;
    }
    return stored;
  });
  if (offset + trailingBytes !== bytes.length) throw new InputError('The template is damaged: its length is wrong.');
  return textures.length ? { prints, textures } : { prints };
}

/** Joins whatever it is given. `Enrollment` is the way that checks. */
export const buildTemplate = (featureSets: FeatureSet[]): Uint8Array => encode(TEMPLATE, templateOf(...featureSets));

/** Throws an InputError when the bytes are damaged or of a newer version. */
export function decodeTemplate(bytes: Uint8Array): Template {
  const template = storedTemplate(bytes);
  return { ...template, prints: template.prints.map(prepared) };
}

/** The same at a fraction of the cost. A gallery can take it, and a comparison cannot. */
export const storedTemplate = (bytes: Uint8Array): Template => decode(TEMPLATE, bytes, 0);

/** The same as decoding what `buildTemplate` makes of them, at no cost. */
export function templateOf(...featureSets: FeatureSet[]): Template {
  const prints = featureSets.map(({ print }) => print);
  const textures = featureSets.map(({ texture }) => texture);
  return textures.length && textures.every((texture) => texture !== undefined) ? { prints, textures } : { prints };
}

export function encodeFeatureSet(featureSet: FeatureSet): Uint8Array {
  const { placement, quality, rejectDetail } = featureSet;
  const sample = new Uint8Array(SAMPLE_BYTES);
  [quality, rejectDetail, placement.left, placement.top, placement.step].forEach((value, index) => {
    viewOf(sample).setFloat64(8 * index, value, true);
  });
  return concatBytes(encode(FEATURE_SET, templateOf(featureSet)), sample);
}

export function decodeFeatureSet(bytes: Uint8Array): FeatureSet {
  const { prints, textures } = decode(FEATURE_SET, bytes, SAMPLE_BYTES);
  if (prints.length !== 1) throw new InputError('The feature set is damaged: it must hold one touch.');
  const sample = viewOf(bytes.subarray(-SAMPLE_BYTES));
  const [quality, rejectDetail, left, top, step] = [0, 1, 2, 3, 4].map((index) => sample.getFloat64(8 * index, true));
  return { ...featureSetOf(prepared(prints[0]), { left, top, step }, quality, rejectDetail), texture: textures?.[0] };
}
