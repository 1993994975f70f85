// The claim's two signatures: ECDSA on P-256 with SHA-256, as r and then s.
import { createPublicKey, type KeyObject, verify } from 'node:crypto';
import { concatBytes } from '../../winbio/bytes.ts';
import type { StepVerdict } from '../../winbio/connection-report.ts';
import { type Claim, PUBLIC_KEY_BYTES } from '../../winbio/secure-connection.ts';
import { sha256 } from './keys.ts';

export const CURVE = 'prime256v1';
export const NO_POINT = 'is no point on P-256. A public key is 04, x and y, each big-endian.';

const FIRMWARE_PREFIX = [0xc0, 0x01];

/** What the device key signs. */
export const firmwareStatement = (claim: Pick<Claim, 'firmwareHash' | 'firmwarePublicKey'>): Uint8Array =>
  concatBytes(FIRMWARE_PREFIX, claim.firmwareHash, claim.firmwarePublicKey);

export function coordinatesOf(point: Uint8Array): { kty: string; crv: string; x: string; y: string } {
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map((half) => Buffer.from(half).toString('base64url'));
  return { kty: 'EC', crv: 'P-256', x, y };
}

export function publicKeyOf(point: Uint8Array): KeyObject | undefined {
  if (point.length !== PUBLIC_KEY_BYTES || point[0] !== 4) return undefined;
  try {
    return createPublicKey({ format: 'jwk', key: coordinatesOf(point) });
  } catch {
    return undefined;
  }
}

function judgeSignature(
  signature: Uint8Array,
  key: KeyObject,
  message: Uint8Array,
  words: { signer: string; signed: string },
  otherMessages: Record<string, Uint8Array>,
): StepVerdict {
  const verifies = (signed: Uint8Array, given = signature): boolean =>
    verify('sha256', signed, { key, dsaEncoding: 'ieee-p1363' }, given);
  if (verifies(message)) return { status: 'passed', message: `${words.signer} signed ${words.signed}.` };
  const reversed = concatBytes(signature.subarray(0, 32).toReversed(), signature.subarray(32).toReversed());
  const others = { 'the message was hashed twice': sha256(message), ...otherMessages };
  const mistake = verifies(message, reversed)
    ? 'r and s are little-endian, and must be big-endian'
    : Object.entries(others).find(([, other]) => verifies(other))?.[0];
  const cause = mistake ?? `${words.signer.toLowerCase()} did not sign ${words.signed}`;
  return { status: 'failed', message: `It does not verify: ${cause}.` };
}

export function judgeModelSignature(claim: Claim, modelKey: KeyObject | undefined): StepVerdict {
  if (!modelKey) return { status: 'skipped', message: 'There is no model key to check it with.' };
  const { modelSignature, devicePublicKey } = claim;
  const words = { signer: 'The model key', signed: 'the device key' };
  const others = { 'it covers the device key without its first byte, 04': devicePublicKey.subarray(1) };
  return judgeSignature(modelSignature, modelKey, devicePublicKey, words, others);
}

export function judgeDeviceSignature(claim: Claim): StepVerdict {
  const deviceKey = publicKeyOf(claim.devicePublicKey);
  if (!deviceKey) return { status: 'failed', message: `It does not verify: DevicePublicKey ${NO_POINT}` };
  const statement = firmwareStatement(claim);
  const words = { signer: 'The device key', signed: "the firmware's hash and key" };
  return judgeSignature(claim.deviceSignature, deviceKey, statement, words, {
    'the signed message must begin with C0 01': statement.subarray(2),
    'the signed message begins with 01 C0, and must begin with C0 01': concatBytes(
      FIRMWARE_PREFIX.toReversed(),
      statement.subarray(2),
    ),
  });
}
