import { DEFAULT_DPI, type GreyImage } from '../../winbio/bir.ts';
import { viewOf } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';
import { kernels, memory } from '../wasm.ts';
import { DPI_TOLERANCE, MAX_PIXELS, MIN_SIDE, TEXTURE_DPI } from './tuning.ts';

/** A small touch at its full resolution. The layouts are in ../kernels/texture/. */
export interface Texture {
  width: number;
  height: number;
  /** What is stored: the width and height, and four bits a pixel. */
  relief: Uint8Array;
  /** What matching derives from that, once it has been asked for. */
  prepared?: Uint8Array;
}

const RELIEF_HEADER_BYTES = 4;
const PREPARED_HEADER_BYTES = 16;

const isSmall = (width: number, height: number): boolean =>
  Math.min(width, height) >= MIN_SIDE && width * height <= MAX_PIXELS && width % 4 === 0 && height % 4 === 0;

/** The texture that `bytes` begin with. The kernels check no bounds, so all that they rely on is checked here. */
export function checkedTexture(bytes: Uint8Array): Texture {
  if (bytes.length < RELIEF_HEADER_BYTES) throw new InputError('The template is cut short.');
  const [width, height] = [0, 2].map((offset) => viewOf(bytes).getUint16(offset, true));
  if (!isSmall(width, height))
    throw new InputError('The template is damaged: a texture has a size that none can have.');
  const length = RELIEF_HEADER_BYTES + (width * height) / 2;
  if (bytes.length < length) throw new InputError('The template is cut short.');
  return { width, height, relief: new Uint8Array(bytes.subarray(0, length)) };
}

export function preparedOf(texture: Texture): Uint8Array {
  if (texture.prepared) return texture.prepared;
  const { reserve, prepareTexture, ENROLLED_TEXTURE } = kernels();
  const relief = reserve(texture.relief.length);
  memory().set(texture.relief, relief);
  const length = prepareTexture(relief, ENROLLED_TEXTURE.value);
  texture.prepared = memory().slice(ENROLLED_TEXTURE.value, ENROLLED_TEXTURE.value + length);
  return texture.prepared;
}

/** Nothing for a large touch. */
export function textureOf({ width, height, pixels, dpi }: GreyImage): Texture | undefined {
  const ratio = (dpi && dpi > 0 ? dpi : DEFAULT_DPI) / TEXTURE_DPI;
  const step = Math.max(ratio, 1 / ratio) < DPI_TOLERANCE ? 1 : Math.fround(ratio);
  const [columns, rows] = [width, height].map((side) => Math.fround(side / step) & ~3);
  if (!isSmall(columns, rows)) return undefined;
  const { reserve, reliefOf } = kernels();
  const address = reserve(width * height);
  memory().set(pixels.subarray(0, width * height), address);
  const relief = reliefOf(address, width, height, step);
  const texture = checkedTexture(memory().subarray(relief));
  preparedOf(texture);
  return texture;
}

/** From 1 on a ridge to 15 in a valley, and 0 outside the finger. */
export const levelAt = ({ width, relief }: Texture, x: number, y: number): number =>
  (relief[RELIEF_HEADER_BYTES + ((y * width + x) >> 1)] >> (4 * (x & 1))) & 15;

/** The root of how many independent values a pixel of the grain holds. */
export const finenessOf = (texture: Texture): number => viewOf(preparedOf(texture)).getFloat32(12, true);

/** A prepared texture of no pixels, which is all that a vote needs. */
export function keypointsOf(texture: Texture): Uint8Array {
  const prepared = preparedOf(texture);
  const keypoints = prepared.slice(2 * texture.width * texture.height);
  keypoints.set(prepared.subarray(0, PREPARED_HEADER_BYTES));
  return keypoints.fill(0, 0, 8);
}
