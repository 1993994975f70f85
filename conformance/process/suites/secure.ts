// The engine's two functions for a secure sensor.
import { authorizationFor } from '../../../engine/adapter/authorization.ts';
import { checked } from '../../../unit/process/checked.ts';
import { NO_BYTES, sameBytes } from '../../../winbio/bytes.ts';
import { HR, hresultName } from '../../../winbio/hresult.ts';
import { IdentityType } from '../../../winbio/identity.ts';
import { type Check, must } from '../check.ts';
import { holds, implemented, refuses, returns, S_OK, same } from '../expect.ts';
import { expectSubject } from '../records.ts';
import type { Rig } from '../rig.ts';
import { enroll, matched, recognise, stranger } from '../steps.ts';
import { ALICE, CAROL } from '../subjects.ts';

const counting = (from: number): Uint8Array => Uint8Array.from({ length: 32 }, (_, i) => from + i);
export const KEY = counting(0x10);
export const NONCE = counting(0x80);
const OTHER_KEY = counting(0x40);
const TOO_SMALL = HR.WINBIO_E_KEY_IDENTIFIER_BUFFER_TOO_SMALL;
const BAD_KEY = HR.WINBIO_E_INVALID_KEY_IDENTIFIER;

/** Gives the key's identifier. */
export function provision(rig: Rig, key = KEY): Uint8Array {
  rig.needs('engine', 'createKey', 'identifyFeatureSetSecure');
  const created = implemented(rig.start().engine.createKey({ key, keyIdentifierSize: 1 << 14 }));
  return checked('EngineAdapterCreateKey', created).keyIdentifier ?? NO_BYTES;
}

const identify = (rig: Rig, keyIdentifier: Uint8Array, nonce = NONCE) =>
  rig.pipeline.engine.identifyFeatureSetSecure({ nonce, keyIdentifier });

export const secureChecks: Check[] = [
  must('engine.create-key.too-small', 'A buffer that is too small gives the size that is needed.', (rig) => {
    const { engine } = rig.start();
    const { outcome, overrun } = rig.probe('engine', 'createKey', { key: KEY, keyIdentifierSize: 1 });
    holds(overrun.length === 0, 'no more than 1 byte written', 'it wrote past the end');
    const { hr, resultSize = 0 } = returns(implemented(outcome), [TOO_SMALL, S_OK]);
    if (hr === S_OK) return holds(resultSize <= 1, hresultName(TOO_SMALL), `S_OK, with ${resultSize} bytes`);
    holds(resultSize > 1 && resultSize < 1 << 20, 'the size needed in ResultSize', String(resultSize));
    returns(engine.createKey({ key: KEY, keyIdentifierSize: resultSize }), S_OK);
  }),
  must(
    'engine.identify-feature-set-secure.authorizes',
    'A match gives the HMAC of the nonce and the SID.',
    async (rig) => {
      const keyIdentifier = provision(rig);
      const enrolled = await enroll(rig);
      for (const nonce of [NONCE, counting(0xc0)]) {
        const answer = returns(await recognise(rig, enrolled, () => identify(rig, keyIdentifier, nonce)), S_OK);
        expectSubject(rig, answer, ALICE);
        same('Authorization', answer.authorization, authorizationFor(KEY, nonce, ALICE.identity));
      }
    },
  ),
  must(
    'engine.identify-feature-set-secure.stranger',
    'A finger that is not enrolled is not authorized.',
    async (rig) => {
      const keyIdentifier = provision(rig);
      await enroll(rig);
      refuses(await stranger(rig, () => identify(rig, keyIdentifier)), HR.WINBIO_E_UNKNOWN_ID);
    },
  ),
  must(
    'engine.identify-feature-set-secure.unknown-key',
    'An unknown key gives INVALID_KEY_IDENTIFIER.',
    async (rig) => {
      const keyIdentifier = provision(rig);
      await matched(rig, await enroll(rig));
      returns(
        identify(
          rig,
          keyIdentifier.map((byte) => ~byte),
        ),
        BAD_KEY,
      );
    },
  ),
  must(
    'engine.identify-feature-set-secure.no-key',
    'Before any CreateKey it gives INVALID_KEY_IDENTIFIER.',
    async (rig) => {
      await matched(rig, await enroll(rig));
      returns(implemented(identify(rig, new Uint8Array(20))), BAD_KEY);
    },
  ),
  must('engine.identify-feature-set-secure.sid', 'Only a SID is ever authorized.', async (rig) => {
    const keyIdentifier = provision(rig);
    await matched(rig, await enroll(rig, { subject: CAROL }));
    const { hr, identity } = identify(rig, keyIdentifier);
    holds(hr !== S_OK || identity?.type === IdentityType.SID, 'a SID, or an error', 'S_OK with a GUID');
  }),
  must('engine.create-key.replaces', 'A new key replaces the old one.', async (rig) => {
    const [old, latest] = [provision(rig), provision(rig, OTHER_KEY)];
    await matched(rig, await enroll(rig));
    // An engine may give both keys the same identifier.
    if (!sameBytes(old, latest)) returns(identify(rig, old), BAD_KEY);
    const { authorization } = returns(identify(rig, latest), S_OK);
    same('Authorization', authorization, authorizationFor(OTHER_KEY, NONCE, ALICE.identity));
  }),
];
