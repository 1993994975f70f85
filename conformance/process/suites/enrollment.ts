// The engine's enrollments.

import { checked } from '../../../unit/process/checked.ts';
import type { Subject } from '../../../unit/process/workflows.ts';
import { NO_BYTES } from '../../../winbio/bytes.ts';
import { HashOid, Purpose } from '../../../winbio/constants.ts';
import { HR, hresultName } from '../../../winbio/hresult.ts';
import { WILDCARD } from '../../../winbio/identity.ts';
import { EXTENDED_ENROLLMENT_STATUS } from '../../../winbio/layouts.ts';
import { ANY_FINGER, NO_FINGER, UNNAMED_FINGER } from '../../../winbio/sub-factor.ts';
import { startsOnChip } from '../allowances.ts';
import { type Check, must, observed, should } from '../check.ts';
import {
  BAD_CAPTURE,
  type Called,
  E_INVALIDARG,
  E_NOTIMPL,
  holds,
  implemented,
  refuses,
  returns,
  S_OK,
  Skip,
  STATE,
  same,
  skipUnless,
  succeeds,
} from '../expect.ts';
import { STRANGERS } from '../fingers.ts';
import { expectSubject, labelOf } from '../records.ts';
import type { Rig } from '../rig.ts';
import {
  beginEnrollment,
  buildTemplate,
  ENROLLING,
  enroll,
  matched,
  needsDevice,
  present,
  strangerFor,
} from '../steps.ts';
import { ALICE, BOB, CAROL } from '../subjects.ts';
import { setHash } from './engine.ts';
import { expectTemplateHash } from './matching.ts';

const MORE_DATA = HR.WINBIO_I_MORE_DATA;

const commit = (rig: Rig, subject: Subject = ALICE): Called =>
  rig.start().engine.commitEnrollment({ ...subject, payloadBlob: NO_BYTES });

function extendedStatus(rig: Rig) {
  const size = { enrollmentStatusSize: EXTENDED_ENROLLMENT_STATUS.size };
  const { enrollmentStatus } = returns(implemented(rig.start().engine.queryExtendedEnrollmentStatus(size)), S_OK);
  return {
    status: hresultName(enrollmentStatus?.templateStatus ?? 0),
    percent: enrollmentStatus?.percentComplete ?? 0,
  };
}

/** After `end`, a complete template must be gone, and not stored. */
const dropsTemplate = (end: 'discardEnrollment' | 'clearContext') => async (rig: Rig) => {
  await buildTemplate(rig);
  returns(rig.pipeline.engine[end](), S_OK);
  holds(!rig.watch.last('storage', 'addRecord'), 'nothing stored', 'a call to StorageAdapterAddRecord');
  refuses(commit(rig));
};

