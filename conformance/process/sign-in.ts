// The steps of a check that runs the service's own workflows.
import type { WorkflowOutcome, Workflows } from '../../unit/process/workflows.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import { returns, S_OK, succeeds } from './expect.ts';
import { expectSubject } from './records.ts';
import type { Rig } from './rig.ts';
import { buildTemplate, type Enrolled, type EnrollOptions, needsEnrolledFinger, patience, triesOf } from './steps.ts';

type Compare = (unit: Workflows) => Promise<WorkflowOutcome>;

/** Each workflow gets an activation of its own. A breakdown after the start-up is what the check is looking for. */
export const workflow =
  (run: (rig: Rig) => unknown, threads: Rig['threads']['use'] = 'other') =>
  (rig: Rig): Promise<unknown> => {
    rig.idles = true;
    rig.threads.use = threads;
    rig.start();
    return succeeds('a workflow that runs to its end', () => run(rig));
  };

export async function enrollFully(rig: Rig, options?: EnrollOptions): Promise<Enrolled> {
  const enrolled = await buildTemplate(rig, options);
  returns({ ...enrolled.unit.commitEnrollment(), call: 'The commit' }, S_OK);
  return enrolled;
}

/** Presents the enrolled finger until it is matched, and gives the last answer. */
export async function signIn(
  rig: Rig,
  enrolled: Enrolled,
  compare: Compare = (unit) => unit.identify(patience(rig)),
): Promise<WorkflowOutcome> {
  const unit = rig.unit();
  let answer: WorkflowOutcome = { hr: HR.WINBIO_E_UNKNOWN_ID };
  for (const impression of triesOf(enrolled)) {
    rig.fingers.place(enrolled.finger, impression);
    answer = await compare(unit);
    if (!failed(answer.hr)) break;
  }
  if (failed(answer.hr)) needsEnrolledFinger(rig);
  return { ...answer, call: 'The sign-in' } as WorkflowOutcome;
}

export async function expectSignIn(rig: Rig, enrolled: Enrolled, compare?: Compare): Promise<void> {
  expectSubject(rig, returns(await signIn(rig, enrolled, compare), S_OK), enrolled.subject);
}
