// NumPy's .npy: a Python dictionary that gives the type and the shape, and then the values.
import { InputError } from '../../winbio/errors.ts';
import { u16, u32 } from '../../winbio/struct.ts';
import type { Decoded } from '../decoded.ts';
import { checkImageSize, checkViewCount, partOf } from '../limits.ts';
import { rawReader } from '../raw/reader.ts';
import { likelySize, SizeError } from '../raw/size.ts';
import { readValues, type Storage } from '../raw/storage.ts';
import type { ReadOptions } from '../read-options.ts';
import type { Reader } from '../report.ts';
import { scaled } from '../scale.ts';
import { hasMagic, latin1 } from '../text.ts';
import { toGrey } from './samples.ts';

const FORMAT = 'NumPy array';
const MAX_HEADER_BYTES = 10_000;
const MAX_CHANNELS = 4;
/** No picture is narrower, so a last axis as short as this counts frames. */
const MAX_TRAILING_FRAMES = 15;

interface NumpyArray {
  start: number;
  type: string;
  storage: Storage;
  /** The length of each axis, and the values from one of its entries to the next. */
  axes: Axis[];
  data: Uint8Array;
}
type Axis = { length: number; stride: number };

export const isNpy = (bytes: Uint8Array): boolean => hasMagic(bytes, '\x93NUMPY');

function arrayOf(bytes: Uint8Array): NumpyArray {
  const lengthType = bytes[6] === 1 ? u16 : u32;
  const length = lengthType.decode(partOf(bytes, 8, lengthType.size, 'the header'));
  if (length > MAX_HEADER_BYTES) throw new InputError(`its NumPy header claims ${length} bytes`);
  const header = latin1(partOf(bytes, 8 + lengthType.size, length, 'the header'));
  const [, type, order, kind, size] = /'descr':\s*'(([<>|=])([biuf])([1248]))'/.exec(header) ?? [];
  if (!type || type.endsWith('f1'))
    throw new InputError(
      'it is a NumPy array of objects, records, text or complex numbers, and only real numbers are read',
    );
  const shape = /'shape':\s*\(([\d\sL,]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number) ?? [];
  if (shape.length === 0 || shape.includes(0)) throw new InputError('its NumPy array is empty or has no shape');
  const isFortran = /'fortran_order':\s*True/.test(header);
  const product = (lengths: number[]): number => lengths.reduce((a, b) => a * b, 1);
  const start = 8 + lengthType.size + length;
  return {
    start,
    type: `${type}, shape (${shape.join(', ')})${isFortran ? ', column by column' : ''}`,
    storage: {
      bits: 8 * Number(size),
      byteOrder: order === '>' ? 'big' : 'little',
      kind: kind === 'f' ? 'float' : kind === 'i' ? 'signed' : undefined,
    },
    axes: shape
      .map((length, i) => ({ length, stride: product(isFortran ? shape.slice(0, i) : shape.slice(i + 1)) }))
      .filter(({ length }) => length > 1),
    data: partOf(bytes, start, product(shape) * Number(size), 'the array'),
  };
}

export function npyReader(bytes: Uint8Array, options: ReadOptions): Reader {
  const { start, type, storage, axes, data } = arrayOf(bytes);
  if (axes.length < 2) {
    const bare = { bytes: data, numbers: storage };
    if (!options.raw)
      throw new SizeError('its NumPy array has one axis, so give its size with --size', likelySize(bare));
    return { ...rawReader(bare, options.raw, options), format: FORMAT, bytes: data };
  }
  const one = { length: 1, stride: 0 };
  const last = axes[axes.length - 1].length;
  const isColour = axes.length > 2 && last >= 3 && last <= MAX_CHANNELS && storage.bits === 8 && !storage.kind;
  const channels = isColour ? axes[axes.length - 1] : one;
  const rest = isColour ? axes.slice(0, -1) : axes;
  if (rest.length > 3) throw new InputError(`its NumPy array has ${axes.length} axes, and a stack of frames has 3`);
  const hasFramesLast = rest.length === 3 && !isColour && last <= MAX_TRAILING_FRAMES && last < rest[0].length;
  const [frames, ...plane] = hasFramesLast ? [rest[2], rest[0], rest[1]] : rest.length === 3 ? rest : [one, ...rest];
  // Nothing in an array says that it is indexed [x][y], but the user's size does.
  const { raw } = options;
  const isXFirst = raw?.width === plane[0].length && raw.height === plane[1].length && raw.width !== raw.height;
  const [down, across] = isXFirst ? plane.toReversed() : plane;
  const guesses = [
    ...(hasFramesLast ? ['its last axis is taken to count frames'] : []),
    ...(isXFirst ? ['its axes are taken to be x and then y, to fit the size given (--size)'] : []),
  ];
  const [width, height] = [across.length, down.length];
  checkImageSize(width, height);
  checkViewCount(frames.length);
  const size = storage.bits / 8;

  /** A frame's bytes, row by row. */
  function gather(frame: number): Uint8Array {
    const first = frame * frames.stride * size;
    if (across.stride === channels.length && down.stride === width * across.stride) return data.subarray(first);
    const gathered = new Uint8Array(width * height * channels.length * size);
    for (let y = 0, to = 0; y < height; y++)
      for (let x = 0; x < width; x++)
        for (let channel = 0; channel < channels.length; channel++) {
          const from = first + (y * down.stride + x * across.stride + channel * channels.stride) * size;
          for (let byte = 0; byte < size; byte++) gathered[to++] = data[from + byte];
        }
    return gathered;
  }

  function decode(frame: number): Decoded {
    const samples = readValues(gather(frame), width * height * channels.length, storage);
    const { assumed = [], ...grey } =
      isColour && samples instanceof Uint8Array
        ? {
            pixels: toGrey({ samples, channels: channels.length, max: 255 }),
            assumed: ['its last axis is taken to be colour'],
          }
        : scaled(samples, options.depth);
    return {
      width,
      height,
      ...grey,
      assumed: [...guesses, ...assumed],
    };
  }

  return {
    format: FORMAT,
    read(report) {
      report.span(FORMAT, 'Header', 0, start, 'The type of the values, and the length of each axis', type);
      report.span(FORMAT, 'ImageData', start, data.length, 'The values');
      report.trailing(start + data.length);
      for (let frame = 0; frame < frames.length; frame++) report.images.push(() => decode(frame));
    },
  };
}