const buildingChecks: Check[] = [
  must('engine.create-enrollment.succeeds', 'CreateEnrollment opens an enrollment.', (rig) => {
    rig.start();
    return succeeds('S_OK', () => beginEnrollment(rig));
  }),
  // The example refuses a second call, and the certification test is reported to need it to succeed.
  should('engine.create-enrollment.twice', 'Before any sample, a second call succeeds.', (rig) => {
    beginEnrollment(rig);
    returns(rig.pipeline.engine.createEnrollment(), S_OK);
  }),
  must('engine.update-enrollment.completes', 'Good samples give MORE_DATA, and at last S_OK.', async (rig) => {
    await present(rig);
    await succeeds('a complete template', () =>
      buildTemplate(rig, { onSample: (answer) => returns(answer, [MORE_DATA, S_OK]) }),
    );
  }),
  must(
    'engine.update-enrollment.rejects',
    'A sample that does not fit gives BAD_CAPTURE with a detail.',
    async (rig) => {
      await needsDevice(rig);
      beginEnrollment(rig);
      const { engine } = rig.pipeline;
      for (const finger of [0, 0, STRANGERS[0]]) {
        await present(rig, { finger, purpose: ENROLLING });
        const { hr, rejectDetail } = engine.updateEnrollment();
        if (hr === S_OK) break;
        if (hr !== BAD_CAPTURE) continue;
        holds(rejectDetail, 'a reject detail', 'RejectDetail: 0');
        return same('RejectDetail', returns(engine.getEnrollmentStatus(), BAD_CAPTURE).rejectDetail, rejectDetail);
      }
      throw new Skip('The engine takes a repeated touch and another finger alike, so there is no rejection.');
    },
  ),
  must('engine.update-enrollment.not-enrolling', 'With no enrollment it gives INVALID_DEVICE_STATE.', async (rig) => {
    await present(rig, { purpose: rig.onChip ? Purpose.IDENTIFY : ENROLLING });
    returns(rig.pipeline.engine.updateEnrollment(), STATE);
  }),
  must('engine.get-enrollment-status.follows', 'It repeats the outcome of the last UpdateEnrollment.', (rig) =>
    buildTemplate(rig, { onSample: ({ hr }) => returns(rig.pipeline.engine.getEnrollmentStatus(), hr) }),
  ),
  must('engine.get-enrollment-status.not-enrolling', 'With no enrollment it gives INVALID_DEVICE_STATE.', (rig) =>
    returns(rig.start().engine.getEnrollmentStatus(), STATE),
  ),
  must('engine.query-sample-hint.worst-case', 'No enrollment needs more good samples than the hint.', async (rig) => {
    const hint = implemented(rig.start().engine.querySampleHint(), HR.WINBIO_E_UNSUPPORTED_PROPERTY);
    const { hr, sampleHint = 0 } = returns(hint, S_OK, [E_NOTIMPL]);
    if (hr !== S_OK) return;
    const { length } = (await buildTemplate(rig)).impressions;
    holds(length <= sampleHint, `at most ${sampleHint} samples`, `it took ${length}`);
  }),
  must(
    'engine.set-enrollment-parameters.succeeds',
    'The finger is accepted straight after CreateEnrollment.',
    (rig) => {
      try {
        beginEnrollment(rig, { ...ALICE, subFactor: UNNAMED_FINGER });
      } finally {
        const call = rig.watch.last('engine', 'setEnrollmentParameters');
        if (call) returns(call.outcome, S_OK, [E_NOTIMPL]);
      }
    },
  ),
  must(
    'engine.query-extended-enrollment-status.idle',
    'With no enrollment: S_OK, and INVALID_OPERATION inside.',
    (rig) => same('TemplateStatus', extendedStatus(rig).status, 'WINBIO_E_INVALID_OPERATION'),
  ),
  must('engine.query-extended-enrollment-status.progress', 'It follows the enrollment, from 0 to 100 percent.', (rig) =>
    buildTemplate(rig, {
      onSample({ hr }) {
        const { status, percent } = extendedStatus(rig);
        same('TemplateStatus', status, hresultName(hr));
        holds(percent <= 100, 'PercentComplete from 0 to 100', String(percent));
      },
    }),
  ),
  must('engine.query-extended-enrollment-status.too-small', 'A buffer that is too small gives E_INVALIDARG.', (rig) => {
    rig.start();
    const { outcome, overrun } = rig.probe('engine', 'queryExtendedEnrollmentStatus', { enrollmentStatusSize: 200 });
    holds(overrun.length === 0, 'no more than 200 bytes written', 'it wrote past the end');
    returns(implemented(outcome), E_INVALIDARG);
  }),
  must('engine.get-enrollment-hash.template', 'The hash is of the finished template, as it is stored.', async (rig) => {
    implemented(setHash(rig, HashOid.sha1));
    await buildTemplate(rig);
    const { hashValue } = returns(implemented(rig.pipeline.engine.getEnrollmentHash()), S_OK);
    checked('EngineAdapterCommitEnrollment', commit(rig));
    expectTemplateHash(rig, hashValue, 'sha1');
  }),
  must('engine.get-enrollment-hash.lifetime', 'The hash lasts until the enrollment ends.', async (rig) => {
    setHash(rig, HashOid.sha1);
    await buildTemplate(rig);
    const { outcome, reread } = rig.probe('engine', 'getEnrollmentHash');
    checked('EngineAdapterGetEnrollmentHash', implemented(outcome));
    rig.pipeline.engine.checkForDuplicate();
    same('HashValue', reread().hashValue, outcome.hashValue);
  }),
  must(
    'engine.get-enrollment-hash.unfinished',
    'Before the template is finished it gives INVALID_DEVICE_STATE.',
    (rig) => {
      returns(implemented(rig.start().engine.getEnrollmentHash()), STATE);
      beginEnrollment(rig);
      returns(implemented(rig.pipeline.engine.getEnrollmentHash()), STATE);
    },
  ),
];

