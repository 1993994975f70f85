// What `inspect` finds, as plain data. Offsets count from the first of `bytes`.
import type { ConnectionReport } from '../winbio/connection-report.ts';
import type { Decoded } from './decoded.ts';
import type { Spelling } from './dumps/index.ts';

export interface InspectedField {
  /** The struct or record that it belongs to. The fields of a group follow each other. */
  group: string;
  name: string;
  offset: number;
  size: number;
  /** Empty for a stretch of data, such as the pixels. */
  value: string;
  meaning: string;
}

/** A departure from the format that does not stop the reading. */
export interface Finding {
  /** The name and offset of one of the fields. */
  field: string;
  offset: number;
  /** In a text, counted from 1. */
  line?: number;
  message: string;
}

export type InspectedImage = Omit<Decoded, 'levels'>;

export interface RecordedMinutia {
  /** In pixels from the top left. */
  x: number;
  y: number;
  /** In degrees, anticlockwise from the x axis, as the standards have it. */
  angle: number;
  type: 'ending' | 'bifurcation' | 'other';
  /** From 1 to 100. 0 when not given. */
  quality: number;
}

/** The minutiae of one view of a finger. */
export interface MinutiaeView {
  width: number;
  height: number;
  dpi?: number;
  position: number;
  quality: number;
  minutiae: RecordedMinutia[];
}

export interface Inspection {
  format: string;
  /** Whether the input was text that spelt the bytes out as numbers. */
  isHexDump: boolean;
  spelling?: Spelling;
  bytes: Uint8Array;
  /** The part of the bytes that is a BIR, if any is. */
  bir?: Uint8Array;
  images: InspectedImage[];
  minutiae: MinutiaeView[];
  fields: InspectedField[];
  findings: Finding[];
  /** Of a secure connection, once `withVerdicts` has judged it. */
  connection?: ConnectionReport;
  /** Why a file that is in order has no image. */
  note?: string;
  /** The damage that stopped the reading. Whatever came before it is still listed. */
  error?: string;
}
