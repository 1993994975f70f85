import { NO_BYTES } from '../../winbio/bytes.ts';
import { messageOf } from '../../winbio/errors.ts';
import { HR } from '../../winbio/hresult.ts';
import type { IoctlReply, IoctlRequest } from '../../winbio/wbdi.ts';
import type { WbdiDevice } from '../wbdi/device.ts';
import { type Connection, cleanUp } from './transport.ts';

/** After this long without a request, the system's own fingerprint service may have the sensor back. */
const IDLE_MS = 60_000;
/** How long a driver gets for its last words before its transfers are cancelled. */
const FAREWELL_MS = 1000;

/** One spell of having the device open. */
export interface Session {
  device: WbdiDevice;
  connection: Connection<unknown>;
  /** False while closing would lose something, such as half an enrollment. */
  mayRest(): boolean;
}

/** Outlives unplugging, suspend and failure: the request that meets one fails, and the next opens the sensor afresh. */
export class ReopeningDevice implements WbdiDevice {
  readonly #open: () => Promise<Session>;
  #session?: Session;
  /** Opening and closing take turns. */
  #turn: Promise<unknown> = Promise.resolve();
  #requests = 0;
  #idle?: NodeJS.Timeout;
  #closed = false;

  constructor(first: Session, open: () => Promise<Session>) {
    this.#session = first;
    this.#open = open;
    this.#restWhenIdle();
  }

  async ioctl(request: IoctlRequest, signal: AbortSignal): Promise<IoctlReply> {
    const alone = this.#requests++ === 0;
    clearTimeout(this.#idle);
    try {
      const session = await this.#inTurn(async () => {
        if (this.#closed) throw new Error('The sensor is closed.');
        if (alone && !(await this.#session?.connection.alive())) await this.#drop();
        this.#session ??= await this.#open();
        return this.#session;
      });
      const reply = await session.device.ioctl(request, signal);
      if (reply.hr === HR.WINBIO_E_DEVICE_FAILURE && this.#requests === 1) await this.#inTurn(() => this.#drop());
      return reply;
    } catch (error) {
      return { hr: HR.WINBIO_E_DEVICE_FAILURE, output: NO_BYTES, cause: messageOf(error) };
    } finally {
      if (--this.#requests === 0) this.#restWhenIdle();
    }
  }

  close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#idle);
    return this.#inTurn(() => this.#drop());
  }

  #inTurn<T>(step: () => Promise<T>): Promise<T> {
    const done = this.#turn.then(step);
    this.#turn = done.catch(() => {});
    return done;
  }

  #restWhenIdle(): void {
    if (this.#session?.mayRest()) this.#idle = setTimeout(() => this.#inTurn(() => this.#drop()), IDLE_MS).unref();
  }

  async #drop(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    if (!session) return;
    await new Promise<void>((resolve) => {
      const deadline = setTimeout(resolve, FAREWELL_MS);
      void cleanUp(
        () => session.device.close(),
        () => clearTimeout(deadline),
        resolve,
      );
    });
    await session.connection.close();
  }
}
