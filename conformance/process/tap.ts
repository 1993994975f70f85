import { setTimeout } from 'node:timers/promises';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { SensorStatus } from '../../winbio/constants.ts';
import { HR } from '../../winbio/hresult.ts';
import {
  CAPTURE_DATA,
  dataOffset,
  Ioctl,
  type IoctlReply,
  type IoctlRequest,
  type Overlapped,
  type PendingIoctl,
  type SensorHandle,
  SIZE_PROBE,
} from '../../winbio/wbdi.ts';

/** Any request that is not waiting for a finger ends well within this. */
export const AT_ONCE_MS = 2_000;

export const UNTOUCHED = 'The device ended the capture with no finger on it, so none can be held pending.';

/** A sample that comes this soon after a request may have been on its way before it. */
export const CROSSING_MS = 100;

const STALLED_PROBE: IoctlReply = {
  hr: HR.WINBIO_E_DEVICE_FAILURE,
  output: NO_BYTES,
  cause: 'The driver does not answer the size probe of a capture at once: see wbdi.capture-data.size-probe.',
};
const pause = new Int32Array(new SharedArrayBuffer(4));

/** Whether the event is signalled within that time. */
export async function signalledWithin(milliseconds: number, overlapped: Overlapped): Promise<boolean> {
  // Polled, because a vendor's OVERLAPPED may be freed once the wait is over.
  for (const end = performance.now() + milliseconds; performance.now() < end; await setTimeout(1))
    if (overlapped.signalled) return true;
  return overlapped.signalled;
}

/** Stands between the sensor adapter and the device, so that a check can count, spoil or repeat the captures. */
export class Tap implements SensorHandle {
  readonly native?: bigint;
  /** How many the running check has sent, size probes aside. */
  captures = 0;
  /** How many bytes have gone to the device and come back. */
  bytes = 0;
  /** Gets each capture's reply, and gives the one that the adapter is to see. */
  onCapture?: (reply: IoctlReply, request: IoctlRequest) => IoctlReply;
  /** While this is set, it is the reply to every capture, and the device is not asked. */
  replay?: IoctlReply;
  readonly #device: SensorHandle;
  readonly #pending = new Set<PendingIoctl>();
  #capture?: PendingIoctl;
  #stalledProbes = 0;

  constructor(device: SensorHandle) {
    this.#device = device;
    this.native = device.native;
  }

  /** Whether the latest capture has ended in a sample or a rejection. */
  get hasSample(): boolean {
    const { output = NO_BYTES } = this.#capture?.signalled ? this.#capture.wait() : {};
    const { sensorStatus } = output.length >= dataOffset(CAPTURE_DATA) ? CAPTURE_DATA.decode(output) : {};
    return sensorStatus === SensorStatus.ACCEPT || sensorStatus === SensorStatus.REJECT;
  }

  start(request: IoctlRequest, ...rest: []): PendingIoctl {
    const isCapture = request.code === Ioctl.CAPTURE_DATA && request.outputSize > SIZE_PROBE;
    const { onCapture, replay } = isCapture ? this : ({} as Partial<Tap>);
    const isReplayed = replay && replay.output.length <= request.outputSize;
    const pending = isReplayed
      ? { signalled: true, whenSignalled: async () => {}, cancel() {}, wait: () => replay }
      : this.#device.start(request, ...rest);
    if (isCapture) {
      this.captures++;
      this.#capture = pending;
    }
    this.#pending.add(pending);
    void pending.whenSignalled().then(() => {
      this.#pending.delete(pending);
      if (!isReplayed) this.bytes += request.input.length + pending.wait().output.length;
    });
    if (request.code === Ioctl.CAPTURE_DATA && !isCapture)
      return Object.create(pending, { wait: { value: () => this.#probed(pending) } });
    return onCapture ? Object.create(pending, { wait: { value: () => onCapture(pending.wait(), request) } }) : pending;
  }

  /** Cancels what is pending, and says whether it ended. */
  async drain(milliseconds: number): Promise<boolean> {
    const pending = [...this.#pending].filter(({ signalled }) => !signalled);
    for (const request of pending) request.cancel();
    return (await Promise.all(pending.map((request) => signalledWithin(milliseconds, request)))).every(Boolean);
  }

  close(): void {
    this.#device.close();
  }

  /** A driver that holds the probe for a finger would otherwise hold up every check in turn. */
  #probed(pending: PendingIoctl): IoctlReply {
    const end = performance.now() + (this.#stalledProbes < 2 ? AT_ONCE_MS : 20);
    while (!pending.signalled && performance.now() < end) Atomics.wait(pause, 0, 0, 0.2);
    if (pending.signalled) return pending.wait();
    this.#stalledProbes++;
    pending.cancel();
    return STALLED_PROBE;
  }
}
