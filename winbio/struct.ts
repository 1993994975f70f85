import { viewOf } from './bytes.ts';
import { decodeGuid, encodeGuid, type Guid } from './guid.ts';
import { decodeIdentity, encodeIdentity, IDENTITY_SIZE, type Identity } from './identity.ts';

/** A C type on x64: its size, its alignment and its codec. */
export interface CType<T> {
  /** As a C header spells it. */
  name: string;
  size: number;
  align: number;
  decode(bytes: Uint8Array): T;
  encode(value: T): Uint8Array;
}

export type ValueOf<C> = C extends { decode(bytes: Uint8Array): infer T } ? T : never;

export interface Field {
  name: string;
  offset: number;
  type: CType<unknown>;
}

export interface Struct<T> extends CType<T> {
  fields: Field[];
  offsetOf(field: keyof T): number;
  /** Fields that are left out are zero. */
  encode(value: Partial<T>): Uint8Array;
}

function scalar<T>(
  name: string,
  size: number,
  get: (view: DataView) => T,
  set: (view: DataView, value: T) => void,
): CType<T> {
  const encode = (value: T): Uint8Array => {
    const bytes = new Uint8Array(size);
    set(viewOf(bytes), value);
    return bytes;
  };
  return { name, size, align: size, decode: (bytes) => get(viewOf(bytes)), encode };
}

export const i8 = scalar(
  'CHAR',
  1,
  (view) => view.getInt8(0),
  (view, value) => view.setInt8(0, value),
);
export const u8 = scalar(
  'UCHAR',
  1,
  (view) => view.getUint8(0),
  (view, value) => view.setUint8(0, value),
);
export const u16 = scalar(
  'USHORT',
  2,
  (view) => view.getUint16(0, true),
  (view, value) => view.setUint16(0, value, true),
);
export const u32 = scalar(
  'ULONG',
  4,
  (view) => view.getUint32(0, true),
  (view, value) => view.setUint32(0, value, true),
);
export const u64 = scalar(
  'ULONGLONG',
  8,
  (view) => view.getBigUint64(0, true),
  (view, value) => view.setBigUint64(0, value, true),
);
export const sizeT = scalar(
  'SIZE_T',
  8,
  (view) => Number(view.getBigUint64(0, true)),
  (view, value) => view.setBigUint64(0, BigInt(value), true),
);
export const boolean = scalar(
  'BOOLEAN',
  1,
  (view) => view.getUint8(0) !== 0,
  (view, value) => view.setUint8(0, Number(value)),
);

/** The same bytes under another C name, which also tells the trace how to show the value. */
export const alias = <T>(name: string, type: CType<T>): CType<T> => ({ ...type, name });

export const pointer = (name = 'PVOID'): CType<bigint> => alias(name, u64);
export const hresult = alias('HRESULT', u32);
export const guid: CType<Guid> = { name: 'GUID', size: 16, align: 4, decode: decodeGuid, encode: encodeGuid };
export const identity: CType<Identity> = {
  name: 'WINBIO_IDENTITY',
  size: IDENTITY_SIZE,
  align: 4,
  decode: decodeIdentity,
  encode: encodeIdentity,
};

/** 256 UTF-16 units, terminator included. */
export const string: CType<string> = {
  name: 'WINBIO_STRING',
  size: 512,
  align: 2,
  decode: (bytes) => new TextDecoder('utf-16le').decode(bytes.subarray(0, 512)).split('\0')[0],
  encode: (text) =>
    new Uint8Array(Uint16Array.from({ length: 256 }, (_, i) => (i < 255 ? text.charCodeAt(i) : 0)).buffer),
};

export const alignUp = (offset: number, align: number): number => Math.ceil(offset / align) * align;

/**
 * Lays the fields out as a C compiler does. `minSize` is for a struct that is longer than the fields given, because it
 * ends in a union with members for other biometrics, or in the first element of its variable data.
 */
export function struct<F extends Record<string, CType<unknown>>>(
  name: string,
  types: F,
  minSize = 0,
): Struct<{ [K in keyof F]: ValueOf<F[K]> }> {
  type Value = { [K in keyof F]: ValueOf<F[K]> };
  let end = 0;
  const fields = Object.entries(types).map(([name, type]): Field => {
    const offset = alignUp(end, type.align);
    end = offset + type.size;
    return { name, offset, type };
  });
  const align = Math.max(...fields.map(({ type }) => type.align));
  const size = alignUp(Math.max(end, minSize), align);
  return {
    name,
    size,
    align,
    fields,
    offsetOf: (field) => fields[Object.keys(types).indexOf(String(field))].offset,
    decode: (bytes) =>
      Object.fromEntries(fields.map(({ name, offset, type }) => [name, type.decode(bytes.subarray(offset))])) as Value,
    encode(value) {
      const bytes = new Uint8Array(size);
      for (const { name, offset, type } of fields)
        if (value[name] !== undefined) bytes.set(type.encode(value[name]), offset);
      return bytes;
    },
  };
}
