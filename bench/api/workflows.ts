// The unit's operations, as the window calls them.
import { z } from 'zod';
import type { EnrollmentMap, Explanation } from '../../engine/index.ts';
import type { Attempt } from '../../unit/protocol/attempt.ts';
import {
  type Argument,
  eachOperation,
  type Input,
  type OperationName,
  type Result,
} from '../../unit/protocol/operations.ts';
import { InputError } from '../../winbio/errors.ts';
import type { Context } from './context.ts';
import { method, nothing } from './method.ts';
import { type Sample, sampleIn, sampleOf } from './sample.ts';
import type { OpenEnrollment } from './station.ts';

/** An attempt, with the pictures that explain it. */
export interface ShownAttempt extends Attempt {
  sample?: Sample;
  explanation?: Explanation;
  map?: EnrollmentMap;
}

export interface WorkflowEvents {
  templatesChanged: undefined;
  capturesChanged: undefined;
}

type WindowOperations = {
  [Name in OperationName]: (
    ...input: Argument<Input<Name>>
  ) => Promise<Result<Name> extends Attempt ? ShownAttempt : Result<Name>>;
};

/** The open enrollment after an operation. There is no attempt after a fault, which only a commit survives. */
function enrollmentAfter(
  name: OperationName,
  { hello }: { hello?: boolean },
  open?: OpenEnrollment,
  attempt?: Attempt,
): OpenEnrollment | undefined {
  if (name === 'beginEnrollment' && attempt?.ok) {
    const [identity, finger] = [`${attempt.identity}`, `${attempt.finger}`];
    return { identity, finger, wizard: hello ? 'identifying' : undefined, accepted: 0, rejected: 0, complete: false };
  }
  if (name === 'discardEnrollment') return undefined;
  if (open?.wizard === 'identifying') {
    if (name !== 'enrollSample') return open;
    if (!attempt || attempt.result === 'WINBIO_E_DUPLICATE_ENROLLMENT') return undefined;
    return attempt.result === 'WINBIO_E_UNKNOWN_ID' ? { ...open, wizard: 'enrolling' } : open;
  }
  if (name === 'commitEnrollment' && attempt) return undefined;
  if (name !== 'enrollSample' || !open) return open;
  return (
    attempt && {
      ...open,
      accepted: open.accepted + Number(attempt.ok),
      rejected: open.rejected + Number(attempt.result === 'WINBIO_E_BAD_CAPTURE'),
      percentComplete: attempt.percentComplete ?? open.percentComplete,
      complete: open.complete || attempt.result === 'S_OK',
    }
  );
}

export function workflowApi({ station, emit }: Context<WorkflowEvents>) {
  const operations = eachOperation<WindowOperations>((name, { title, input, touch, changesTemplates }) =>
    method(z.object(input?.(z) ?? {}).prefault({}), (given) =>
      station.operate(title, async (unit, signal) => {
        let attempt: Attempt | undefined;
        try {
          const result = await unit[name]({ ...given, signal } as never);
          if (!('result' in result)) return result;
          attempt = result;
          const explanation = attempt.score === undefined ? undefined : await unit.explainLastMatch();
          return {
            ...attempt,
            sample: attempt.picture ? sampleOf(attempt.picture) : sampleIn(attempt.bir),
            explanation,
            map: name === 'enrollSample' ? await unit.enrollmentMap() : undefined,
          };
        } finally {
          station.update({ enrollment: enrollmentAfter(name, given, station.state.enrollment, attempt) });
          if (touch) emit('capturesChanged', undefined);
          if (changesTemplates) emit('templatesChanged', undefined);
        }
      }),
    ),
  );
  return {
    ...operations,
    cancel: method(nothing, () => station.cancel()),
    shownTemplate: method(z.object({ identity: z.string(), finger: z.string() }), (who) => {
      if (station.state.enrollment) throw new InputError('An enrollment is open. Commit or discard it first.');
      return station.operate('Read a record', (unit) => unit.shownTemplate(who));
    }),
  };
}
