import { NO_BYTES } from '../../winbio/bytes.ts';
import { messageOf } from '../../winbio/errors.ts';
import { HR, type Hresult } from '../../winbio/hresult.ts';
import { u32 } from '../../winbio/struct.ts';
import { Ioctl, type IoctlReply, type IoctlRequest, SENSOR_ATTRIBUTES } from '../../winbio/wbdi.ts';
import type { WbdiDevice } from '../wbdi/device.ts';
import { WbdiShim } from '../wbdi/shim.ts';
import { type Chip, type Enrollment, NO_PICTURE, type Owner, Refusal } from './chip.ts';
import { CHIP_CAPABILITIES, confirmErase, decodeJson, encodeJson, type RequestName, requestName } from './requests.ts';

/** Whatever a request holds. It may come from the console, so nothing is taken for granted. */
type Input = Partial<Record<'name' | 'finger' | 'confirmation', unknown>>;

const refuse = (hr: Hresult, cause?: string): IoctlReply => ({ hr, output: NO_BYTES, cause });

/** Presents a match-on-chip driver as a WBDI device that does its work through vendor IOCTLs. */
export class ChipDevice implements WbdiDevice {
  readonly #chip: Chip;
  /** Answers the standard requests. */
  readonly #shim: WbdiShim;
  #enrollment?: Enrollment;
  #running?: { abort: AbortController; answer: Promise<unknown> };

  constructor(chip: Chip) {
    this.#chip = chip;
    this.#shim = new WbdiShim({
      facts: { ...chip.facts, maxPixels: 0 },
      scan: () => Promise.reject(new Error(NO_PICTURE)),
      reset: () => this.#stop(),
    });
  }

  get enrolling(): boolean {
    return this.#enrollment !== undefined;
  }

  async ioctl(request: IoctlRequest, signal: AbortSignal): Promise<IoctlReply> {
    const name = requestName(request.code);
    if (!name) return this.#standard(request, signal);
    if (this.#running) return refuse(HR.WINBIO_E_DEVICE_BUSY, 'The sensor is busy with another request.');
    const abort = new AbortController();
    const cancel = (): void => abort.abort();
    signal.addEventListener('abort', cancel);
    try {
      signal.throwIfAborted();
      this.#running = { abort, answer: this.#answer(name, parseInput(request.input), abort.signal) };
      const output = encodeJson(await this.#running.answer);
      return output.length <= request.outputSize ? { hr: HR.S_OK, output } : refuse(HR.E_NOT_SUFFICIENT_BUFFER);
    } catch (error) {
      if (signal.aborted || abort.signal.aborted) return refuse(HR.WINBIO_E_CANCELED);
      return refuse(error instanceof Refusal ? error.hr : HR.WINBIO_E_DEVICE_FAILURE, messageOf(error));
    } finally {
      this.#running = undefined;
      signal.removeEventListener('abort', cancel);
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.#stop()]);
    await this.#chip.close?.();
  }

  async #standard(request: IoctlRequest, signal: AbortSignal): Promise<IoctlReply> {
    if (request.code === Ioctl.CAPTURE_DATA) return refuse(HR.WINBIO_E_UNSUPPORTED_DATA_TYPE, NO_PICTURE);
    const reply = await this.#shim.ioctl(request, signal);
    if (request.code === Ioctl.GET_ATTRIBUTES && reply.output.length >= SENSOR_ATTRIBUTES.size)
      reply.output.set(u32.encode(CHIP_CAPABILITIES), SENSOR_ATTRIBUTES.offsetOf('capabilities'));
    return reply;
  }

  async #answer(name: RequestName, input: Input, signal: AbortSignal): Promise<unknown> {
    const chip = this.#chip;
    switch (name) {
      case 'describe':
        return { touches: chip.touches };
      case 'enrollTouch':
        return this.#openEnrollment().touch(signal);
      case 'commitEnrollment':
        await this.#openEnrollment().commit?.();
        this.#enrollment = undefined;
        return {};
      case 'discardEnrollment':
        return this.#discard();
    }
    if (this.#enrollment) throw new Refusal(HR.WINBIO_E_ENROLLMENT_IN_PROGRESS, 'The chip is enrolling a finger.');
    switch (name) {
      case 'beginEnrollment':
        this.#enrollment = await chip.enroll(ownerIn(input));
        return {};
      case 'match':
        if (!chip.match) throw new Refusal(HR.E_NOTIMPL, 'This sensor does not say whose finger touched it.');
        return chip.match(typeof input.name === 'string' ? input.name : undefined, signal);
      case 'list':
        return chip.list();
      case 'remove':
        if (await chip.remove(ownerIn(input))) return {};
        throw new Refusal(HR.WINBIO_E_DATABASE_NO_SUCH_RECORD, 'The chip holds no such template.');
      case 'erase':
        confirmErase(input.confirmation);
        if (chip.erase) return chip.erase();
        for (const owner of await chip.list()) await chip.remove(owner);
        return {};
    }
  }

  #openEnrollment(): Enrollment {
    if (this.#enrollment) return this.#enrollment;
    throw new Refusal(HR.WINBIO_E_INVALID_DEVICE_STATE, 'The chip has no enrollment open.');
  }

  async #discard(): Promise<void> {
    const enrollment = this.#enrollment;
    this.#enrollment = undefined;
    await enrollment?.discard();
  }

  async #stop(): Promise<void> {
    this.#running?.abort.abort();
    await Promise.allSettled([this.#running?.answer]);
    await this.#discard();
  }
}

function parseInput(bytes: Uint8Array): Input {
  try {
    return decodeJson<Input | null>(bytes) ?? {};
  } catch {
    throw new Refusal(HR.E_INVALIDARG, 'The request is not JSON.');
  }
}

function ownerIn({ name, finger }: Input): Owner {
  if (typeof name === 'string' && name && typeof finger === 'number') return { name, finger };
  throw new Refusal(HR.E_INVALIDARG, 'The request needs a name and a finger.');
}
