// A recording is JSON Lines: a header, and then each IOCTL with its reply, in the order in which they ended.
import { appendFileSync } from 'node:fs';
import type { IoctlReply, IoctlRequest, SensorHandle } from '../../winbio/wbdi.ts';
import { IOCTL_VIRTUAL } from '../virtual/options.ts';
import type { DriverHandle } from './driver-handle.ts';

export const RECORDING_HEADER = '{"ridgebench":"recording","version":1}\n';

const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64');
const hex = (value: number): string => `0x${value.toString(16).toUpperCase()}`;

const lineOf = (
  { code, input, outputSize }: IoctlRequest,
  { hr, output, cause, picture }: IoctlReply,
  isSecret: boolean,
  cancelled: boolean,
): string =>
  `${JSON.stringify({
    code: hex(code),
    input: isSecret ? undefined : base64(input),
    outputSize,
    hr: hex(hr),
    output: base64(output),
    cause,
    cancelled: cancelled || undefined,
    picture: picture && { ...picture, pixels: base64(picture.pixels) },
  })}\n`;

/**
 * Appends each exchange to `path` before its caller sees the reply, so that the one that crashes an adapter is there.
 * An input is left out while `isSecret` says that it may hold a key.
 */
export function recorded(
  handle: SensorHandle & Pick<DriverHandle, 'start'>,
  path: string,
  isSecret: () => boolean,
): SensorHandle {
  const start: DriverHandle['start'] = (request, onTransfer) => {
    const pending = handle.start(request, onTransfer);
    if (request.code === IOCTL_VIRTUAL) return pending;
    const secret = isSecret();
    let [isWritten, cancelled] = [false, false];
    return {
      get signalled() {
        return pending.signalled;
      },
      whenSignalled: () => pending.whenSignalled(),
      cancel() {
        cancelled ||= !pending.signalled;
        pending.cancel();
      },
      wait() {
        const reply = pending.wait();
        if (!isWritten) appendFileSync(path, lineOf(request, reply, secret, cancelled));
        isWritten = true;
        return reply;
      },
    };
  };
  return { native: handle.native, close: () => handle.close(), start };
}
