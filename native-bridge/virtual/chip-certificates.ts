// The virtual chip's test root and the chain below it. Every key follows from its name, so none of them is a secret.
import { createECDH, createPrivateKey, createPublicKey, type KeyObject, sign } from 'node:crypto';
import type { Anchor } from '../../system/secure-connection/anchors.ts';
import { SENSOR_USAGE } from '../../system/secure-connection/certificate.ts';
import { sha256 } from '../../system/secure-connection/keys.ts';
import { CURVE, coordinatesOf } from '../../system/secure-connection/signatures.ts';
import { concatBytes, toHex } from '../../winbio/bytes.ts';

export interface TestKey {
  name: string;
  privateKey: KeyObject;
  /** 04, x and y. */
  point: Uint8Array;
}

export function testKey(name: string): TestKey {
  const [pair, d] = [createECDH(CURVE), Buffer.from(sha256(name))];
  pair.setPrivateKey(d);
  const point = new Uint8Array(pair.getPublicKey());
  const privateKey = createPrivateKey({ format: 'jwk', key: { ...coordinatesOf(point), d: d.toString('base64url') } });
  return { name, privateKey, point };
}

/** One DER value of up to 65,535 bytes. */
function der(tag: number, ...parts: ArrayLike<number>[]): Uint8Array {
  const body = concatBytes(...parts);
  const { length } = body;
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return concatBytes([tag], size, body);
}

const sequence = (...parts: ArrayLike<number>[]): Uint8Array => der(0x30, ...parts);
const text = (tag: number, value: string): Uint8Array => der(tag, new TextEncoder().encode(value));

/** For arcs below 16,384. */
function oid(dotted: string): Uint8Array {
  const [first, second, ...arcs] = dotted.split('.').map(Number);
  return der(6, [40 * first + second], ...arcs.map((arc) => (arc < 0x80 ? [arc] : [0x80 | (arc >> 7), arc & 0x7f])));
}

const TRUE = der(1, [0xff]);
const ECDSA_WITH_SHA256 = sequence(oid('1.2.840.10045.4.3.2'));

const nameOf = ({ name }: TestKey): Uint8Array => sequence(der(0x31, sequence(oid('2.5.4.3'), text(0x0c, name))));
const spkiOf = ({ privateKey }: TestKey): Uint8Array =>
  createPublicKey(privateKey).export({ type: 'spki', format: 'der' });
const constraints = (...isCa: Uint8Array[]): Uint8Array => sequence(oid('2.5.29.19'), TRUE, der(4, sequence(...isCa)));

export function certify(subject: TestKey, issuer: TestKey, { isCa = true, isExpired = false } = {}): Uint8Array {
  const extensions = isCa
    ? [constraints(TRUE)]
    : [constraints(), sequence(oid('2.5.29.37'), der(4, sequence(oid(SENSOR_USAGE))))];
  const signed = sequence(
    der(0xa0, der(2, [2])),
    der(2, [1]),
    ECDSA_WITH_SHA256,
    nameOf(issuer),
    sequence(text(0x17, '200101000000Z'), isExpired ? text(0x17, '210401000000Z') : text(0x18, '99991231235959Z')),
    nameOf(subject),
    spkiOf(subject),
    der(0xa3, sequence(...extensions)),
  );
  return sequence(signed, ECDSA_WITH_SHA256, der(3, [0], sign('sha256', signed, issuer.privateKey)));
}

export const [ROOT, CA2, CA1, MODEL] = ['test root', 'test PCA', 'test CA', 'virtual chip'].map((name) =>
  testKey(`Ridgebench ${name}`),
);

export const TEST_ROOT: Anchor = {
  name: ROOT.name,
  publicKey: toHex(spkiOf(ROOT)),
  note: 'It is trusted for the virtual chip alone.',
};
