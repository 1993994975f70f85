import type { Capture } from '../../database/captures.ts';
import { failed, HR, hresultMeaning } from '../../winbio/hresult.ts';
import { RejectDetail, rejectDetailAdvice, rejectDetailName } from '../../winbio/reject-detail.ts';
import type { Tone } from '../ui/status.tsx';

const SUCCESSES = { capture: 'Captured', enroll: 'Accepted', identify: 'Match', verify: 'Match' };

/** The history keeps codes by name. This finds their meaning again. */
export function verdictOf({ purpose, result, rejectDetail }: Capture): { tone: Tone; word: string; meaning: string } {
  const hr = HR[result as keyof typeof HR] ?? Number(result);
  if (rejectDetail) {
    const detail = Object.values(RejectDetail).find((detail) => rejectDetailName(detail) === rejectDetail);
    const reason = rejectDetail.replace('WINBIO_FP_', '').replace('_', ' ').toLowerCase();
    return { tone: 'warn', word: `Rejected: ${reason}`, meaning: rejectDetailAdvice(detail ?? 0) };
  }
  const meaning = hresultMeaning(hr);
  if (!failed(hr)) return { tone: 'good', word: SUCCESSES[purpose], meaning };
  const isMiss = hr === HR.WINBIO_E_NO_MATCH || hr === HR.WINBIO_E_UNKNOWN_ID;
  if (isMiss) return { tone: 'info', word: 'No match', meaning };
  if (hr === HR.WINBIO_E_BAD_CAPTURE) return { tone: 'warn', word: 'Rejected', meaning };
  return { tone: 'bad', word: 'Failed', meaning };
}
