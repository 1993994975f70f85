import { fromHex, toHex } from './bytes.ts';

/** In lower case and without braces. */
export type Guid = string;

export const NULL_GUID: Guid = '00000000-0000-0000-0000-000000000000';

// Windows stores the first three groups little-endian. The order is its own inverse.
const BYTE_ORDER = [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15];
const swap = (bytes: Uint8Array): Uint8Array => Uint8Array.from(BYTE_ORDER, (i) => bytes[i]);

export const encodeGuid = (guid: Guid): Uint8Array => swap(fromHex(guid));

export const decodeGuid = (bytes: Uint8Array): Guid =>
  toHex(swap(bytes)).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');

export const parseGuid = (text: string): Guid | undefined =>
  /^\{?([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})\}?$/.exec(text.toLowerCase())?.[1];
