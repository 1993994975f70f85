import type { ReactElement } from 'react';
import type { Attempt } from '../../bench/unit/attempt.ts';
import { Callout } from './status.tsx';

const REFUSALS: Record<string, string | undefined> = {
  WINBIO_E_BAD_CAPTURE: 'Sample rejected',
  WINBIO_E_UNKNOWN_ID: 'No match',
  WINBIO_E_NO_MATCH: 'No match',
  WINBIO_E_DUPLICATE_TEMPLATE: 'Already enrolled',
  WINBIO_E_DUPLICATE_ENROLLMENT: 'Already enrolled',
};

/** A result code and reject detail with their plain meaning. `success` is the title of a good result. */
export function Outcome({ attempt, success }: { attempt: Attempt; success: string }): ReactElement {
  const { ok, result, rejectDetail, message } = attempt;
  return (
    <Callout tone={ok ? 'good' : rejectDetail ? 'warn' : 'bad'} title={ok ? success : (REFUSALS[result] ?? 'Refused')}>
      {result !== 'S_OK' && <p>{message}</p>}
      <code className="muted">{[result, rejectDetail].filter(Boolean).join('\n')}</code>
    </Callout>
  );
}
