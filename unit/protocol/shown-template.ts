import type { FingerMap } from '../../engine/index.ts';

/** A stored template. Only the reference engine's can be drawn, and of any other there are just the bytes. */
export type ShownTemplate = { map: FingerMap } | { bytes: Uint8Array };
