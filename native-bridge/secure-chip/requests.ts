// The vendor IOCTLs between a secure chip's driver and its adapters. They are plain bytes, since the C example sends them too.
import { encodeVendorBir } from '../../winbio/bir.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { DataFlag } from '../../winbio/constants.ts';
import { failed } from '../../winbio/hresult.ts';
import { DIGEST_BYTES } from '../../winbio/secure-connection.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { hresult, struct, u32 } from '../../winbio/struct.ts';
import { IOCTL_VENDOR, payloadData, type SensorHandle } from '../../winbio/wbdi.ts';
import { readReply } from '../wbdi/requests.ts';

const code = (index: number): number => IOCTL_VENDOR + 0x100 + 4 * index;

export const ChipRequest = {
  /** Gives a byte with the touches that a template needs, or nothing. */
  HINT: code(0),
  /** Gives the nonce. */
  BEGIN: code(1),
  /** Gives two bytes: the percent, and the reject detail or 0. */
  UPDATE: code(2),
  /** Gives an id, or nothing. */
  DUPLICATE: code(3),
  /** Takes the id. */
  COMMIT: code(4),
  DISCARD: code(5),
  /** Takes the nonce. Gives the id and the MAC, or nothing. */
  MATCH: code(6),
  /** Gives the ids. */
  LIST: code(7),
  /** Takes one id. */
  REMOVE: code(8),
  /** Takes ERASE_CONFIRMATION. */
  ERASE: code(9),
} as const;

export const CHIP_REPLY = struct('CHIP_REPLY', { payloadSize: u32, winBioHresult: hresult, dataSize: u32 });

const REPLY_ROOM = 0x10000;

/** The sample of every capture. It says only that a touch is in the chip. */
export const touchBir = (purpose: number): Uint8Array =>
  encodeVendorBir(new TextEncoder().encode('touch'), DataFlag.PROCESSED, { purpose });

export const splitIds = (bytes: Uint8Array): Uint8Array[] =>
  Array.from({ length: bytes.length / DIGEST_BYTES }, (_, i) => bytes.slice(i * DIGEST_BYTES, (i + 1) * DIGEST_BYTES));

/** There is `data` exactly when the chip did as it was asked. */
export function askChip(handle: SensorHandle, code: number, input = NO_BYTES): Outcome & { data?: Uint8Array } {
  const reply = handle.start({ code, input, outputSize: REPLY_ROOM }).wait();
  const { hr, output } = readReply(code, CHIP_REPLY, reply);
  return failed(hr) ? { hr, cause: reply.cause } : { hr, data: payloadData(CHIP_REPLY, output) ?? NO_BYTES };
}

export function tellChip(handle: SensorHandle, code: number, input?: Uint8Array): Outcome {
  const { data: _, ...outcome } = askChip(handle, code, input);
  return outcome;
}
