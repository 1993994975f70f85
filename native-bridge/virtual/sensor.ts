import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { decode } from 'cborg';
import { DEFAULT_DPI, type GreyImage } from '../../winbio/bir.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { SensorStatus } from '../../winbio/constants.ts';
import { HR } from '../../winbio/hresult.ts';
import {
  BLANK_PAYLOAD,
  CAPTURE_DATA,
  DIAGNOSTICS,
  encodePayload,
  Ioctl,
  type IoctlReply,
  type IoctlRequest,
  SIZE_PROBE,
} from '../../winbio/wbdi.ts';
import type { Cover, ImageSensor, Scan, SensorFacts, WbdiDevice } from '../wbdi/device.ts';
import { WbdiShim } from '../wbdi/shim.ts';
import { growFinger } from './finger.ts';
import {
  IOCTL_VIRTUAL,
  type Misbehaviour,
  REJECTIONS,
  type VirtualCommand,
  type VirtualOptions,
  type VirtualTouch,
} from './options.ts';
import type { Field } from './random.ts';
import { targetFrames } from './target.ts';
import { SENSOR_SIZE, touch } from './touch.ts';

/** A sensor that sees synthetic fingers, or a test target. */
class VirtualSensor implements ImageSensor {
  readonly facts: SensorFacts;
  readonly #options: VirtualOptions;
  readonly #touched = new EventTarget();
  readonly #target?: (seed: number) => GreyImage;
  #seed: number;
  #grown?: { number: number; finger: Field };
  #next?: VirtualTouch;
  #resting: Scan | null = null;

  constructor(options: VirtualOptions) {
    const { width, height } = options.size ?? SENSOR_SIZE;
    this.facts = {
      manufacturer: 'Ridgebench',
      model: 'Virtual sensor',
      firmware: { major: 1, minor: 0 },
      kind: 'touch',
      maxPixels: width * height,
      dpi: DEFAULT_DPI,
    };
    this.#options = options;
    this.#target = options.target && targetFrames(options.target, { width, height });
    this.#seed = options.seed ?? randomInt(2 ** 31);
  }

  /** The touch is for the pending scan, or else for the next. */
  place(next: VirtualTouch): void {
    this.#next = next;
    this.#touched.dispatchEvent(new Event('touch'));
  }

  rest(scan: Scan | null): void {
    this.#resting = scan;
    if (scan) this.#touched.dispatchEvent(new Event('touch'));
  }

  async scan(signal: AbortSignal): Promise<Scan> {
    if (this.#options.manual && !this.#next && !this.#resting) await once(this.#touched, 'touch', { signal });
    if (this.#resting) return this.#resting;
    const { finger: number = this.#options.finger ?? 1, ...pose } = this.#next ?? {};
    this.#next = undefined;
    if (this.#target) return { image: this.#target(this.#seed++) };
    if (this.#grown?.number !== number) this.#grown = { number, finger: growFinger(number) };
    return { image: touch(this.#grown.finger, { seed: this.#seed++, size: this.#options.size, ...pose }) };
  }

  async setIndicator(): Promise<void> {}

  /** The firmware is its version: a major and a minor byte. */
  async updateFirmware([major, minor = 0]: Uint8Array): Promise<void> {
    this.facts.firmware = { major, minor };
  }
}

const UNPLUGGED: IoctlReply = {
  hr: HR.ERROR_DEVICE_NOT_CONNECTED,
  output: NO_BYTES,
  cause: 'The virtual sensor is unplugged.',
};
const SHORT_REPLY_BYTES = 12;

/** The virtual sensor behind the shim, with the faults that it can be told to show. */
export class VirtualDevice implements WbdiDevice {
  readonly #sensor: VirtualSensor;
  readonly #shim: WbdiShim;
  #misbehaviour: Misbehaviour;
  #landing?: NodeJS.Timeout;

  constructor(options: VirtualOptions) {
    this.#sensor = new VirtualSensor(options);
    this.#shim = new WbdiShim(this.#sensor);
    this.#misbehaviour = options.misbehave ?? 'none';
  }

  cover(cover: Cover): Promise<void> {
    return this.#shim.cover(cover);
  }

  async ioctl(request: IoctlRequest, signal: AbortSignal): Promise<IoctlReply> {
    if (request.code === IOCTL_VIRTUAL) return this.#obey(request.input);
    return this.#before(request) ?? this.#after(request, await this.#shim.ioctl(request, signal));
  }

  close(): Promise<void> {
    return this.#shim.close();
  }

  async #obey(input: Uint8Array): Promise<IoctlReply> {
    const command: VirtualCommand = decode(input);
    this.#misbehaviour = command.misbehave ?? this.#misbehaviour;
    if (command.touch) this.#sensor.place(command.touch);
    const { rest, delay } = command;
    if (rest !== undefined) {
      clearTimeout(this.#landing);
      if (delay) this.#landing = setTimeout(() => this.#sensor.rest(rest), delay);
      else this.#sensor.rest(rest);
    }
    // A reset ends a pending capture, which then finds the sensor gone.
    if (command.misbehave === 'unplugged')
      await this.#shim.ioctl(
        { code: Ioctl.RESET, input: NO_BYTES, outputSize: BLANK_PAYLOAD.size },
        new AbortController().signal,
      );
    return { hr: HR.S_OK, output: NO_BYTES };
  }

  /** The answer of a sensor that is not ready. */
  #before({ code, outputSize }: IoctlRequest): IoctlReply | undefined {
    if (this.#misbehaviour === 'unplugged') return UNPLUGGED;
    if (this.#misbehaviour === 'uncalibrated' && code === Ioctl.CALIBRATE && outputSize > SIZE_PROBE)
      this.#misbehaviour = 'none';
    const busy = this.#misbehaviour === 'busy';
    if ((!busy && this.#misbehaviour !== 'uncalibrated') || outputSize < DIAGNOSTICS.size) return undefined;
    const sensorStatus = busy ? SensorStatus.BUSY : SensorStatus.NOT_CALIBRATED;
    if (code === Ioctl.GET_SENSOR_STATUS) return { hr: HR.S_OK, output: encodePayload(DIAGNOSTICS, { sensorStatus }) };
    if (code !== Ioctl.CAPTURE_DATA || outputSize < CAPTURE_DATA.size) return undefined;
    const winBioHresult = busy ? HR.WINBIO_E_DEVICE_BUSY : HR.WINBIO_E_INVALID_DEVICE_STATE;
    return { hr: HR.S_OK, output: encodePayload(CAPTURE_DATA, { winBioHresult, sensorStatus }) };
  }

  /** Spoils a finished capture. */
  #after({ code }: IoctlRequest, reply: IoctlReply): IoctlReply {
    if (this.#misbehaviour === 'unplugged') return UNPLUGGED;
    const accepted = code === Ioctl.CAPTURE_DATA && reply.output.length > CAPTURE_DATA.size;
    if (!accepted) return reply;
    if (this.#misbehaviour === 'short-reply') return { ...reply, output: reply.output.slice(0, SHORT_REPLY_BYTES) };
    const rejectDetail = REJECTIONS[this.#misbehaviour];
    return rejectDetail
      ? { ...reply, output: encodePayload(CAPTURE_DATA, { sensorStatus: SensorStatus.REJECT, rejectDetail }) }
      : reply;
  }
}
