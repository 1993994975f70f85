import type { Decoded, Levels } from './decoded.ts';
import { chosenImages } from './image.ts';
import type { ReadOptions } from './read-options.ts';

/** An image at its own depth. Colour and palette images give their 8-bit grey. */
export interface Frame extends Levels, Pick<Decoded, 'reading'> {
  width: number;
  height: number;
  /** Only where the file's is plausible. */
  dpi?: number;
  /** What was guessed in reading it. Each is a clause, to follow "FILE: ". */
  assumed: string[];
}

/** Every page, view or frame of a stack, or the one that `view` names. Each is decoded when its turn comes. */
export function* readFrames(input: Uint8Array, options: ReadOptions = {}): Generator<Frame> {
  for (const decode of chosenImages(input, options)) yield frameOf(decode());
}

const frameOf = ({ width, height, pixels, levels, dpi, reading, assumed = [] }: Decoded): Frame => ({
  width,
  height,
  ...(levels ?? { samples: pixels, depth: 8, black: 0, white: 255 }),
  dpi,
  reading,
  assumed,
});
