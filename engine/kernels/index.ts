import { MAX_PRINT_BYTES } from './print';
import { MAX_TEXTURE_BYTES } from './texture/texture';

export { extract } from './extraction/extract';
export { prepare } from './matching/descriptors';
export { evidence as EVIDENCE } from './matching/evidence';
export { match, setProbe, skim } from './matching/match';
export { PARTNERS } from './matching/pairing';
export { sketch } from './matching/sketch';
export { cutProbe } from './texture/blocks';
export { clearMosaic, lay, overlap as OVERLAP, readMosaic } from './texture/mosaic';
export { prepareTexture } from './texture/prepare';
export { reliefOf } from './texture/relief';
export { pose as POSE } from './texture/texture';
export { castVotes, takePose } from './texture/votes';

/** Prints live in JavaScript and are copied here. Only the probe outlives a call. */
export const PROBE = memory.data(MAX_PRINT_BYTES, 16);
export const ENROLLED = memory.data(MAX_PRINT_BYTES, 16);
export const PROBE_TEXTURE = memory.data(MAX_TEXTURE_BYTES, 16);
export const ENROLLED_TEXTURE = memory.data(MAX_TEXTURE_BYTES, 16);

/** Frees all that earlier calls allocated, and returns room for an input. */
export function reserve(bytes: i32): usize {
  heap.reset();
  return heap.alloc(bytes + 16);
}
