// The service keeps a unit for as long as the machine runs, so what each sign-in leaves behind adds up.
import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { handleCount, heapBytes } from '../../../native-bridge/library/holdings.ts';
import { ADAPTER_KINDS } from '../../../winbio/adapters.ts';
import type { IoctlReply } from '../../../winbio/wbdi.ts';
import { type Check, should } from '../check.ts';
import { holds, skipUnless } from '../expect.ts';
import { holdsPicture } from '../fingers.ts';
import type { Rig } from '../rig.ts';
import { enrollFully, signIn, workflow } from '../sign-in.ts';
import { patience } from '../steps.ts';
import { BOB } from '../subjects.ts';

const STRETCHES = 5;
const OPERATIONS_A_STRETCH = 50;
/** A slow engine gets shorter stretches, so that the check ends in time. */
const STRETCH_MS = 4_000;
/** The bench shares the heap, and its compiler alone takes about 1 kB more for each of the first operations. */
const NOISE_BYTES = 3000;
/** The driver's thread makes copies of what it passes on, and frees them when it likes. */
const COPIES = 4;

/** For one operation, in the median stretch: a cache that fills once is no leak. */
interface Growth {
  bytes: number;
  handles: number;
  operations: number;
}

const measured = new WeakMap<Rig, Growth>();

async function holdings({ tap }: Rig): Promise<{ bytes: number; handles: number }> {
  setFlagsFromString('--expose-gc');
  for (let rounds = 0; rounds < 2; rounds++) await setTimeout(20, runInNewContext('gc')());
  return { bytes: (heapBytes() ?? Number.NaN) - COPIES * tap.bytes, handles: handleCount() ?? Number.NaN };
}

/** From here on the device is not asked for pictures, whose copies would hide a leak. */
async function repeatTouch(rig: Rig): Promise<void> {
  const enrolled = await enrollFully(rig);
  let touch: IoctlReply | undefined;
  rig.tap.onCapture = (reply) => {
    touch = reply;
    return reply;
  };
  await signIn(rig, enrolled);
  rig.tap.replay ??= touch && holdsPicture(touch) ? touch : undefined;
  skipUnless(
    rig.tap.replay || !rig.fingers.real,
    "It takes hundreds of touches, and this sensor's cannot be repeated.",
  );
}

/** Sign-ins, and an enrollment of one touch that is given up. Gives the number of operations. */
async function stretch(rig: Rig): Promise<number> {
  const unit = rig.unit();
  const watched = rig.watch.calls.length;
  const end = performance.now() + STRETCH_MS;
  unit.beginEnrollment(BOB);
  await unit.enrollSample(patience(rig));
  unit.discardEnrollment();
  let operations = 1;
  for (; operations < OPERATIONS_A_STRETCH && performance.now() < end; operations++) await unit.identify(patience(rig));
  rig.watch.calls.length = watched;
  return operations;
}

async function measure(rig: Rig): Promise<Growth> {
  await repeatTouch(rig);
  const marks = [{ ...(await holdings(rig)), operations: 0 }];
  while (marks.length <= STRETCHES) {
    const operations = await stretch(rig);
    marks.push({ ...(await holdings(rig)), operations });
  }
  const median = (what: 'bytes' | 'handles'): number =>
    marks
      .slice(1)
      .map((mark, i) => (mark[what] - marks[i][what]) / mark.operations)
      .sort((a, b) => a - b)[STRETCHES >> 1];
  const operations = marks.reduce((sum, mark) => sum + mark.operations, 0);
  return { bytes: median('bytes'), handles: median('handles'), operations };
}

const bounded = (what: 'bytes' | 'handles', limit: number) => (rig: Rig) => {
  const hasLibrary = ADAPTER_KINDS.some((kind) => rig.native.isNative(kind));
  skipUnless(hasLibrary, 'This is a rule for a library, and each adapter is built in.');
  return workflow(async () => {
    const growth = measured.get(rig) ?? (await measure(rig));
    measured.set(rig, growth);
    skipUnless(!Number.isNaN(growth[what]), `This system does not tell how many ${what} a process holds.`);
    const amount = Number(growth[what].toPrecision(2));
    holds(amount <= limit, 'no steady growth', `${amount} ${what} more for each of ${growth.operations} operations`);
  }, 'same')(rig);
};

const MANY = `${STRETCHES * OPERATIONS_A_STRETCH} operations`;

export const leakChecks: Check[] = [
  should('sequence.leaks.memory', `The heap does not keep growing over ${MANY}.`, bounded('bytes', NOISE_BYTES)),
  should('sequence.leaks.handles', `Handles do not keep growing in number over ${MANY}.`, bounded('handles', 0)),
];
