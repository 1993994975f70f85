import { InputError } from '../../winbio/errors.ts';
import { fflate, zlib } from './codecs.ts';

// Deflate expands by 1032 at most, so this bounds what one step can allocate.
const STEP = 16_384;

/** The first `size` bytes of a zlib stream. It stops there, however much more the stream would give. */
export function inflate(stream: Uint8Array, size: number): Uint8Array {
  if (size > stream.length * 1032) throw new InputError('its compressed pixels end early');
  try {
    const data = zlib().inflateSync(stream, { maxOutputLength: size, chunkSize: Math.max(STEP, size + 1) });
    if (data.length === size) return new Uint8Array(data.buffer, data.byteOffset, size);
  } catch {
    // zlib is several times faster, but gives nothing of a stream that is too long, cut off or wrongly summed.
  }
  return inflateLeniently(stream, size);
}

function inflateLeniently(stream: Uint8Array, size: number): Uint8Array {
  const { Unzlib } = fflate();
  const data = new Uint8Array(size);
  let filled = 0;
  const inflater = new Unzlib((chunk) => {
    if (filled < size) data.set(chunk.subarray(0, size - filled), filled);
    filled += chunk.length;
  });
  for (let at = 0; at < stream.length && filled < size; at += STEP)
    inflater.push(stream.subarray(at, at + STEP), at + STEP >= stream.length);
  if (filled < size) throw new InputError('its compressed pixels end early');
  return data;
}
