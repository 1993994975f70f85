import { toHex } from '../../winbio/bytes.ts';
import { failed, hresultMeaning, hresultName } from '../../winbio/hresult.ts';
import { rejectDetailAdvice, rejectDetailName } from '../../winbio/reject-detail.ts';
import { fingerName } from '../../winbio/sub-factor.ts';
import type { Finding } from './service.ts';

/** How an operation ended. Fields that do not apply are left out. */
export interface Attempt {
  /** The code's full name, such as `S_OK` or `WINBIO_E_UNKNOWN_ID`. */
  result: string;
  /** Whether the code is a success. */
  ok: boolean;
  /** What the result means, or for a rejected sample what to do. */
  message: string;
  /** Such as `WINBIO_FP_TOO_LEFT`. */
  rejectDetail?: string;
  /** As it was enrolled. */
  identity?: string;
  finger?: string;
  /** The reference engine's, from 0 to 100. */
  quality?: number;
  /** The reference engine's best score, and what a match needed. */
  score?: number;
  threshold?: number;
  percentComplete?: number;
  /** These four are in hexadecimal. */
  hash?: string;
  payload?: string;
  nonce?: string;
  authorization?: string;
  /** The touch's place in the capture history. */
  captureId?: number;
  /** The sample, exactly as the sensor adapter gave it. */
  bir?: Uint8Array;
}

const hex = (bytes: Uint8Array | undefined): string | undefined => (bytes?.length ? toHex(bytes) : undefined);

export const withoutUndefined = <T extends object>(value: T): T =>
  Object.fromEntries(Object.entries(value).filter(([, field]) => field !== undefined)) as T;

export function attemptOf(finding: Finding, identity: string | undefined): Attempt {
  const { hr, cause, subFactor, quality, score, threshold, percentComplete } = finding;
  const rejectDetail = failed(hr) ? finding.rejectDetail : undefined;
  return withoutUndefined({
    result: hresultName(hr),
    ok: !failed(hr),
    message: cause ?? (rejectDetail ? rejectDetailAdvice(rejectDetail) : hresultMeaning(hr)),
    rejectDetail: rejectDetail ? rejectDetailName(rejectDetail) : undefined,
    identity,
    finger: subFactor ? fingerName(subFactor) : undefined,
    quality: quality && Math.round(quality),
    // Rounded down, so that a score never seems to reach a threshold that it missed.
    score: score && Math.floor(score * 10) / 10,
    threshold,
    percentComplete,
    hash: hex(finding.hashValue),
    payload: hex(finding.payloadBlob),
    nonce: hex(finding.nonce),
    authorization: hex(finding.authorization),
  });
}
