// A saved WINBIO_SECURE_CONNECTION_DATA. Its certificates and signatures are judged a layer up, where there is cryptography.
import { toHex } from '../../winbio/bytes.ts';
import { MAX_CONNECTION_BYTES } from '../../winbio/constants.ts';
import { SECURE_CONNECTION_DATA } from '../../winbio/layouts.ts';
import {
  checkedParts,
  DIGEST_BYTES,
  decodeHeader,
  endOf,
  excessOf,
  fieldName,
  type PartName,
  partsOf,
  RECONNECT_FLAG,
  SCP_VERSION,
  SLACK_BYTES,
} from '../../winbio/secure-connection.ts';
import type { Report } from '../report.ts';

export const SECURE_CONNECTION = SECURE_CONNECTION_DATA.name;

const RECONNECT_BYTES = SECURE_CONNECTION_DATA.size + DIGEST_BYTES;

const PARTS: Record<PartName, [group: string, meaning: string]> = {
  mac: ['Handshake', "Under the connection's key"],
  deviceRandom: ['Handshake', "The sensor's share in the keys"],
  modelCertificate: ['Claim', 'Certifies the model key'],
  devicePublicKey: ['Claim', "This sensor's own key"],
  firmwarePublicKey: ['Claim', "The sensor's half of the key agreement"],
  firmwareHash: ['Claim', 'SHA-256 of the firmware'],
  modelSignature: ['Claim', 'Of the device key, by the model key'],
  deviceSignature: ['Claim', "Of the firmware's hash and key, by the device key"],
  intermediateCA1: ['Chain', 'The issuer of the model certificate'],
  intermediateCA2: ['Chain', 'The issuer of IntermediateCA1'],
};

/** It has no magic number. Any two signs will do, so that one damaged field is named and does not hide the format. */
export function isSecureConnection(bytes: Uint8Array): boolean {
  if (bytes.length < 8) return false;
  const start = new Uint8Array(SECURE_CONNECTION_DATA.size).map((_, i) => bytes[i]);
  const header = SECURE_CONNECTION_DATA.decode(start);
  const { size, version, flags } = header;
  const parts = partsOf(header);
  const isNear = (end: number): boolean => size >= end && size <= end + SLACK_BYTES;
  const isVersioned = version === SCP_VERSION && flags <= RECONNECT_FLAG;
  if (bytes.length < start.length) return isVersioned && size >= RECONNECT_BYTES && size <= MAX_CONNECTION_BYTES;
  const { offset } = parts.filter(({ name }) => name === 'modelCertificate')[0];
  const signs = [
    isVersioned,
    isNear(endOf(parts)) || (isVersioned && isNear(RECONNECT_BYTES)),
    bytes[offset] === 0x30 && bytes[offset + 1] === 0x82,
    endOf(parts) === bytes.length && size !== bytes.length,
  ];
  return signs.filter(Boolean).length >= 2;
}

/** Whether these bytes, which hold a whole header, answer a reconnect. Its flag is only presumed, so the size counts. */
export function isReconnect(bytes: Uint8Array): boolean {
  const { size, modelCertificateSize } = decodeHeader(bytes);
  return size <= RECONNECT_BYTES + SLACK_BYTES && modelCertificateSize === 0;
}

export function readSecureConnection(report: Report): void {
  const { bytes } = report;
  const header = decodeHeader(bytes);
  report.read(SECURE_CONNECTION_DATA, 0, {
    size: 'Bytes in the whole reply, with this header',
    version: 'Of the protocol',
    flags: (flags) => (flags & RECONNECT_FLAG ? 'The reply to a reconnect' : 'None'),
    modelCertificateSize: 'Bytes in the model certificate',
    intermediateCA1Size: 'Bytes in the first intermediate',
    intermediateCA2Size: 'Bytes in the second intermediate',
  });
  for (const { name, offset, size } of partsOf(header, isReconnect(bytes))) {
    if (offset + size > bytes.length) break;
    const [group, meaning] = PARTS[name];
    const value = size === DIGEST_BYTES ? `${toHex(bytes.subarray(offset, offset + 8))}…` : '';
    report.span(group, fieldName(name), offset, size, meaning, value);
  }
  const excess = excessOf(bytes, checkedParts(bytes, isReconnect(bytes)));
  if (excess) report.findings.push({ field: 'Size', offset: 0, message: `${excess}.` });
  report.note = isReconnect(bytes)
    ? 'it answers a reconnect, so it holds only a MAC, which only the host that asked can check'
    : 'it is a secure connection, and holds no image';
}
