// What the driver of a secure match-on-chip sensor provides. It is protocol only: the host makes every check.
import type { Anchor } from '../../system/secure-connection/anchors.ts';
import type { ConnectionReply, ConnectionRequest } from '../../winbio/secure-connection.ts';
import type { WbdiDevice } from '../wbdi/device.ts';

/** What the service must know of one of our secure sensors. */
export interface SecureFacts {
  /** Where its chain may end, besides Microsoft's roots. */
  anchors: Anchor[];
  /** It gives an enrollment's nonce only after a touch that matched nothing. */
  identifiesFirst?: boolean;
}

export interface Progress {
  /** Complete at 100. */
  percent: number;
  rejectDetail?: number;
}

/** A template has no owner and no finger here, only its enrollment id. A sound chip's "no" is a Refusal. */
export interface SecureChip {
  /** Answers the standard requests. A capture leaves its touch in the chip, and gives a BIR without a picture. */
  standard: WbdiDevice;
  secure: SecureFacts;
  notices: string[];
  /** The most good touches that a template needs, where that is known. */
  touches?: number;
  /** To a reconnect it gives only the MAC. */
  connect(request: ConnectionRequest): Promise<Pick<ConnectionReply, 'mac'> & Partial<ConnectionReply>>;
  /** Opens an enrollment, and gives its nonce. */
  begin(): Promise<Uint8Array>;
  /** Adds the last touch to the enrollment. */
  update(): Promise<Progress>;
  /** The id of a stored template of the finger that is being enrolled. */
  duplicate(): Promise<Uint8Array | undefined>;
  commit(id: Uint8Array): Promise<void>;
  discard(): Promise<void>;
  /** Compares the last touch with every template. */
  match(nonce: Uint8Array): Promise<{ id: Uint8Array; mac: Uint8Array } | undefined>;
  list(): Promise<Uint8Array[]>;
  /** Gets at least one id, and only ids that were just listed. */
  remove(ids: Uint8Array[]): Promise<void>;
}
