import { MAX_SAMPLES } from '../../engine/index.ts';
import type { Attempt } from '../protocol/attempt.ts';
import type { Cancellable, Input, Unit } from '../protocol/operations.ts';

/** Windows Hello allows 20 samples. An engine that is not done after this many touches never will be. */
const MAX_TOUCHES = 3 * MAX_SAMPLES;
/** A finger that the wizard still knows after this many touches is taken to be all that there is. */
const MAX_IDENTIFIES = 10;

export interface EnrollOptions extends Input<'enroll'>, Cancellable {
  /** Gets the outcome of each touch, counted from 1. The wizard's identifies are touches too. */
  onSample?(attempt: Attempt, touch: number): void;
}

/** The wizard's identifies. Gives the last, which is WINBIO_E_UNKNOWN_ID if the enrollment has begun. */
async function screen(touch: () => Promise<Attempt>, limit: number): Promise<Attempt> {
  for (let count = 1; ; count++) {
    const last = await touch();
    if (count === limit || !['WINBIO_E_DUPLICATE_TEMPLATE', 'WINBIO_E_BAD_CAPTURE'].includes(last.result)) return last;
  }
}

/**
 * A whole enrollment. From files, it commits what they gave: the reference engine takes each file once, and a vendor's
 * engine gets them again until it has enough.
 */
export async function enroll(
  unit: Unit,
  { identity, finger, hello, payload, signal, onSample }: EnrollOptions,
): Promise<Attempt> {
  const begun = await unit.beginEnrollment({ identity, finger, hello });
  if (!begun.ok) return begun;
  const { touches: files, adapters } = unit.info;
  const takesEveryFile = files !== undefined && adapters.engine.origin === 'ridgebench';

  let touches = 0;
  async function nextTouch(): Promise<Attempt> {
    const attempt = await unit.enrollSample({ signal });
    if (attempt.result !== 'WINBIO_E_CANCELED') onSample?.(attempt, ++touches);
    return attempt;
  }

  let last = hello ? await screen(nextTouch, files ?? MAX_IDENTIFIES) : begun;
  const mayEnroll = !hello || last.result === 'WINBIO_E_UNKNOWN_ID';
  let accepted = 0;
  for (let touch = 1; mayEnroll && touch <= (takesEveryFile ? files : MAX_TOUCHES); touch++) {
    last = await nextTouch();
    if (last.result === 'WINBIO_E_CANCELED') break;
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
