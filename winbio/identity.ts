import { concatBytes, fromHex, NO_BYTES, sameBytes, toHex, viewOf } from './bytes.ts';
import { InputError } from './errors.ts';
import { decodeGuid, encodeGuid, parseGuid } from './guid.ts';

export const IdentityType = { NULL: 0, WILDCARD: 1, GUID: 2, SID: 3, SECURE_ID: 4 } as const;

/** WINBIO_IDENTITY. `value` holds the bytes of the union that count: for a SID, the first `AccountSid.Size` of its data. */
export interface Identity {
  type: number;
  value: Uint8Array;
}

export const IDENTITY_SIZE = 76;
const MAX_SID_SIZE = 68;
const VALUE_SIZES: Record<number, number> = {
  [IdentityType.WILDCARD]: 4,
  [IdentityType.GUID]: 16,
  [IdentityType.SECURE_ID]: 32,
};

export const WILDCARD: Identity = { type: IdentityType.WILDCARD, value: Uint8Array.of(0x82, 0x62, 0x06, 0x25) };
export const NO_IDENTITY: Identity = { type: IdentityType.NULL, value: NO_BYTES };

/** How an enrollment id travels. */
export const secureId = (id: Uint8Array): Identity => ({ type: IdentityType.SECURE_ID, value: id });

export const sameIdentity = (a: Identity, b: Identity): boolean => a.type === b.type && sameBytes(a.value, b.value);

/** Whether a template can be stored under this identity. */
export const isSubject = ({ type, value }: Identity): boolean =>
  (type === IdentityType.GUID || type === IdentityType.SID) && value.length > 0;

export function encodeIdentity({ type, value }: Identity): Uint8Array {
  const bytes = new Uint8Array(IDENTITY_SIZE);
  viewOf(bytes).setUint32(0, type, true);
  if (type === IdentityType.SID) viewOf(bytes).setUint32(4, value.length, true);
  bytes.set(value, type === IdentityType.SID ? 8 : 4);
  return bytes;
}

export function decodeIdentity(bytes: Uint8Array): Identity {
  const type = viewOf(bytes).getUint32(0, true);
  const [start, size] =
    type === IdentityType.SID
      ? [8, Math.min(viewOf(bytes).getUint32(4, true), MAX_SID_SIZE)]
      : [4, VALUE_SIZES[type] ?? 0];
  return { type, value: new Uint8Array(bytes.subarray(start, start + size)) };
}

/** Reads a GUID, a SID or an enrollment id. Any other text gives `undefined`. */
export function parseIdentity(text: string): Identity | undefined {
  const guid = parseGuid(text);
  if (guid) return { type: IdentityType.GUID, value: encodeGuid(guid) };
  if (/^secure-id:[\da-f]{64}$/i.test(text)) return secureId(fromHex(text.slice('secure-id:'.length)));
  if (!/^S-1(-\d+)+$/i.test(text)) return undefined;
  const [authority, ...parts] = text.split('-').slice(2).map(Number);
  if (authority >= 2 ** 48 || parts.length > 15 || parts.some((part) => part >= 2 ** 32)) {
    throw new InputError(`${text} is not a valid SID: it may have 15 sub-authorities, each below 4294967296.`);
  }
  const value = concatBytes(new Uint8Array(8), new Uint8Array(Uint32Array.from(parts).buffer));
  viewOf(value).setBigUint64(0, BigInt(authority));
  value.set([1, parts.length]);
  return { type: IdentityType.SID, value };
}

export function formatIdentity({ type, value }: Identity): string {
  if (type === IdentityType.NULL) return 'none';
  if (type === IdentityType.WILDCARD) return '*';
  if (type === IdentityType.GUID) return decodeGuid(value);
  if (type === IdentityType.SECURE_ID) return `secure-id:${toHex(value)}`;
  if (type !== IdentityType.SID || value.length !== 8 + 4 * value[1]) return `type ${type}: ${toHex(value)}`;
  let text = `S-${value[0]}-${value.subarray(2, 8).reduce((authority, byte) => 256 * authority + byte)}`;
  for (let at = 8; at < value.length; at += 4)
    text += `-${value[at] + 256 * (value[at + 1] + 256 * (value[at + 2] + 256 * value[at + 3]))}`;
  return text;
}
