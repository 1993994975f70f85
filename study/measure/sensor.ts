// Frames from a unit's sensor. Most sensors give one only under a finger, which is no fault.
import { readFrames } from '../../formats/frames.ts';
import type { Attempt } from '../../unit/protocol/attempt.ts';
import type { Unit } from '../../unit/protocol/operations.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { SensorStatus } from '../../winbio/constants.ts';
import { Fault, InputError } from '../../winbio/errors.ts';
import { HR } from '../../winbio/hresult.ts';
import { DIAGNOSTICS, Ioctl } from '../../winbio/wbdi.ts';
import type { NamedFrame } from './stack.ts';

export type FrameUnit = Pick<Unit, 'capture' | 'sendIoctl' | 'info'>;

export interface SensorOptions {
  frames: number;
  /** Seconds to wait for each frame. */
  wait?: number;
  signal?: AbortSignal;
  /** The sensor has given nothing so far, but is sound. */
  onNeedsFinger?(): void;
}

export const DEFAULT_WAIT_SECONDS = 30;
/** A sensor that runs freely has given a frame by then. */
const PATIENCE_SECONDS = 2;
const MOST_REJECTIONS = 10;
const STATUS_BYTES = 4096;

export const NEEDS_FINGER =
  'The sensor answers, but gives frames only under a finger. Press a plain, conductive target on it for each frame.';

/** A driver need not know the request, so only a plain "gone" or "failed" counts. */
async function requireSound(unit: FrameUnit): Promise<void> {
  const { hr, output, cause } = await unit.sendIoctl({
    code: Ioctl.GET_SENSOR_STATUS,
    input: NO_BYTES,
    outputSize: STATUS_BYTES,
  });
  if (hr === HR.ERROR_DEVICE_NOT_CONNECTED) throw new Fault(cause ?? 'The sensor is no longer connected.', hr);
  if (output.length >= DIAGNOSTICS.size && DIAGNOSTICS.decode(output).sensorStatus === SensorStatus.FAILURE)
    throw new Fault('The sensor gives no frame, and its status is WINBIO_SENSOR_FAILURE.');
}

/** Nothing if the time is up. */
async function captureWithin(unit: FrameUnit, seconds: number, signal?: AbortSignal): Promise<Attempt | undefined> {
  const abort = new AbortController();
  const end = (): void => abort.abort();
  const timer = Number.isFinite(seconds) ? setTimeout(end, 1000 * seconds) : undefined;
  signal?.throwIfAborted();
  signal?.addEventListener('abort', end);
  const attempt = await unit.capture({ signal: abort.signal, keep: false }).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener('abort', end);
  });
  signal?.throwIfAborted();
  if (attempt.bir || !abort.signal.aborted) return attempt;
  await requireSound(unit);
  return undefined;
}

function frameIn(bir: Uint8Array, name: string): NamedFrame {
  try {
    const [{ assumed: _, ...frame }] = readFrames(bir);
    return { ...frame, name };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`The sensor's sample cannot be measured, because ${error.message}. Give its frames as files.`);
  }
}

export async function* sensorFrames(unit: FrameUnit, options: SensorOptions): AsyncGenerator<NamedFrame> {
  const { frames, wait = DEFAULT_WAIT_SECONDS, signal, onNeedsFinger } = options;
  let seconds = Math.min(wait, PATIENCE_SECONDS);
  for (let taken = 0, rejections = 0; taken < frames; ) {
    const attempt = await captureWithin(unit, seconds, signal);
    if (attempt?.bir) {
      rejections = 0;
      yield frameIn(attempt.bir, `Capture ${++taken}`);
    } else if (attempt) {
      if (!attempt.rejectDetail)
        throw new InputError(`The sensor gave no frame (${attempt.result}). ${attempt.message}`);
      if (++rejections === MOST_REJECTIONS)
        throw new InputError(
          `The sensor answers, but turned down ${rejections} captures in a row (${attempt.rejectDetail}) and gave no picture. It may pass only what looks like a finger: give its raw frames as files.`,
        );
    } else if (seconds < wait) {
      onNeedsFinger?.();
      seconds = wait;
    } else throw new InputError(`No frame came in ${wait} s, after ${taken} of ${frames}. ${NEEDS_FINGER}`);
  }
}
