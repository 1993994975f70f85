import { createHash, createHmac } from 'node:crypto';
import type { Identity } from '../../winbio/identity.ts';

const TAG = Uint8Array.of(0xff, 0xff, 0xff, 0xe2);

/** What IdentifyFeatureSetSecure answers: HMAC-SHA256(key, SHA256(nonce ‖ FFFFFFE2 ‖ SHA256(sid))). */
export function authorizationFor(key: Uint8Array, nonce: Uint8Array, sid: Identity): Uint8Array {
  const sidHash = createHash('sha256').update(sid.value).digest();
  const parameterHash = createHash('sha256').update(nonce).update(TAG).update(sidHash).digest();
  return new Uint8Array(createHmac('sha256', key).update(parameterHash).digest());
}
