// One certificate of a connection, apart from who signed it.
import { createPublicKey, type KeyObject, X509Certificate } from 'node:crypto';
import { concatBytes, toHex } from '../../winbio/bytes.ts';
import type { CertificateFacts } from '../../winbio/connection-report.ts';
import { fieldName } from '../../winbio/secure-connection.ts';
import { commonName, publicKeyIn, TEST_MODEL_KEY } from './anchors.ts';
import { sha256 } from './keys.ts';
import { CURVE, publicKeyOf } from './signatures.ts';

export type Place = 'modelCertificate' | 'intermediateCA1' | 'intermediateCA2';

/** The extended key usage of a secure biometric sensor. */
export const SENSOR_USAGE = '1.3.6.1.4.1.311.76.43.1';

export interface Certificate {
  place: Place;
  /** Both are absent when the bytes are no certificate. */
  x509?: X509Certificate;
  facts?: CertificateFacts;
  /** Also where a bare key stands in the certificate's place. */
  key?: KeyObject;
  flaw?: string;
  notes: string[];
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const isOnCurve = (key?: KeyObject): boolean => key?.asymmetricKeyDetails?.namedCurve === CURVE;

const dayOf = (time: string): string => new Date(time).toISOString().slice(0, 10);

function factsOf(place: Place, x509: X509Certificate): CertificateFacts {
  // The alternative name has them as text, under 1.3.6.1.4.311.100.1 and .2. Node does not decode those.
  const guid = (arc: number): string | undefined => {
    const at = x509.raw.indexOf(Uint8Array.of(0x2b, 6, 1, 4, 0x82, 0x37, 100, arc));
    return at < 0 ? undefined : /^[\da-f-]{36}/i.exec(x509.raw.toString('latin1', at + 10, at + 46))?.[0];
  };
  return {
    place,
    subject: commonName(x509.subject),
    issuer: commonName(x509.issuer),
    validFrom: dayOf(x509.validFrom),
    validTo: dayOf(x509.validTo),
    sha256: toHex(sha256(x509.raw)),
    vendorId: guid(1),
    modelId: guid(2),
  };
}

function unreadable(place: Place, bytes: Uint8Array): Certificate {
  const key =
    publicKeyOf(bytes) ??
    publicKeyOf(concatBytes([4], bytes)) ??
    attempt(() => createPublicKey({ key: Buffer.from(bytes), format: 'der', type: 'spki' }));
  const flaw = key
    ? "It is a bare public key in place of the certificate, as in Microsoft's sample code. The whole certificate belongs here, in DER."
    : bytes.length
      ? `It is damaged: its ${bytes.length} bytes are no X.509 certificate in DER.`
      : `It is missing: ${fieldName(place)}Size is 0.`;
  return { place, key: isOnCurve(key) ? key : undefined, flaw, notes: [] };
}

function flawOf(place: Place, x509: X509Certificate, bytes: Uint8Array): string | undefined {
  if (bytes[0] !== 0x30) return 'It is text in PEM, and must be DER.';
  if (x509.raw.length !== bytes.length)
    return `It has ${x509.raw.length} bytes, but ${fieldName(place)}Size is ${bytes.length}.`;
  if (place === 'modelCertificate') return isOnCurve(x509.publicKey) ? undefined : 'Its key is not on P-256.';
  return x509.ca ? undefined : 'It is not the certificate of a CA, so it may sign no other.';
}

function notesOn(place: Place, x509: X509Certificate, { validFrom, validTo }: CertificateFacts): string[] {
  const isModel = place === 'modelCertificate';
  return [
    new Date(x509.validTo) < new Date() && `It expired on ${validTo}, which Windows is reported to accept.`,
    new Date(x509.validFrom) > new Date() && `It is valid only from ${validFrom}.`,
    // Node's `keyUsage` lists the extended usages.
    isModel &&
      !x509.keyUsage?.includes(SENSOR_USAGE) &&
      `It lacks the extended key usage ${SENSOR_USAGE}, which those from Microsoft have.`,
    isModel &&
      publicKeyIn(x509) === TEST_MODEL_KEY &&
      "It is Microsoft's test certificate, whose private key is published, so it proves nothing about a sensor.",
  ].filter((note) => note !== false);
}

export const readCertificate = (place: Place, bytes: Uint8Array): Certificate =>
  attempt(() => {
    const x509 = new X509Certificate(bytes);
    const facts = factsOf(place, x509);
    const key = place !== 'modelCertificate' || isOnCurve(x509.publicKey) ? x509.publicKey : undefined;
    return { place, x509, facts, key, flaw: flawOf(place, x509, bytes), notes: notesOn(place, x509, facts) };
  }) ?? unreadable(place, bytes);