const storingChecks: Check[] = [
  must('engine.check-for-duplicate.no-template', 'With no template it gives INVALID_DEVICE_STATE.', (rig) =>
    returns(rig.start().engine.checkForDuplicate(), STATE),
  ),
  must('engine.check-for-duplicate.none', 'A new finger gives S_OK, with Duplicate FALSE.', async (rig) => {
    const expectNone = (): void =>
      same('Duplicate', returns(rig.probe('engine', 'checkForDuplicate').outcome, S_OK).duplicate, false);
    await buildTemplate(rig);
    expectNone();
    checked('EngineAdapterCommitEnrollment', commit(rig));
    rig.pipeline.engine.refreshCache();
    await buildTemplate(rig, { subject: BOB, finger: await strangerFor(rig) });
    expectNone();
  }),
  must(
    'engine.check-for-duplicate.found',
    "An enrolled finger gives S_OK, TRUE and its owner's identity.",
    async (rig) => {
      skipUnless(!startsOnChip(rig), 'A chip may refuse a duplicate during the touches.');
      await matched(rig, await enroll(rig));
      await buildTemplate(rig, { subject: BOB });
      const answer = returns(rig.pipeline.engine.checkForDuplicate(), S_OK);
      same('Duplicate', answer.duplicate, true);
      expectSubject(rig, answer, ALICE);
    },
  ),
  must('engine.commit-enrollment.stores', 'The template is stored under the identity and finger.', async (rig) => {
    for (const subject of rig.onChip ? [ALICE] : [ALICE, CAROL]) {
      await buildTemplate(rig, { subject });
      returns(commit(rig, subject), S_OK);
      const stored = rig.unit().templates().map(labelOf);
      holds(
        rig.onChip || stored.includes(labelOf(subject)),
        `a record of ${labelOf(subject)}`,
        stored.join() || 'none',
      );
      rig.unit().deleteTemplates(subject);
    }
  }),
  observed(
    'engine.commit-enrollment.unnamed-finger',
    'Position 0xF5, which Windows Hello uses, is stored, and comes back with a match.',
    async (rig) => {
      const subject = { ...ALICE, subFactor: UNNAMED_FINGER };
      const enrolled = await buildTemplate(rig, { subject });
      returns(commit(rig, subject), S_OK);
      rig.pipeline.engine.refreshCache();
      expectSubject(rig, await succeeds('a match', () => matched(rig, enrolled)), subject);
    },
  ),
  must('engine.commit-enrollment.no-payload', 'The payload may be NULL, with a size of 0.', async (rig) => {
    await buildTemplate(rig);
    returns(rig.probe('engine', 'commitEnrollment', { ...ALICE, payloadBlob: NO_BYTES }).outcome, S_OK);
  }),
  must('engine.commit-enrollment.no-template', 'With no template it gives INVALID_DEVICE_STATE.', (rig) =>
    returns(commit(rig), STATE),
  ),
  must('engine.commit-enrollment.ends', 'A commit that succeeds ends the enrollment.', async (rig) => {
    await enroll(rig);
    refuses(commit(rig, BOB), STATE);
  }),
  must('engine.commit-enrollment.duplicate', 'A position that is taken gives DUPLICATE_ENROLLMENT.', async (rig) => {
    skipUnless(!startsOnChip(rig), 'A chip may know its subject from the start of the enrollment.');
    const [taken, free] = [0, 1].map((step) => ({ ...ALICE, subFactor: UNNAMED_FINGER + step }));
    await buildTemplate(rig, { subject: taken });
    returns(commit(rig, taken), S_OK);
    await buildTemplate(rig, { subject: free, finger: 1 });
    returns(commit(rig, taken), HR.WINBIO_E_DUPLICATE_ENROLLMENT);
  }),
  must('engine.commit-enrollment.retry', 'A commit that fails keeps the template for another try.', async (rig) => {
    skipUnless(!rig.onChip, "A chip's storage cannot be made to fail.");
    await buildTemplate(rig);
    const addRecord = { hr: HR.WINBIO_E_DATABASE_LOCKED };
    const refused = rig.watch.stubbing('storage', { addRecord }, () => commit(rig));
    skipUnless(rig.watch.last('storage', 'addRecord'), 'The engine does not store through the storage adapter.');
    refuses(refused, addRecord.hr);
    returns(commit(rig), S_OK);
  }),
  should(
    'engine.commit-enrollment.bad-subject',
    'Finger 0 or 0xFF, or a wildcard, gives E_INVALIDARG.',
    async (rig) => {
      await buildTemplate(rig);
      for (const change of [{ subFactor: NO_FINGER }, { subFactor: ANY_FINGER }, { identity: WILDCARD }])
        returns(commit(rig, { ...ALICE, ...change }), E_INVALIDARG);
    },
  ),
  must(
    'engine.discard-enrollment.drops',
    'DiscardEnrollment drops the template and stores nothing.',
    dropsTemplate('discardEnrollment'),
  ),
  must('engine.clear-context.drops-enrollment', 'ClearContext drops the enrollment.', dropsTemplate('clearContext')),
];

export const enrollmentChecks: Check[] = [...buildingChecks, ...storingChecks];
