// The engine's comparisons.
import { createHash } from 'node:crypto';
import { checked } from '../../../unit/process/checked.ts';
import type { Subject } from '../../../unit/process/workflows.ts';
import { NO_BYTES, sameBytes, toHex } from '../../../winbio/bytes.ts';
import { HashOid, Purpose } from '../../../winbio/constants.ts';
import { failed, HR } from '../../../winbio/hresult.ts';
import { ANY_FINGER, NO_FINGER, UNNAMED_FINGER } from '../../../winbio/sub-factor.ts';
import { startsOnChip, storesOnChip } from '../allowances.ts';
import { type Check, must, should } from '../check.ts';
import { type Called, doubt, E_INVALIDARG, holds, implemented, returns, S_OK, same, skipUnless } from '../expect.ts';
import { expectSubject } from '../records.ts';
import type { Rig } from '../rig.ts';
import {
  beginEnrollment,
  ENROLLING,
  type Enrolled,
  enroll,
  matched,
  needsEmptyDatabase,
  present,
  recognise,
  stranger,
  strangerFor,
} from '../steps.ts';
import { ALICE, BOB, PAYLOAD } from '../subjects.ts';

import { churn, setHash } from './engine.ts';

const UNKNOWN_ID = HR.WINBIO_E_UNKNOWN_ID;
const NO_MATCH = HR.WINBIO_E_NO_MATCH;
/** An impression that no enrollment uses. */
const FRESH = 100;

/** IdentifyFeatureSet and VerifyFeatureSet have these rules in common. */
function matchChecks(topic: 'identify' | 'verify'): Check[] {
  const slot = `${topic}FeatureSet` as const;
  const purpose = topic === 'verify' ? Purpose.VERIFY : Purpose.IDENTIFY;
  const id = <Name extends string>(name: Name) => `engine.${topic}-feature-set.${name}` as const;
  const compare = (rig: Rig) => rig.pipeline.engine[slot](ALICE);

  async function probeMatch(rig: Rig, enrolled: Enrolled) {
    const probeOnce = () => {
      const { outcome, reread } = rig.probe('engine', slot, ALICE as never);
      return { ...outcome, reread };
    };
    return checked(`The ${topic} of an enrolled finger`, await recognise(rig, enrolled, probeOnce, purpose));
  }

  return [
    must(id('payload'), 'A match gives the payload that was stored with the template.', async (rig) =>
      same('PayloadBlob', (await probeMatch(rig, await enroll(rig, { payloadBlob: PAYLOAD }))).payloadBlob, PAYLOAD),
    ),
    must(
      id('no-payload'),
      'Without a payload or a hash, the pointer is set to NULL and the size to 0.',
      async (rig) => {
        const { payloadBlob, payloadBlobSize, hashValue, hashSize } = await probeMatch(rig, await enroll(rig));
        same('PayloadBlob and its size', [payloadBlob, payloadBlobSize], [NO_BYTES, 0]);
        holds(hashValue && hashSize !== undefined, 'HashValue and HashSize set', 'they are as they were');
      },
    ),
    must(id('hash'), 'The hash is the SHA-1 of the stored template, and not of the sample.', async (rig) => {
      implemented(setHash(rig, HashOid.sha1));
      const enrolled = await enroll(rig);
      // A template of one sample may equal that sample's feature set, so other pictures show more.
      for (const touch of [{ impression: FRESH }, { impression: enrolled.impressions[0], darker: true }]) {
        await present(rig, { ...touch, purpose });
        const { hr, hashValue } = compare(rig);
        if (hr === S_OK) expectTemplateHash(rig, hashValue, 'sha1');
      }
      expectTemplateHash(rig, (await probeMatch(rig, enrolled)).hashValue, 'sha1');
    }),
    must(id('lifetime'), 'The payload and the hash last until ClearContext.', async (rig) => {
      const payloadBlob = startsOnChip(rig) ? NO_BYTES : PAYLOAD;
      const { hashValue, reread } = await probeMatch(rig, await enroll(rig, { payloadBlob }));
      churn(rig);
      same('PayloadBlob', reread().payloadBlob, payloadBlob);
      same('HashValue', reread().hashValue, hashValue);
    }),
    should(id('while-enrolling'), 'During an enrollment it gives ENROLLMENT_IN_PROGRESS.', async (rig) => {
      beginEnrollment(rig);
      await present(rig, { purpose: ENROLLING });
      returns(compare(rig), HR.WINBIO_E_ENROLLMENT_IN_PROGRESS);
    }),
    // One part of the storage pages has NO_RESULTS, and another has success with an empty set.
    should(id('empty-success'), 'A query that succeeds with no record is a miss like any other.', async (rig) => {
      await present(rig, { purpose });
      needsEmptyDatabase(rig);
      const succeeding = { queryByContent: { hr: S_OK }, queryBySubject: { hr: S_OK } };
      returns(
        rig.watch.stubbing('storage', succeeding, () => compare(rig)),
        topic === 'verify' ? NO_MATCH : UNKNOWN_ID,
      );
    }),
  ];
}

