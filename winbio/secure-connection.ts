// The two messages of the Secure Device Connection Protocol, as ConnectSecure carries them.
import { capitalise } from './adapters.ts';
import { concatBytes } from './bytes.ts';
import { MAX_CONNECTION_BYTES } from './constants.ts';
import { InputError } from './errors.ts';
import { SECURE_CONNECTION_DATA, SECURE_CONNECTION_PARAMS } from './layouts.ts';
import type { ValueOf } from './struct.ts';

export const SCP_VERSION = 1;
export const RECONNECT_FLAG = 1;
/** Of a random, a nonce, a hash, a MAC and an enrollment id alike. */
export const DIGEST_BYTES = 32;
export const PUBLIC_KEY_BYTES = 65;
export const SIGNATURE_BYTES = 64;
/** Windows is known to take a Size that is a little more than the parts, as sizeof gives with padding. */
export const SLACK_BYTES = 16;

export type ConnectionHeader = ValueOf<typeof SECURE_CONNECTION_DATA>;

/** Without a public key, it asks for a reconnect. */
export interface ConnectionRequest {
  hostRandom: Uint8Array;
  hostPublicKey?: Uint8Array;
}

/** In the order in which they follow the header. */
const sizesOf = (header: ConnectionHeader) => ({
  mac: DIGEST_BYTES,
  deviceRandom: DIGEST_BYTES,
  modelCertificate: header.modelCertificateSize,
  devicePublicKey: PUBLIC_KEY_BYTES,
  firmwarePublicKey: PUBLIC_KEY_BYTES,
  firmwareHash: DIGEST_BYTES,
  modelSignature: SIGNATURE_BYTES,
  deviceSignature: SIGNATURE_BYTES,
  intermediateCA1: header.intermediateCA1Size,
  intermediateCA2: header.intermediateCA2Size,
});

export type PartName = keyof ReturnType<typeof sizesOf>;
export type ConnectionReply = Record<PartName, Uint8Array>;

export interface Part {
  name: PartName;
  offset: number;
  size: number;
}

const CLAIM = [
  'modelCertificate',
  'devicePublicKey',
  'firmwarePublicKey',
  'firmwareHash',
  'modelSignature',
  'deviceSignature',
] as const;

/** What the sensor says about itself. The connect MAC covers its hash. */
export type Claim = Pick<ConnectionReply, (typeof CLAIM)[number]>;

export const claimBytes = (claim: Claim): Uint8Array => concatBytes(...CLAIM.map((name) => claim[name]));

export const fieldName = (name: PartName): string => (name === 'mac' ? 'MAC' : capitalise(name));

/** Where the header says that each part is. A reconnect's reply has only the MAC. */
export function partsOf(header: ConnectionHeader, isReconnect = false): Part[] {
  let end = SECURE_CONNECTION_DATA.size;
  const parts = Object.entries(sizesOf(header)).map(([name, size]) => {
    end += size;
    return { name: name as PartName, offset: end - size, size };
  });
  return isReconnect ? parts.slice(0, 1) : parts;
}

export const endOf = (parts: Part[]): number => Math.max(...parts.map(({ offset, size }) => offset + size));

export function encodeRequest({ hostRandom, hostPublicKey }: ConnectionRequest): Uint8Array {
  const body = concatBytes(hostRandom, hostPublicKey ?? []);
  const payloadSize = SECURE_CONNECTION_PARAMS.size + body.length;
  const flags = hostPublicKey ? 0 : RECONNECT_FLAG;
  return concatBytes(SECURE_CONNECTION_PARAMS.encode({ payloadSize, version: SCP_VERSION, flags }), body);
}

/** Gives nothing for a request that is not well formed. */
export function decodeRequest(bytes: Uint8Array): ConnectionRequest | undefined {
  if (bytes.length < SECURE_CONNECTION_PARAMS.size) return undefined;
  const { payloadSize, version, flags } = SECURE_CONNECTION_PARAMS.decode(bytes);
  const keyAt = SECURE_CONNECTION_PARAMS.size + DIGEST_BYTES;
  const end = keyAt + (flags ? 0 : PUBLIC_KEY_BYTES);
  if (version !== SCP_VERSION || flags > RECONNECT_FLAG || payloadSize !== end || bytes.length < end) return undefined;
  const hostRandom = bytes.slice(SECURE_CONNECTION_PARAMS.size, keyAt);
  return flags ? { hostRandom } : { hostRandom, hostPublicKey: bytes.slice(keyAt, end) };
}

