import { create } from 'zustand';
import type { ShownAttempt } from '../../bench/api/workflows.ts';
import { messageOf } from '../../winbio/errors.ts';
import { FINGER_NAMES } from '../../winbio/sub-factor.ts';
import { bench, onBenchEvent } from '../connection.ts';
import { pressFinger } from '../store/finger.ts';
import { useUnit } from '../store/unit.ts';
import { parseHex } from '../ui/hex.ts';
import { spelledOut } from '../ui/words.ts';

export type Mode = 'enroll' | 'identify' | 'verify' | 'capture';

/** How a step ended, with the title that a success gets. */
export interface Banner {
  attempt: ShownAttempt;
  success: string;
  isCommit?: boolean;
}

interface Workflow {
  mode: Mode;
  identity: string;
  finger: string;
  /** Verify takes any of the identity's fingers. */
  anyFinger: boolean;
  /** Enroll is the Windows Hello wizard, which chooses the position, and identify is a whole unlock. */
  hello: boolean;
  secure: boolean;
  /** In hexadecimal. Each is random when empty. */
  key: string;
  nonce: string;
  /** The touch on show. */
  touch?: ShownAttempt;
  /** The latest touches, newest first. */
  recent: Banner[];
  outcome?: Banner;
  failure?: string;
  /** Counts the steps, so that a result that is the same as the last is still seen to be new. */
  step: number;
}

export const useWorkflow = create<Workflow>(() => ({
  mode: 'enroll',
  identity: 'Alice',
  finger: FINGER_NAMES[1],
  anyFinger: true,
  hello: false,
  secure: false,
  key: '',
  nonce: '',
  recent: [],
  step: 0,
}));

const RECENT_TOUCHES = 10;
const NO_OUTCOME = { outcome: undefined, failure: undefined };

const conclude = (ending: Partial<Workflow>): void =>
  useWorkflow.setState(({ step }) => ({ ...NO_OUTCOME, ...ending, step: step + 1 }));

export const recall = (outcome: Banner): void => conclude({ touch: outcome.attempt, outcome });

function showTouch(touch: ShownAttempt, success: string): ShownAttempt {
  if (touch.result === 'WINBIO_E_CANCELED') return touch;
  const outcome = { attempt: touch, success };
  conclude({ touch, outcome, recent: [outcome, ...useWorkflow.getState().recent].slice(0, RECENT_TOUCHES) });
  return touch;
}

/** Whatever was on show has nothing to do with a failure. */
const guarded = (work: () => Promise<unknown>) => async (): Promise<void> => {
  await work().catch((error) => conclude({ failure: messageOf(error), touch: undefined }));
};

const nameOf = ({ identity, finger }: ShownAttempt): string =>
  [identity, finger && finger !== 'any' && spelledOut(finger).toLowerCase()].filter(Boolean).join(', ');

/** An unknown finger is what the wizard is waiting for. */
const showSample = (touch: ShownAttempt): ShownAttempt =>
  touch.result === 'WINBIO_E_UNKNOWN_ID'
    ? showTouch({ ...touch, ok: true }, 'New finger')
    : showTouch(touch, 'Sample accepted');

async function enroll(): Promise<void> {
  const { identity, finger, hello } = useWorkflow.getState();
  if (!useUnit.getState().enrollment) {
    const begun = await bench.beginEnrollment(hello ? { identity, hello } : { identity, finger });
    if (!begun.ok) return conclude({ outcome: { attempt: begun, success: 'Begun' } });
    useWorkflow.setState(NO_OUTCOME);
  }
  // Files and the virtual finger come when the user says. Any other sensor waits for the next touch at once.
  const { virtual, info } = useUnit.getState();
  const goesOn = ({ result }: ShownAttempt): boolean =>
    !virtual && info?.touches === undefined && /MORE_DATA|BAD_CAPTURE|UNKNOWN_ID/.test(result);
  while (goesOn(showSample(await bench.enrollSample())));
}

async function match(asking: Promise<ShownAttempt>): Promise<void> {
  const touch = await asking;
  showTouch(touch, `Match: ${nameOf(touch)}`);
}

const STARTS: Record<Mode, (workflow: Workflow) => Promise<unknown>> = {
  enroll,
  capture: async () => showTouch(await bench.capture(), 'Captured'),
  verify: ({ identity, finger, anyFinger }) =>
    match(bench.verify({ identity, finger: anyFinger ? undefined : finger })),
  identify: async ({ hello, secure, key, nonce }) =>
    match(
      bench.identify({
        hello,
        secure: secure ? { key: parseHex('key', key), nonce: parseHex('nonce', nonce) } : undefined,
      }),
    ),
};

export const start = guarded(() => STARTS[useWorkflow.getState().mode](useWorkflow.getState()));

/** Pressing the virtual finger also starts the operation, if nothing waits for it. */
export const press = guarded(async () => {
  const isAwaited = useUnit.getState().phase === 'waiting';
  await pressFinger();
  if (!isAwaited) await start();
});

export const commit = guarded(async () => {
  const committed = await bench.commitEnrollment();
  const owner = !committed.ok && committed.identity ? ` It is that of ${nameOf(committed)}.` : '';
  const attempt = { ...committed, message: committed.message + owner };
  conclude({ outcome: { attempt, success: `Enrolled: ${nameOf(committed)}`, isCommit: true } });
});

export const discard = guarded(async () => {
  await bench.discardEnrollment();
  useWorkflow.setState(NO_OUTCOME);
});

/** An open enrollment keeps the mode, as it keeps the unit. */
export function setMode(mode: Mode): void {
  const { enrollment, phase } = useUnit.getState();
  if (enrollment || mode === useWorkflow.getState().mode) return;
  if (phase === 'waiting') void guarded(bench.cancel)();
  useWorkflow.setState({ mode, ...NO_OUTCOME });
}

useUnit.subscribe(({ generation, enrollment }, before) => {
  if (generation !== before.generation) useWorkflow.setState({ ...NO_OUTCOME, touch: undefined, recent: [] });
  // Another window may have begun it.
  if (!enrollment || before.enrollment) return;
  const { identity, finger, wizard } = enrollment;
  useWorkflow.setState({ mode: 'enroll', identity, hello: Boolean(wizard), ...(!wizard && { finger }) });
});

// A print that the user has deleted does not stay on show.
onBenchEvent('capturesDeleted', () => useWorkflow.setState({ touch: undefined, recent: [] }));
