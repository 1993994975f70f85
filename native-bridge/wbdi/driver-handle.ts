import { writeSync } from 'node:fs';
import { MessageChannel, type MessagePort, receiveMessageOnPort, type Worker } from 'node:worker_threads';
import { startWorker } from '../../system/start-worker.ts';
import type { GreyImage } from '../../winbio/bir.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { Fault, unpackError } from '../../winbio/errors.ts';
import { HR } from '../../winbio/hresult.ts';
import type { IoctlReply, IoctlRequest, PendingIoctl, SensorHandle } from '../../winbio/wbdi.ts';
import type { DeviceFacts, SensorChoice } from '../open-device.ts';
import type { FromDriver, ToDriver } from './driver-protocol.ts';
import type { Transfer } from './transfers.ts';

/** A driver gets this long to end a request that is being waited for. Waiting for a finger does not block, so it does not count. */
const REQUEST_DEADLINE_MS = 30_000;
const CLOSE_DEADLINE_MS = 2_000;

/** As with a driver whose INF sets Exclusive, a device has one handle at a time. */
const openDevices = new Set<string | undefined>();

const failure = (cause: string): IoctlReply => ({ hr: HR.WINBIO_E_DEVICE_FAILURE, output: NO_BYTES, cause });

/** The control thread's handle on one of our devices, which runs on a driver thread. */
export class DriverHandle implements SensorHandle {
  readonly #device?: string;
  readonly #port: MessagePort;
  readonly #worker: Worker;
  /** Counts the driver thread's messages, so that there is something to block on. */
  readonly #posted = new Int32Array(new SharedArrayBuffer(4));
  readonly #requests = new Map<number, { finish(reply: IoctlReply): void; onTransfer?(transfer: Transfer): void }>();
  #lastId = 0;
  #picture?: GreyImage;
  #onOpeningTransfer?: (transfer: Transfer) => void;
  #facts?: DeviceFacts;
  #failure?: Error;
  #released = false;
  #closed = false;

  /** With `remote`, the device is opened by the process behind that link's address. */
  constructor(choice: SensorChoice, remote?: string) {
    this.#device = choice.files?.join() ?? choice.sensor;
    if (openDevices.has(this.#device))
      throw new Fault(`${this.#device} is already open, and a sensor has one user at a time.`, HR.E_ACCESSDENIED);
    openDevices.add(this.#device);
    const { port1, port2 } = new MessageChannel();
    this.#port = port1.on('message', (message) => this.#receive(message));
    this.#worker = startWorker('driver-thread', import.meta.url, {
      workerData: { port: port2, posted: this.#posted, remote },
      transferList: [port2],
      // By default a worker opens process.stdout, which fails under Wine and makes the descriptor non-blocking.
      stdout: true,
      stderr: true,
    });
    for (const output of [this.#worker.stdout, this.#worker.stderr]) output.on('data', (text) => writeSync(2, text));
    this.#send({ type: 'open', choice });
  }

  /** Blocks until the device is open, and throws if it cannot be. */
  opened(onTransfer?: (transfer: Transfer) => void): DeviceFacts {
    this.#onOpeningTransfer = onTransfer;
    this.#blockUntil(() => Boolean(this.#facts ?? this.#failure), REQUEST_DEADLINE_MS);
    if (this.#facts) return this.#facts;
    const error = this.#failure ?? new Fault('The sensor did not open in time.');
    this.close();
    throw error;
  }

  start(request: IoctlRequest, onTransfer?: (transfer: Transfer) => void): PendingIoctl {
    const id = ++this.#lastId;
    let reply: IoctlReply | undefined;
    let finish = (_: IoctlReply): void => {};
    const signalled = new Promise<void>((resolve) => {
      finish = (result) => {
        reply = result;
        this.#picture = result.picture ?? this.#picture;
        this.#requests.delete(id);
        resolve();
      };
    });
    this.#requests.set(id, { finish, onTransfer });
    if (this.#failure) finish(failure(this.#failure.message));
    else this.#send({ type: 'start', id, request });

    const cancel = (): void => this.#send({ type: 'cancel', id });
    const hasEnded = (milliseconds: number): boolean => this.#blockUntil(() => reply !== undefined, milliseconds);
    return {
      get signalled() {
        return hasEnded(0);
      },
      whenSignalled: () => signalled,
      cancel,
      wait() {
        hasEnded(REQUEST_DEADLINE_MS);
        if (reply) return reply;
        const timedOut = failure(`The sensor did not answer within ${REQUEST_DEADLINE_MS / 1000} seconds.`);
        cancel();
        finish(timedOut);
        return timedOut;
      },
    };
  }

  takePicture(): GreyImage | undefined {
    const picture = this.#picture;
    this.#picture = undefined;
    return picture;
  }

  close(): void {
    if (this.#released) return;
    this.#released = true;
    openDevices.delete(this.#device);
    this.#send({ type: 'close' });
    this.#blockUntil(() => this.#closed, CLOSE_DEADLINE_MS);
    this.#fail(new Fault('The sensor is closed.'));
    this.#port.close();
    void this.#worker.terminate();
  }

  #send(message: ToDriver): void {
    this.#port.postMessage(message);
  }

  #receive(message: FromDriver): void {
    if (message.type === 'opened') this.#facts = message.facts;
    else if (message.type === 'transfer')
      (message.id ? this.#requests.get(message.id)?.onTransfer : this.#onOpeningTransfer)?.(message.transfer);
    else if (message.type === 'done') this.#requests.get(message.id)?.finish(message.reply);
    else if (message.type === 'failed') this.#fail(unpackError(message.error));
    else this.#closed = true;
  }

  #fail(error: Error): void {
    this.#failure ??= error;
    for (const request of this.#requests.values()) request.finish(failure(error.message));
  }

  #blockUntil(done: () => boolean, milliseconds: number): boolean {
    const deadline = performance.now() + milliseconds;
    while (!done()) {
      const posted = Atomics.load(this.#posted, 0);
      const received = receiveMessageOnPort(this.#port);
      if (received) this.#receive(received.message);
      else if (Atomics.wait(this.#posted, 0, posted, deadline - performance.now()) === 'timed-out') return false;
    }
    return true;
  }
}
