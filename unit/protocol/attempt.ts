import type { GreyImage } from '../../winbio/bir.ts';

import type { ConnectionReport } from '../../winbio/connection-report.ts';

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
  /** Of `connect`: the verdicts, and the WINBIO_SECURE_CONNECTION_DATA that they are on. */
  connection?: ConnectionReport;
  connectionData?: Uint8Array;
  /** The touch's place in the capture history. */
  captureId?: number;
  /** The sample, exactly as the sensor adapter gave it. */
  bir?: Uint8Array;
  /** What a stand-in driver made the sample of. */
  picture?: GreyImage;
}

export const withoutUndefined = <T extends object>(value: T): T =>
  Object.fromEntries(Object.entries(value).filter(([, field]) => field !== undefined)) as T;
