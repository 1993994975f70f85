import { MAX_PRINT_BYTES } from './print';

export { extract } from './extraction/extract';
export { prepare } from './matching/descriptors';
export { EVIDENCE, PAIRS } from './matching/evidence';
export { match } from './matching/match';

/** Prints live in JavaScript and are copied here for each call, so nothing in this memory outlives a call. */
export const PROBE = memory.data(MAX_PRINT_BYTES, 16);
export const ENROLLED = memory.data(MAX_PRINT_BYTES, 16);

/** Frees all that earlier calls allocated, and returns room for an input. */
export function reserve(bytes: i32): usize {
  heap.reset();
  return heap.alloc(bytes + 16);
}
