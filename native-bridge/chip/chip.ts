// What a match-on-chip driver provides. It is protocol only: the IOCTLs and the three adapters are shared.
import { fromHex, toHex } from '../../winbio/bytes.ts';
import { HR, type Hresult } from '../../winbio/hresult.ts';
import type { SensorFacts } from '../wbdi/device.ts';

/** WINBIO_FINGER_UNSPECIFIED_POS_01: the position of a template on a chip that keeps none. */
export const UNSPECIFIED_FINGER = 0xf5;

export const NO_PICTURE = 'This sensor matches on its chip and never gives out a picture.';

/** Whose finger a template is. In a request, `finger` may be ANY_FINGER. */
export interface Owner {
  name: string;
  finger: number;
}

/** What the chip made of one touch. A match with neither a reject detail nor an owner found nobody. */
export interface Verdict {
  rejectDetail?: number;
  /** Of an enrollment, which is complete at 100. */
  percent?: number;
  owner?: Owner;
  score?: number;
}

export interface Enrollment {
  touch(signal: AbortSignal): Promise<Verdict>;
  /** Absent where the chip stores the template as soon as it is complete. */
  commit?(): Promise<void>;
  /** Leaves nothing of this enrollment on the chip. */
  discard(): Promise<void>;
}

export interface Chip {
  facts: Omit<SensorFacts, 'maxPixels' | 'dpi'>;
  /** Good touches for one template, where that is known beforehand. */
  touches?: number;
  /** What a user should know about this chip's limits. */
  notices: string[];
  enroll(owner: Owner): Promise<Enrollment>;
  /** Compares a touch with one user's templates, or without a name with all. Absent where the chip cannot. */
  match?(name: string | undefined, signal: AbortSignal): Promise<Verdict>;
  list(): Promise<Owner[]>;
  /** False when there was no such template. */
  remove(owner: Owner): Promise<boolean>;
  /** Absent where the templates have to be removed one by one. */
  erase?(): Promise<void>;
  close?(): Promise<void>;
}

/** A sound chip's "no", such as a full store. A broken chip throws anything else. */
export class Refusal extends Error {
  readonly hr: Hresult;

  constructor(hr: Hresult, message: string) {
    super(message);
    this.hr = hr;
  }
}

/** Other systems store ids that are not text. Those are shown as `hex:…`, and can be named so. */
export function decodeUserId(bytes: Uint8Array): string {
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
  return /^$|^\s|\s$|^hex:|[\p{Cc}\ufffd]/u.test(text) ? `hex:${toHex(bytes)}` : text;
}

export function encodeUserId(name: string, maxBytes: number): Uint8Array {
  const bytes = /^hex:([0-9a-f]{2})*$/.test(name) ? fromHex(name.slice(4)) : new TextEncoder().encode(name);
  if (bytes.length <= maxBytes) return bytes;
  throw new Refusal(HR.E_INVALIDARG, `This sensor keeps names of up to ${maxBytes} bytes, and "${name}" is longer.`);
}