/** Against each template that the engine handed to the storage adapter, as it may rewrite one after a match. */
export function expectTemplateHash(rig: Rig, hash: Uint8Array | undefined, algorithm: keyof typeof HashOid): void {
  skipUnless(hash?.length, 'The engine makes no hashes, which is allowed.');
  const hashes = rig.watch
    .all('storage', 'addRecord')
    .map(({ inputs }) => createHash(algorithm).update(inputs.recordContents.templateBlob).digest());
  const isKnown = hashes.length && !storesOnChip(rig);
  skipUnless(isKnown, 'The template never leaves the engine, so its hash cannot be worked out.');
  const isRight = hashes.some((expected) => sameBytes(hash, expected));
  holds(isRight, `the TemplateBlob's hash, ${toHex(hashes[hashes.length - 1])}`, toHex(hash));
}

function expectNoMatch(outcome: Called & { match?: boolean }): void {
  holds(!outcome.match, 'WINBIO_E_NO_MATCH, with Match FALSE', 'Match: TRUE');
  // The page gives Match as the answer, and only its example has NO_MATCH for every miss.
  returns(outcome, NO_MATCH, [S_OK]);
}

async function verifyAs(rig: Rig, claim: Subject): Promise<Called & { match?: boolean }> {
  await matched(rig, await enroll(rig));
  return rig.pipeline.engine.verifyFeatureSet(claim);
}

const verifies =
  (claim: Subject, subject = ALICE) =>
  async (rig: Rig) => {
    const verify = () => rig.pipeline.engine.verifyFeatureSet(claim);
    same(
      'Match',
      returns(await recognise(rig, await enroll(rig, { subject }), verify, Purpose.VERIFY), S_OK).match,
      true,
    );
  };

export const matchingChecks: Check[] = [
  must('engine.identify-feature-set.empty', 'With nothing enrolled it gives UNKNOWN_ID.', async (rig) => {
    await present(rig);
    needsEmptyDatabase(rig);
    returns(rig.pipeline.engine.identifyFeatureSet(), UNKNOWN_ID);
  }),
  must('engine.identify-feature-set.match', 'An enrolled finger gives its identity and position.', async (rig) => {
    const identified = await recognise(rig, await enroll(rig), () => rig.pipeline.engine.identifyFeatureSet());
    expectSubject(rig, returns(identified, S_OK), ALICE);
  }),
  must('engine.identify-feature-set.stranger', 'A finger that is not enrolled gives UNKNOWN_ID.', async (rig) => {
    await enroll(rig);
    returns(await stranger(rig, () => rig.pipeline.engine.identifyFeatureSet()), UNKNOWN_ID);
  }),
  must(
    'engine.identify-feature-set.among-several',
    'Each of two enrolled fingers gives its own identity.',
    async (rig) => {
      const first = await enroll(rig);
      for (const enrolled of [await enroll(rig, { subject: BOB, finger: await strangerFor(rig) }), first]) {
        const identified = await recognise(rig, enrolled, () => rig.pipeline.engine.identifyFeatureSet());
        expectSubject(rig, returns(identified, S_OK), enrolled.subject);
      }
    },
  ),
  ...matchChecks('identify'),
  must('engine.verify-feature-set.match', 'An enrolled finger verifies, with Match TRUE.', verifies(ALICE)),
  must(
    'engine.verify-feature-set.any-finger',
    'Finger 0xFF is allowed.',
    verifies({ ...ALICE, subFactor: ANY_FINGER }),
  ),
  must('engine.verify-feature-set.unnamed-finger', 'Position 0xF5, which Windows uses, is allowed.', async (rig) => {
    const subject = { ...ALICE, subFactor: UNNAMED_FINGER };
    await verifies(subject, subject)(rig);
  }),
  must('engine.verify-feature-set.stranger', 'Another finger gives NO_MATCH.', async (rig) => {
    await enroll(rig);
    expectNoMatch(await stranger(rig, () => rig.pipeline.engine.verifyFeatureSet(ALICE), Purpose.VERIFY));
  }),
  must('engine.verify-feature-set.other-identity', "Another identity's finger gives NO_MATCH.", async (rig) =>
    expectNoMatch(await verifyAs(rig, { ...ALICE, identity: BOB.identity })),
  ),
  must(
    'engine.verify-feature-set.other-position',
    'The same finger under another position gives NO_MATCH.',
    async (rig) => {
      skipUnless(!startsOnChip(rig), 'A chip need not keep the position.');
      expectNoMatch(await verifyAs(rig, { ...ALICE, subFactor: BOB.subFactor }));
    },
  ),
  should('engine.verify-feature-set.no-finger', 'Finger 0 gives E_INVALIDARG.', async (rig) =>
    returns(await verifyAs(rig, { ...ALICE, subFactor: NO_FINGER }), E_INVALIDARG),
  ),
  ...matchChecks('verify'),
  must('engine.set-hash-algorithm.lasts', 'The chosen algorithm outlasts ClearContext.', async (rig) => {
    const algorithm = failed(setHash(rig, HashOid.sha256).hr) ? 'sha1' : 'sha256';
    checked('EngineAdapterSetHashAlgorithm', implemented(setHash(rig, HashOid[algorithm])));
    const { hashValue } = await matched(rig, await enroll(rig));
    if (!hashValue?.length) return doubt('a hash, as an algorithm was accepted', 'none');
    same('HashSize', hashValue.length, algorithm === 'sha1' ? 20 : 32);
  }),
];
