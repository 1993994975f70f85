import { toHex } from '../../winbio/bytes.ts';
import { failed, hresultMeaning, hresultName } from '../../winbio/hresult.ts';
import { formatIdentity } from '../../winbio/identity.ts';
import { rejectDetailAdvice, rejectDetailName } from '../../winbio/reject-detail.ts';
import { fingerName } from '../../winbio/sub-factor.ts';
import { type Attempt, withoutUndefined } from '../protocol/attempt.ts';
import type { WorkflowOutcome } from './workflows.ts';

const hex = (bytes: Uint8Array | undefined): string | undefined => (bytes?.length ? toHex(bytes) : undefined);

/** `scores` are what the reference engine saw on the way. */
export function attemptOf(outcome: WorkflowOutcome, scores: Pick<Attempt, 'quality' | 'score' | 'threshold'>): Attempt {
  const { hr, cause, identity, subFactor, percentComplete, connection, connectionData } = outcome;
  const { quality, score, threshold } = scores;
  const rejectDetail = failed(hr) ? outcome.rejectDetail : undefined;
  return withoutUndefined({
    result: hresultName(hr),
    ok: !failed(hr),
    message: cause ?? (rejectDetail ? rejectDetailAdvice(rejectDetail) : hresultMeaning(hr)),
    rejectDetail: rejectDetail ? rejectDetailName(rejectDetail) : undefined,
    identity: identity && formatIdentity(identity),
    finger: subFactor ? fingerName(subFactor) : undefined,
    quality: quality && Math.round(quality),
    // Rounded down, so that a score never seems to reach a threshold that it missed.
    score: score && Math.floor(score * 10) / 10,
    threshold,
    percentComplete,
    connection,
    connectionData,
    hash: hex(outcome.hashValue),
    payload: hex(outcome.payloadBlob),
    nonce: hex(outcome.nonce),
    authorization: hex(outcome.authorization),
  });
}
