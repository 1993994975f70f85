import type { ReactElement } from 'react';
import type { Attempt } from '../../unit/protocol/attempt.ts';
import { Callout, type Tone } from './status.tsx';
import { forWindow } from './words.ts';

const REFUSALS: Record<string, string | undefined> = {
  WINBIO_E_BAD_CAPTURE: 'Sample rejected',
  WINBIO_E_UNKNOWN_ID: 'No match',
  WINBIO_E_NO_MATCH: 'No match',
  WINBIO_E_DUPLICATE_TEMPLATE: 'Already enrolled',
  WINBIO_E_DUPLICATE_ENROLLMENT: 'Already enrolled',
};

/** `success` is the title of a good result. A no is an answer too: what is broken never becomes an attempt. */
export function headlineOf({ ok, result, rejectDetail }: Attempt, success: string): { tone: Tone; title: string } {
  if (ok) return { tone: 'good', title: success };
  return { tone: rejectDetail ? 'warn' : 'info', title: REFUSALS[result] ?? 'Refused' };
}

/** A result code and reject detail with their plain meaning. */
export function Outcome({ attempt, success }: { attempt: Attempt; success: string }): ReactElement {
  const { result, rejectDetail, message } = attempt;
  return (
    <Callout {...headlineOf(attempt, success)}>
      {result !== 'S_OK' && <p>{forWindow(message)}</p>}
      <code className="muted">{[result, rejectDetail].filter(Boolean).join('\n')}</code>
    </Callout>
  );
}
