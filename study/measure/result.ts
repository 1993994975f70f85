// What a run gives. `Measured` is what `--json` prints.
import type { Verdict } from '../hello.ts';
import type { EdgeResponse } from './edge.ts';
import type { Flat } from './flat.ts';
import type { TargetKind } from './options.ts';
import type { Plane } from './plane.ts';
import type { Geometry } from './ruling.ts';
import type { Scale } from './stack.ts';

/** `x` is along the rows, from upright bars, and `y` along the columns, from level ones. */
export type Resolution = { x?: Geometry; y?: Geometry };

export interface FigureVerdict extends Verdict {
  name: string;
  value: number | null;
  min?: number;
  max?: number;
}

/** A run has the fields of its own target. */
export interface Figures extends Scale, Partial<Flat>, Partial<EdgeResponse> {
  target: TargetKind;
  source: string;
  width: number;
  height: number;
  dpi: number;
  frames: number;
  pitch?: number;
  resolution?: Resolution;
}

export interface Measured extends Figures {
  /** Whether no limit is missed. */
  ok: boolean;
  /** Where the limits come from. */
  limits: string | null;
  verdicts: FigureVerdict[];
  notices: string[];
}

export interface Run {
  measured: Measured;
  first: Plane;
  mean: Plane;
  /** Each pixel's standard deviation over the frames. */
  noise?: Plane;
}
