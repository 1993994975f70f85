import type { ImageFileOptions } from '../../system/files/read.ts';
import type { Region } from './plane.ts';

export const TARGETS = ['flat', 'edge', 'ruling'] as const;
export type TargetKind = (typeof TARGETS)[number];

export const DEFAULT_FRAMES = 16;

export type OwnLimits = Record<string, { min?: number; max?: number }>;

export interface MeasureOptions extends ImageFileOptions {
  /** What the frames show. Left out, it is a flat, and a picture of something else is refused. */
  target?: TargetKind;
  /** Files and folders. Those with "dark" in their names are the dark set, unless `dark` or `light` is given. */
  files?: string[];
  dark?: string[];
  light?: string[];
  /** A limits file or its content, in place of Appendix F. `false` gives no verdicts. */
  limits?: string | OwnLimits | false;
  /** The part of the frame that holds the edge or the ruling. */
  region?: Region;
  /** The file with an edge's grey-level curve. Left out, it is the `oecf.txt` beside the picture, if there is one. */
  oecf?: string | false;
  /** Millimetres from one bar of the ruling to the next. */
  pitch?: number;
}