/** With only a MAC, it is the reply to a reconnect. */
export function encodeReply(reply: Pick<ConnectionReply, 'mac'> & Partial<ConnectionReply>): Uint8Array {
  const header = {
    size: 0,
    version: SCP_VERSION,
    flags: reply.deviceRandom ? 0 : RECONNECT_FLAG,
    modelCertificateSize: reply.modelCertificate?.length ?? 0,
    intermediateCA1Size: reply.intermediateCA1?.length ?? 0,
    intermediateCA2Size: reply.intermediateCA2?.length ?? 0,
  };
  const body = concatBytes(...partsOf(header).map(({ name }) => reply[name] ?? []));
  const size = SECURE_CONNECTION_DATA.size + body.length;
  return concatBytes(SECURE_CONNECTION_DATA.encode({ ...header, size }), body);
}

export function decodeHeader(bytes: Uint8Array): ConnectionHeader {
  const cut = SECURE_CONNECTION_DATA.fields.find(({ offset, type }) => offset + type.size > bytes.length);
  if (cut) throw new InputError(`${capitalise(cut.name)} is missing: the reply has only ${bytes.length} bytes`);
  return SECURE_CONNECTION_DATA.decode(bytes);
}

/** The parts of a reply, which all lie within it. Otherwise it throws an InputError that names the field. */
export function checkedParts(bytes: Uint8Array, isReconnect = false): Part[] {
  const header = decodeHeader(bytes);
  const { size, version, flags } = header;
  if (version !== SCP_VERSION) {
    const hint = version === 0 && flags === 0 ? '. Unlike other replies, this one has no WinBioHresult' : '';
    throw new InputError(`Version is ${version}, and must be ${SCP_VERSION}${hint}`);
  }
  if (size > MAX_CONNECTION_BYTES)
    throw new InputError(`Size is ${size}, which is over the limit of ${MAX_CONNECTION_BYTES} bytes`);
  if (flags > (isReconnect ? RECONNECT_FLAG : 0))
    throw new InputError(`Flags is ${flags}, and must be 0, or ${RECONNECT_FLAG} in the reply to a reconnect`);
  const parts = partsOf(header, isReconnect);
  const end = endOf(parts);
  if (end > size) throw new InputError(overflowOf(header, parts));
  const cut = parts.find((part) => part.offset + part.size > bytes.length);
  if (!cut) return parts;
  const held = Math.max(bytes.length - cut.offset, 0);
  throw new InputError(
    `${fieldName(cut.name)} is cut short: it has ${held} of its ${cut.size} bytes, as the reply ends after ${bytes.length} of ${size}`,
  );
}

function overflowOf({ size }: ConnectionHeader, parts: Part[]): string {
  const end = endOf(parts);
  const certificates = parts.filter(({ name }) => /Certificate|CA/.test(name));
  const huge = certificates.find((part) => part.size > MAX_CONNECTION_BYTES);
  if (huge) return `${fieldName(huge.name)}Size is ${huge.size}, in a reply whose Size is ${size}`;
  const terms = certificates.map((part) => `${fieldName(part.name)}Size ${part.size}`).join(', ');
  const hint = end - size === SECURE_CONNECTION_DATA.size ? '. Size includes the header' : '';
  return `Size is ${size}, but the parts need ${end} bytes${terms && ` (${terms})`}${hint}`;
}

export const decodeReply = (bytes: Uint8Array): ConnectionReply =>
  Object.fromEntries(
    checkedParts(bytes).map(({ name, offset, size }) => [name, bytes.subarray(offset, offset + size)]),
  ) as ConnectionReply;

export function decodeReconnectMac(bytes: Uint8Array): Uint8Array {
  const [{ offset, size }] = checkedParts(bytes, true);
  return bytes.subarray(offset, offset + size);
}

/** What is odd about the length of a reply whose parts are all there. */
export function excessOf(bytes: Uint8Array, parts: Part[]): string | undefined {
  const [{ size }, end] = [decodeHeader(bytes), endOf(parts)];
  if (size > end + SLACK_BYTES) return `Size is ${size}, which is ${size - end} bytes more than the parts need`;
  return bytes.length > size ? `Size is ${size}, but the reply has ${bytes.length} bytes` : undefined;
}
