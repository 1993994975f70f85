import { z } from 'zod';
import type { Explanation } from '../../engine/index.ts';
import type { Attempt } from '../unit/attempt.ts';
import type { BiometricUnit } from '../unit/biometric-unit.ts';
import type { Context } from './context.ts';
import { bytes, method, nothing } from './method.ts';
import { type Sample, sampleIn } from './sample.ts';

/** How a touch ended, with the pictures that explain it. */
export interface Touch extends Attempt {
  sample?: Sample;
  explanation?: Explanation;
}

export interface WorkflowEvents {
  templatesChanged: undefined;
}

const who = z.object({ identity: z.string(), finger: z.string().optional() });

export function workflowApi({ station, emit }: Context) {
  const touch = (
    activity: string,
    work: (unit: BiometricUnit, signal: AbortSignal) => Promise<Attempt>,
  ): Promise<Touch> =>
    station
      .operate(activity, async (unit, signal) => {
        const attempt = await work(unit, signal);
        const explanation = attempt.score === undefined ? undefined : await unit.explainLastMatch();
        return { ...attempt, sample: sampleIn(attempt.bir), explanation };
      })
      .finally(() => emit('capturesChanged', undefined));

  async function enrollSample(unit: BiometricUnit, signal: AbortSignal): Promise<Attempt> {
    const attempt = await unit.enrollSample({ signal }).catch((error) => {
      station.update({ enrollment: undefined });
      throw error;
    });
    const open = station.state.enrollment;
    if (!open) return attempt;
    station.update({
      enrollment: {
        ...open,
        accepted: open.accepted + Number(attempt.ok),
        rejected: open.rejected + Number(attempt.result === 'WINBIO_E_BAD_CAPTURE'),
        percentComplete: attempt.percentComplete ?? open.percentComplete,
        complete: open.complete || attempt.result === 'S_OK',
      },
    });
    return attempt;
  }

  const changeTemplates = (activity: string, work: (unit: BiometricUnit) => Promise<Attempt>): Promise<Attempt> =>
    station.operate(activity, work).finally(() => emit('templatesChanged', undefined));

  async function endEnrollment(ending: Promise<Attempt>): Promise<Attempt> {
    const attempt = await ending;
    station.update({ enrollment: undefined });
    return attempt;
  }

  return {
    capture: method(nothing, () => touch('Capture', (unit, signal) => unit.capture({ signal }))),
    identify: method(
      z.object({ secure: z.object({ key: bytes.optional(), nonce: bytes.optional() }).optional() }),
      ({ secure }) => touch('Identify', (unit, signal) => unit.identify({ signal, secure })),
    ),
    verify: method(who, (subject) => touch('Verify', (unit, signal) => unit.verify(subject, { signal }))),
    beginEnrollment: method(who.required(), async (subject) => {
      const begun = await station.operate('Enroll', (unit) => unit.beginEnrollment(subject));
      if (begun.ok) station.update({ enrollment: { ...subject, accepted: 0, rejected: 0, complete: false } });
      return begun;
    }),
    enrollSample: method(nothing, () => touch('Enroll', enrollSample)),
    commitEnrollment: method(nothing, () =>
      changeTemplates('Commit', (unit) => endEnrollment(unit.commitEnrollment())),
    ),
    discardEnrollment: method(nothing, () =>
      station
        .operate('Discard', (unit) => unit.discardEnrollment())
        .finally(() => station.update({ enrollment: undefined })),
    ),
    cancel: method(nothing, () => station.cancel()),
    templates: method(nothing, () => station.operate('List templates', (unit) => unit.templates())),
    /** Stops at the first that cannot be deleted, and gives its outcome. */
    deleteTemplates: method(z.tuple([who], who), ([first, ...rest]) =>
      changeTemplates('Delete', async (unit) => {
        let deleted = await unit.deleteTemplates(first);
        for (const subject of rest) if (deleted.ok) deleted = await unit.deleteTemplates(subject);
        return deleted;
      }),
    ),
    eraseDatabase: method(z.object({ confirmed: z.literal(true) }), () =>
      changeTemplates('Erase', (unit) => unit.eraseDatabase()),
    ),
  };
}
