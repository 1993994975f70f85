// What Windows was seen to do with a unit, and no page describes.
import { ADAPTER_KINDS } from '../../../winbio/adapters.ts';
import { PowerEvent } from '../../../winbio/constants.ts';
import { HR } from '../../../winbio/hresult.ts';
import { UNNAMED_FINGER } from '../../../winbio/sub-factor.ts';
import { type Check, observed } from '../check.ts';
import { BAD_CAPTURE, doubt, holds, returns, S_OK, skipUnless } from '../expect.ts';
import type { Rig } from '../rig.ts';
import { enrollFully, expectSignIn, workflow } from '../sign-in.ts';
import { needsDevice, needsEmptyDatabase, patience, strangerFor, untilAccepted } from '../steps.ts';
import { ALICE } from '../subjects.ts';
import { CROSSING_MS, signalledWithin, UNTOUCHED } from '../tap.ts';

const { WINBIO_E_UNKNOWN_ID: UNKNOWN_ID, WINBIO_E_CANCELED: CANCELED } = HR;
const FIRST = { ...ALICE, subFactor: UNNAMED_FINGER };
const SECOND = { ...ALICE, subFactor: UNNAMED_FINGER + 1 };

function suspendAndResume(rig: Rig): void {
  for (const powerEventType of [PowerEvent.SUSPEND, PowerEvent.RESUME_AUTOMATIC])
    for (const kind of ADAPTER_KINDS) rig.threads.aside(() => rig.pipeline[kind].notifyPowerChange({ powerEventType }));
}

async function enrollAndSignInTwice(rig: Rig): Promise<void> {
  const enrolled = await enrollFully(rig);
  await expectSignIn(rig, enrolled);
  await expectSignIn(rig, enrolled);
}

async function sleepWhileWaiting(rig: Rig): Promise<void> {
  const enrolled = await enrollFully(rig);
  await expectSignIn(rig, enrolled);
  await needsDevice(rig);
  await rig.fingers.lift();
  const giveUp = new AbortController();
  const waiting = rig.unit().identify(giveUp.signal);
  // Its fault is read below, and must not go unhandled until then.
  const ended = Promise.allSettled([waiting]);
  const overlapped = rig.watch.last('sensor', 'startCapture')?.outcome.overlapped;
  try {
    skipUnless(overlapped && !(await signalledWithin(CROSSING_MS, overlapped)), UNTOUCHED);
    suspendAndResume(rig);
    rig.fingers.place(enrolled.finger, enrolled.impressions[0], { live: true });
    const limit = patience(rig);
    limit.addEventListener('abort', () => giveUp.abort());
    const answer = { ...(await waiting), call: 'The sign-in' };
    skipUnless(!(limit.aborted && rig.fingers.real), 'No touch came after the resume, or it was lost.');
    holds(!limit.aborted, 'a capture that the touch after the resume ends', 'it was still pending');
    // Windows starts another capture after one that was cancelled, but the touch is lost.
    if (answer.hr === CANCELED) doubt('a capture that stays pending', 'it was cancelled');
    else returns(answer, [S_OK, UNKNOWN_ID, BAD_CAPTURE]);
  } finally {
    giveUp.abort();
    await ended;
  }
  await expectSignIn(rig, enrolled);
}

export const helloChecks: Check[] = [
  observed(
    'sequence.activation.second',
    'A unit is activated and deactivated around each use, on one Attach.',
    workflow(enrollAndSignInTwice, 'same'),
  ),
  observed(
    'sequence.activation.new-thread',
    'Each activation has a new thread, which is not the thread of the start-up.',
    workflow(enrollAndSignInTwice, 'new'),
  ),
  observed(
    'sequence.hello.identify-first',
    'As in the Windows Hello wizard, an identify on an empty database gives UNKNOWN_ID, and an enrollment follows.',
    workflow(async (rig) => {
      // The wizard stays in one activation.
      rig.idles = false;
      needsEmptyDatabase(rig);
      const identify = async () => ({ ...(await rig.unit().identify(patience(rig))), call: 'The identify' });
      returns(await untilAccepted(rig, identify), UNKNOWN_ID);
      const enrolled = await enrollFully(rig, { subject: FIRST });
      rig.idles = true;
      await expectSignIn(rig, enrolled);
    }),
  ),
  observed(
    'sequence.hello.second-finger',
    'One account enrolls a second finger, at the next unnamed position, and both sign in.',
    workflow(async (rig) => {
      const first = await enrollFully(rig, { subject: FIRST });
      const second = await enrollFully(rig, { subject: SECOND, finger: await strangerFor(rig) });
      for (const enrolled of [first, second]) await expectSignIn(rig, enrolled);
    }),
  ),
  observed(
    'sequence.hello.unlock',
    'An unlock ends in a capture that is cancelled, and Deactivate with no ClearContext. The next one works.',
    workflow(async (rig) => {
      const enrolled = await enrollFully(rig, { subject: FIRST });
      for (let unlocks = 0; unlocks < 2; unlocks++)
        await expectSignIn(rig, enrolled, (unit) => unit.identify(patience(rig), undefined, true));
    }),
  ),
  observed(
    'sequence.cancel.then-sign-in',
    'A sign-in that is cancelled does not spoil the next.',
    workflow(async (rig) => {
      const enrolled = await enrollFully(rig);
      await needsDevice(rig);
      await rig.fingers.lift();
      const answer = await rig.unit().identify(AbortSignal.timeout(50));
      skipUnless(!rig.tap.hasSample, UNTOUCHED);
      returns(answer, CANCELED);
      await expectSignIn(rig, enrolled);
    }),
  ),
  observed(
    'sequence.power.resume',
    'An enrolled finger signs in after a suspend and a resume.',
    workflow(async (rig) => {
      const enrolled = await enrollFully(rig);
      suspendAndResume(rig);
      await expectSignIn(rig, enrolled);
    }),
  ),
  observed(
    'sequence.power.pending-capture',
    'A capture stays pending across a suspend and a resume, and then gives its sample.',
    workflow(sleepWhileWaiting),
  ),
];
