// Whom the checks enroll. No real account has these identities, so on a chip they can be deleted safely.
// The SIDs are short, because a chip keeps them as names.

import type { Subject } from '../../unit/process/workflows.ts';
import { type Identity, parseIdentity } from '../../winbio/identity.ts';

const identity = (text: string): Identity => parseIdentity(text) as Identity;

export const ALICE: Subject = { identity: identity('S-1-5-21-3-8-1-1001'), subFactor: 2 };
export const BOB: Subject = { identity: identity('S-1-5-21-3-8-1-1002'), subFactor: 7 };
/** A private pool's kind of identity. */
export const CAROL: Subject = { identity: identity('c0f0a3e5-0381-4197-9400-7269646765aa'), subFactor: 2 };

export const PAYLOAD: Uint8Array = new TextEncoder().encode('a payload that is stored with the template');
