import type { GreyImage } from '../winbio/bir.ts';
import type { ReadOptions } from './read-options.ts';

/** Floats hold samples that are signed, fractional or wider than 16 bits. */
export type Values = Uint8Array | Uint16Array | Float32Array;

/** A grey image's samples as the file has them, unscaled. */
export interface Levels {
  /** Row by row from the top left. */
  samples: Values;
  /** The bits in use, which may be fewer than are stored. */
  depth: number;
  /** The ends of the scale. A marker word or a hot pixel may lie beyond them. */
  black: number;
  white: number;
}

/** What a reader makes of one image. */
export interface Decoded extends GreyImage {
  /** Absent where the pixels are all that there is. */
  levels?: Levels;
  /** What was guessed. Each is a clause, to follow "FILE: ". */
  assumed?: string[];
  /** How bare pixels were read, as the options that would ask for it. */
  reading?: Pick<ReadOptions, 'depth' | 'byteOrder' | 'offset' | 'signed'>;
  /** The finger's position, which for one finger is its sub-factor. 0 or absent when unknown. */
  position?: number;
}
