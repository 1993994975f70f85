import type { AdapterKind } from '../../winbio/adapters.ts';

export type TraceValue = string | number | boolean | TraceValue[] | { [name: string]: TraceValue };
export type TraceValues = Record<string, TraceValue>;

export interface CallStart {
  /** An `operation` is what the user asked for, and `output` is a line that an adapter printed. */
  kind: 'operation' | 'library' | AdapterKind | 'ioctl' | 'transfer' | 'output';
  /** Such as `EngineAdapterAttach`. For output, the text. */
  name: string;
  args?: TraceValues;
  /** The call runs a vendor's code. */
  vendor?: boolean;
}

export interface CallEnd {
  /** The code's name, and its line of explanation. */
  result?: string;
  meaning?: string;
  failed?: boolean;
  outputs?: TraceValues;
}

/** One call. Without `milliseconds` it has not returned, or never did. */
export interface TraceEntry extends CallStart, Partial<CallEnd> {
  /** Ids rise in the order in which the calls began. */
  id: number;
  /** The caller's id. */
  parent?: number;
  depth: number;
  /** Milliseconds since 1970. */
  time: number;
  milliseconds?: number;
}

/** What a unit's process writes when a call begins or ends. */
export type TraceLine =
  ({ begin: number; parent?: number; time: number } & CallStart) | ({ end: number; milliseconds: number } & CallEnd);

/** Starts each trace line, which tells it from whatever an adapter prints. */
export const RECORD_SEPARATOR = '\x1e';
