import { MAX_SAMPLES } from '../../engine/index.ts';
import type { Attempt } from '../protocol/attempt.ts';
import type { Cancellable, Input, Unit } from '../protocol/operations.ts';

/** Windows Hello allows 20 samples. An engine that is not done after this many touches never will be. */
const MAX_TOUCHES = 3 * MAX_SAMPLES;

export interface EnrollOptions extends Input<'enroll'>, Cancellable {
  /** Gets the outcome of each touch, counted from 1. */
  onSample?(attempt: Attempt, touch: number): void;
}

/**
 * A whole enrollment. From files, it commits what they gave: the reference engine takes each file once, and a vendor's
 * engine gets them again until it has enough.
 */
export async function enroll(
  unit: Unit,
  { identity, finger, payload, signal, onSample }: EnrollOptions,
): Promise<Attempt> {
  const begun = await unit.beginEnrollment({ identity, finger });
  if (!begun.ok) return begun;
  const { touches: files, adapters } = unit.info;
  const takesEveryFile = files !== undefined && adapters.engine.origin === 'ridgebench';

  let last = begun;
  let accepted = 0;
  for (let touch = 1; touch <= (takesEveryFile ? files : MAX_TOUCHES); touch++) {
    last = await unit.enrollSample({ signal });
    if (last.result === 'WINBIO_E_CANCELED') break;
    onSample?.(last, touch);
    if (last.ok) accepted++;
    const isEnough = takesEveryFile
      ? accepted === MAX_SAMPLES || (touch === files && accepted > 0)
      : last.result === 'S_OK';
    if (isEnough) return unit.commitEnrollment({ payload });
    if (touch === files && accepted === 0) break;
  }
  await unit.discardEnrollment();
  return last.ok
    ? {
        ...last,
        ok: false,
        message: `The engine still wanted more after ${MAX_TOUCHES} touches, so nothing was enrolled.`,
      }
    : last;
}
