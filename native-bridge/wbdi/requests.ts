import { NO_BYTES } from '../../winbio/bytes.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { type Struct, u32 } from '../../winbio/struct.ts';
import { dataOffset, type IoctlReply, ioctlName, type SensorHandle, SIZE_PROBE } from '../../winbio/wbdi.ts';

export interface IoctlOutcome<T> extends Outcome {
  /** Present whenever the request itself succeeded, even if the payload reports a failure. */
  payload?: T;
  output: Uint8Array;
}

/** No sensor's reply comes near this. A driver that asks for more has sent garbage. */
export const MAX_REPLY_BYTES = 256 * 2 ** 20;

/** The size that a driver asks for when the buffer was too small, or nothing for any other reply. */
export const sizeAskedFor = ({ hr, output }: IoctlReply): number | undefined =>
  hr === HR.S_OK && output.length === SIZE_PROBE ? u32.decode(output) : undefined;

export const isUnknownRequest = ({ hr }: Outcome): boolean =>
  hr === HR.ERROR_INVALID_FUNCTION || hr === HR.ERROR_NOT_SUPPORTED || hr === HR.E_NOTIMPL;

/** Joins the two levels of status: the request's, and the one in the payload. */
export function readReply<T extends { winBioHresult: number }>(
  code: number,
  layout: Struct<T>,
  reply: IoctlReply,
): IoctlOutcome<T> {
  if (failed(reply.hr)) return reply;
  const { output } = reply;
  if (output.length < dataOffset(layout)) {
    return {
      hr: HR.WINBIO_E_DEVICE_FAILURE,
      output,
      cause: `The reply to ${ioctlName(code)} has ${output.length} bytes, too few for ${layout.name}.`,
    };
  }
  const payload = layout.decode(output);
  return { hr: payload.winBioHresult, payload, output };
}

/** Sends a request and waits for it, once more with a larger buffer if the driver asks for one. */
export function ask<T extends { winBioHresult: number }>(
  handle: SensorHandle,
  code: number,
  layout: Struct<T>,
  input: Uint8Array = NO_BYTES,
): IoctlOutcome<T> {
  const send = (outputSize: number): IoctlReply => handle.start({ code, input, outputSize }).wait();
  const reply = send(layout.size);
  const size = sizeAskedFor(reply) ?? 0;
  return readReply(code, layout, size > layout.size && size <= MAX_REPLY_BYTES ? send(size) : reply);
}
