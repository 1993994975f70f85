// Whole workflows, as the service runs them.

import { HR } from '../../../winbio/hresult.ts';
import { RejectDetail } from '../../../winbio/reject-detail.ts';
import { ANY_FINGER } from '../../../winbio/sub-factor.ts';
import { LOAD } from '../../rule.ts';
import { startsOnChip } from '../allowances.ts';
import { type Check, must, should } from '../check.ts';
import { BAD_CAPTURE, holds, implemented, refuses, returns, S_OK, same, skipUnless, succeeds } from '../expect.ts';
import type { Rig } from '../rig.ts';
import { enrollFully, expectSignIn, signIn, workflow } from '../sign-in.ts';
import {
  beginEnrollment,
  buildTemplate,
  captured,
  enroll,
  expectSample,
  MAX_SAMPLES,
  matched,
  needsDevice,
  patience,
  untilAccepted,
} from '../steps.ts';
import { ALICE, BOB } from '../subjects.ts';
import { helloChecks } from './hello.ts';
import { leakChecks } from './leaks.ts';
import { KEY, NONCE, provision } from './secure.ts';

const UNKNOWN_ID = HR.WINBIO_E_UNKNOWN_ID;
const TIMED_TRIES = 4;

/** The quickest of a few counts, so that neither a busy machine nor a person's first touches are blamed on the unit. */
async function quickest(rig: Rig, limitMs: number, measure: () => Promise<number>): Promise<void> {
  let best = Number.POSITIVE_INFINITY;
  for (let i = 0; i < TIMED_TRIES && best > limitMs; i++) {
    best = Math.min(best, await measure());
    const isRepeatable = !rig.fingers.real || rig.tap.replay || (i === 0 && !rig.onChip);
    skipUnless(best <= limitMs || isRepeatable, "The time includes a person's, as the touch cannot be repeated.");
  }
  holds(best <= limitMs, `at most ${limitMs} ms`, `${Math.round(best)} ms at best`);
}

const within = (limitMs: number) => async (rig: Rig) => {
  const enrolled = await enroll(rig);
  await matched(rig, enrolled);
  await quickest(rig, limitMs, async () => {
    rig.fingers.place(enrolled.finger, enrolled.impressions[0]);
    const began = performance.now();
    await rig.unit().identify(patience(rig));
    return performance.now() - began;
  });
};

/** It has no steps: the runner fails it when the unit cannot be put together, whichever suites were chosen. */
const loads: Check = must(
  LOAD,
  'The device gives its attributes, and each library a table of the right type, version and size.',
  () => {},
);

export const sequenceChecks: Check[] = [
  loads,
  must('sequence.start-up.succeeds', 'The unit starts, stops and starts again in the documented order.', (rig) =>
    succeeds('a start-up in which every call succeeds', () => {
      rig.start();
      rig.stop();
      rig.start();
    }),
  ),
  must(
    'sequence.capture.raw',
    'A raw capture gives a BIR, unless the unit exports none.',
    workflow(async (rig) => {
      await captured(rig);
      expectSample(rig, returns(implemented(rig.pipeline.sensor.exportSensorData()), S_OK).sampleBuffer);
    }),
  ),
  ...helloChecks,
  must(
    'sequence.enroll.verify',
    'An enrolled finger verifies as its owner, and not as anyone else.',
    workflow(async (rig) => {
      const enrolled = await enrollFully(rig);
      await expectSignIn(rig, enrolled, (unit) => unit.verify(ALICE, patience(rig)));
      returns(await signIn(rig, enrolled, (unit) => unit.verify(BOB, patience(rig))), HR.WINBIO_E_NO_MATCH);
    }),
  ),
  must(
    'sequence.enroll.restart',
    'An enrolled finger still signs in after the unit has been shut down and started.',
    workflow(async (rig) => {
      const enrolled = await enrollFully(rig);
      rig.stop();
      await expectSignIn(rig, enrolled);
    }),
  ),
  must(
    'sequence.enroll.bad-touch',
    'An enrollment carries on after a touch that was rejected.',
    workflow(async (rig) => {
      rig.fingers.misbehave('none');
      await needsDevice(rig);
      const unit = beginEnrollment(rig);
      rig.fingers.place(0, 0);
      rig.fingers.misbehave('too-fast');
      same(
        'RejectDetail',
        returns(await unit.enrollSample(patience(rig)), BAD_CAPTURE).rejectDetail,
        RejectDetail.TOO_FAST,
      );
      rig.fingers.misbehave('none');
      returns(await untilAccepted(rig, () => unit.enrollSample(patience(rig))), [HR.WINBIO_I_MORE_DATA, S_OK]);
    }),
  ),
  must(
    'sequence.enroll.discard',
    'A discarded enrollment stores nothing, and the next one works.',
    workflow(async (rig) => {
      const discarded = await buildTemplate(rig, { subject: BOB });
      discarded.unit.discardEnrollment();
      refuses(await signIn(rig, discarded));
      await expectSignIn(rig, await enrollFully(rig));
    }),
  ),
  must(
    'sequence.enroll.duplicate',
    'A finger that is enrolled under another identity gives DUPLICATE_TEMPLATE.',
    workflow(async (rig) => {
      skipUnless(!startsOnChip(rig), 'A chip may refuse a duplicate during the touches.');
      await expectSignIn(rig, await enrollFully(rig));
      const { unit } = await buildTemplate(rig, { subject: BOB });
      returns({ ...unit.commitEnrollment(), call: 'The commit' }, HR.WINBIO_E_DUPLICATE_TEMPLATE);
    }),
  ),
  must(
    'sequence.delete.forgets',
    'A deleted finger no longer signs in, and can be enrolled again.',
    workflow(async (rig) => {
      const enrolled = await enrollFully(rig);
      await expectSignIn(rig, enrolled);
      returns(rig.unit().deleteTemplates({ ...ALICE, subFactor: ANY_FINGER }), S_OK);
      returns(await signIn(rig, enrolled), UNKNOWN_ID);
      await expectSignIn(rig, await enrollFully(rig, { subject: BOB }));
    }),
  ),
  must(
    'sequence.secure-identify.authorizes',
    'With the bench as the TPM, a key is provisioned and a sign-in is authorized.',
    workflow(async (rig) => {
      provision(rig);
      const enrolled = await enrollFully(rig);
      for (const challenge of [{ key: KEY, nonce: NONCE }, {}])
        await expectSignIn(rig, enrolled, (unit) => unit.identify(patience(rig), challenge));
    }),
  ),
  must('sequence.limits.samples', `An enrollment needs at most ${MAX_SAMPLES} samples.`, async (rig) => {
    const { length } = (await buildTemplate(rig)).impressions;
    holds(length <= MAX_SAMPLES, `at most ${MAX_SAMPLES} samples`, `it took ${length}`);
  }),
  must('sequence.limits.enrollment', 'Each touch of an enrollment, and its commit, has a result within 2 s.', (rig) =>
    quickest(rig, 2000, async () => {
      const marks = [performance.now()];
      const { unit } = await buildTemplate(rig, { onSample: () => marks.push(performance.now()) });
      unit.commitEnrollment();
      marks.push(performance.now());
      unit.deleteTemplates(ALICE);
      return Math.max(...marks.slice(1).map((mark, i) => mark - marks[i]));
    }),
  ),
  must('sequence.limits.sign-in', 'The calls of a sign-in take at most 1.5 s.', within(1500)),
  // The figure is from an older edition of the requirements, and depends on the machine.
  should('sequence.limits.recognition', 'A touch is recognised within 350 ms.', within(350)),
  ...leakChecks,
];
