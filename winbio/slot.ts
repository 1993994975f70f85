// How a table slot is described. Each parameter is one C parameter, in C's order, after the pipeline.
import type { Hresult } from './hresult.ts';
import type { Identity } from './identity.ts';
import type { CType, ValueOf } from './struct.ts';
import type { Overlapped } from './wbdi.ts';

/** WINBIO_STORAGE_RECORD with its pointers followed. An absent payload is empty. */
export interface StorageRecord {
  identity: Identity;
  subFactor: number;
  indexVector: number[];
  templateBlob: Uint8Array;
  payloadBlob: Uint8Array;
}

export type Passing =
  /** By value. */
  | 'value'
  /** A pointer to one value in the caller's memory. */
  | 'pointer'
  /** A pointer to elements in the caller's memory. As an output, the slot's `capacity` says how many fit. */
  | 'array'
  /** Receives a pointer to bytes that the adapter keeps. */
  | 'lent'
  /** Receives a pointer to bytes on the process heap, which the caller frees. */
  | 'given'
  /** The number of elements in the nearest array before it, or else in the one after it. */
  | 'length'
  /** The room in the slot's output: elements for an array, bytes for a struct. */
  | 'capacity'
  /** A NUL-terminated UTF-16 string. */
  | 'text'
  /** A struct with data behind it, whose first field gives the size of both. As an output, the adapter keeps it. */
  | 'sized'
  | 'record'
  | 'overlapped';

export interface Param<Direction extends 'in' | 'out' = 'in' | 'out', T = unknown> {
  direction: Direction;
  passing: Passing;
  /** The type of the value or element. Without one, an array holds bytes. */
  type?: CType<unknown>;
  /** The name of a `sized` struct. */
  struct?: string;
  /** NULL is allowed when the length is 0. */
  optional?: boolean;
  /** Never shown in a trace. */
  secret?: boolean;
  /** Only carries the TypeScript type. */
  value?: T;
}

export const input = {
  value: <C extends CType<unknown>>(type: C): Param<'in', ValueOf<C>> => ({ direction: 'in', passing: 'value', type }),
  pointer: <C extends CType<unknown>>(type: C): Param<'in', ValueOf<C>> => ({
    direction: 'in',
    passing: 'pointer',
    type,
  }),
  array: <C extends CType<unknown>>(type: C, optional = false): Param<'in', ValueOf<C>[]> => ({
    direction: 'in',
    passing: 'array',
    type,
    optional,
  }),
  bytes: { direction: 'in', passing: 'array' } as Param<'in', Uint8Array>,
  /** In TypeScript an array knows its own length, so this is no argument there. */
  length: { direction: 'in', passing: 'length' } as Param<'in', undefined>,
  capacity: { direction: 'in', passing: 'capacity' } as Param<'in', number>,
  text: { direction: 'in', passing: 'text' } as Param<'in', string>,
  sized: ({ name }: CType<unknown>): Param<'in', Uint8Array> => ({ direction: 'in', passing: 'sized', struct: name }),
  record: { direction: 'in', passing: 'record' } as Param<'in', StorageRecord>,
};

export const output = {
  value: <C extends CType<unknown>>(type: C): Param<'out', ValueOf<C>> => ({
    direction: 'out',
    passing: 'pointer',
    type,
  }),
  array: <C extends CType<unknown>>(type: C): Param<'out', ValueOf<C>[]> => ({
    direction: 'out',
    passing: 'array',
    type,
  }),
  bytes: { direction: 'out', passing: 'array' } as Param<'out', Uint8Array>,
  lent: { direction: 'out', passing: 'lent' } as Param<'out', Uint8Array>,
  given: { direction: 'out', passing: 'given' } as Param<'out', Uint8Array>,
  /** A TypeScript adapter sets this only to say how much room it lacks. */
  length: { direction: 'out', passing: 'length' } as Param<'out', number>,
  sized: ({ name }: CType<unknown>): Param<'out', Uint8Array> => ({ direction: 'out', passing: 'sized', struct: name }),
  record: { direction: 'out', passing: 'record' } as Param<'out', StorageRecord>,
  overlapped: { direction: 'out', passing: 'overlapped' } as Param<'out', Overlapped>,
};

export interface Slot {
  /** The first major version of the table that has this slot. */
  since: number;
  /** Absent for a slot that the bench never calls: reserved, for cameras, or for engines to call. */
  params?: Record<string, Param>;
  /** It is only in Microsoft's header, so its rules are inferred, and no version promises it. */
  undocumented?: boolean;
}

export const slot = <P extends Record<string, Param> = Record<never, Param>>(
  since: number,
  params = {} as P,
): { since: number; params: P } => ({ since, params });

export const undocumented = <P extends Record<string, Param>>(
  since: number,
  params: P,
): { since: number; params: P; undocumented: true } => ({ since, params, undocumented: true });

type Values<P, Direction> = {
  [K in keyof P as P[K] extends Param<'in', undefined>
    ? never
    : P[K] extends { direction: Direction }
      ? K
      : never]: P[K] extends Param<'in' | 'out', infer T> ? T : never;
};

/** A slot as a function: its inputs by name, and back the HRESULT with whichever outputs were set. */
type FunctionOf<P> = (
  ...args: keyof Values<P, 'in'> extends never ? [] : [Values<P, 'in'>]
) => Outcome & Partial<Values<P, 'out'>>;

export interface Outcome {
  hr: Hresult;
  /** Our own adapters say in words why a call failed. It goes to the trace and to the user. */
  cause?: string;
}

export type AdapterOf<Slots> = {
  [K in keyof Slots as Slots[K] extends { params: object } ? K : never]: Slots[K] extends { params: infer P }
    ? FunctionOf<P>
    : never;
};
