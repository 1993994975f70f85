// Elan's image sensors: a small array with 14-bit samples, which the finger is swiped over.
import { setTimeout as sleep } from 'node:timers/promises';
import type { GreyImage } from '../../../winbio/bir.ts';
import { fromHex, viewOf } from '../../../winbio/bytes.ts';
import { Fault } from '../../../winbio/errors.ts';
import { RejectDetail } from '../../../winbio/reject-detail.ts';
import type { ImageSensor, Scan, SensorFacts } from '../../wbdi/device.ts';
import type { UsbDriver, UsbLink } from '../driver.ts';
import { finishSwipe, stitch } from '../swipe.ts';
import { BRIEFLY, cleanUp, hex, ignoreTimeout } from '../transport.ts';

const Command = {
  FIRMWARE: '40 19',
  SIZE: '00 0c',
  ACTIVATE: '40 2a',
  FRAME: '00 09',
  LEVEL: '40 24',
  CALIBRATION: '40 23',
  LIGHT_ON: '40 31',
  AWAIT_FINGER: '40 3f',
  STOP: '00 0b',
};
const Endpoint = { COMMAND: 0x01, FRAME: 0x82, REPLY: 0x83 };
const Calibration = { RUNNING: 1, DONE: 3 };
const Model = { LINEAR: '04f3:0907', ROW_MAJOR: '04f3:0c03', WIDE_REPLIES: '04f3:0c42' };
const FINGER_PRESENT = 0x55;
const FIRST_FIRMWARE_WITH_LEVEL = 0x0138;
const MAX_DRIFT = 500;
const CALIBRATION_POLLS = 10;
const MAX_ROWS = 50;
const FRAMES = { min: 7, max: 30, spoiltByLifting: 2 };
/** The chip answers within 200 ms while a finger is on it. The rest is for a busy host. */
const SWIPE_END_MS = 500;

const PRODUCTS = [
  ...Array.from({ length: 0x33 }, (_, i) => 0x0c01 + i),
  ...[0x0903, 0x0907, 0x0c3d, 0x0c42, 0x0c4b, 0x0c4d, 0x0c4f, 0x0c58, 0x0c63, 0x0c6e],
];

export const elan: UsbDriver = {
  name: 'Elan image sensor',
  route: 'usb',
  ids: PRODUCTS.map((product) => `04f3:${hex(product, 4)}`),
  async open(link) {
    const firmware = viewOf(await ask(link, Command.FIRMWARE, 2)).getUint16(0);
    const [first, , second] = await ask(link, Command.SIZE, 4);
    if (link.id === Model.LINEAR) await ask(link, Command.ACTIVATE, 2);
    // Some report the last index in place of the count.
    const extra = first & second & 1;
    const [width, height] = link.id === Model.ROW_MAJOR ? [first, second] : [second, first];
    if (!width || !height) throw new Fault(`The sensor gave its size as ${width} x ${height}.`);
    return new Elan(link, firmware, width + extra, height + extra);
  },
};

async function ask(link: UsbLink, command: string, length: number, endpoint = Endpoint.REPLY): Promise<Uint8Array> {
  await link.write(Endpoint.COMMAND, fromHex(command));
  const reply = await link.read(endpoint, length);
  if (reply.length < length) throw new Fault(`The sensor answered ${command} with ${reply.length} of ${length} bytes.`);
  return reply;
}

class Elan implements ImageSensor {
  readonly facts: SensorFacts;
  readonly #link: UsbLink;
  readonly #firmware: number;
  readonly #width: number;
  readonly #arrayHeight: number;
  readonly #height: number;
  readonly #canvasWidth: number;
  readonly #statusLength: number;

  constructor(link: UsbLink, firmware: number, width: number, arrayHeight: number) {
    this.#link = link;
    this.#firmware = firmware;
    this.#width = width;
    this.#arrayHeight = arrayHeight;
    this.#height = Math.min(arrayHeight, MAX_ROWS);
    this.#canvasWidth = Math.floor((width * 3) / 2);
    this.#statusLength = link.id === Model.WIDE_REPLIES ? 2 : 1;
    this.facts = {
      manufacturer: 'Elan',
      model: `${link.id}, ${width} x ${arrayHeight}`,
      firmware: { major: firmware >> 8, minor: firmware & 0xff },
      kind: 'swipe',
      maxPixels: this.#canvasWidth * this.#height * FRAMES.max,
    };
  }

  async scan(signal: AbortSignal): Promise<Scan> {
    const frames: Uint16Array[] = [];
    try {
      const background = await this.#background();
      await this.#send(Command.LIGHT_ON);
      while (frames.length < FRAMES.max && (await this.#hasFinger(signal, frames.length ? SWIPE_END_MS : undefined)))
        frames.push((await this.#frame()).map((sample, i) => Math.max(0, sample - background[i])));
    } finally {
      await cleanUp(() => this.#link.write(Endpoint.COMMAND, fromHex(Command.STOP), BRIEFLY));
    }
    if (frames.length < FRAMES.min) return { rejectDetail: RejectDetail.TOO_SHORT };
    const strips = frames.slice(0, -FRAMES.spoiltByLifting).map((frame) => this.#toGrey(frame));
    return finishSwipe(stitch(strips, this.#canvasWidth));
  }

  /** A frame without a finger. It drifts with the temperature, so every scan takes its own. */
  async #background(): Promise<Uint16Array> {
    const fussy = this.#link.id === Model.WIDE_REPLIES;
    for (let attempt = 0; attempt < CALIBRATION_POLLS; attempt++) {
      const background = await this.#frame();
      if (this.#firmware < FIRST_FIRMWARE_WITH_LEVEL && !fussy) return background;
      const level = viewOf(await ask(this.#link, Command.LEVEL, 2)).getUint16(0);
      const mean = Math.floor(background.reduce((sum, sample) => sum + sample, 0) / background.length);
      if (Math.abs(mean - level) <= MAX_DRIFT && !(fussy && (level < 2500 || level > 5500))) return background;
      if (!(await this.#calibrates())) break;
    }
    throw new Fault('The sensor could not calibrate. Take the finger off it, wipe it and try again.');
  }

  async #calibrates(): Promise<boolean> {
    let started = false;
    for (let poll = 0; poll <= CALIBRATION_POLLS; poll++) {
      const [state] = await ask(this.#link, Command.CALIBRATION, this.#statusLength);
      if (started && state === Calibration.DONE) return true;
      started ||= state === Calibration.RUNNING;
      await sleep(50);
    }
    return false;
  }

  async #hasFinger(signal: AbortSignal, timeout?: number): Promise<boolean> {
    await this.#send(Command.AWAIT_FINGER);
    const reply = await this.#link.read(Endpoint.REPLY, this.#statusLength, { signal, timeout }).catch(ignoreTimeout);
    if (!reply?.length) return false;
    if (reply[0] !== FINGER_PRESENT)
      throw new Fault(`The sensor answered the wait for a finger with ${hex(reply[0])}.`);
    return true;
  }

  /** The middle rows, row by row. */
  async #frame(): Promise<Uint16Array> {
    const [width, arrayHeight] = [this.#width, this.#arrayHeight];
    const samples = viewOf(await ask(this.#link, Command.FRAME, 2 * width * arrayHeight, Endpoint.FRAME));
    const margin = (arrayHeight - this.#height) >> 1;
    const rowMajor = this.#link.id === Model.ROW_MAJOR;
    return new Uint16Array(width * this.#height).map((_, i) => {
      const [x, y] = [i % width, margin + Math.floor(i / width)];
      return samples.getUint16(2 * (rowMajor ? y * width + x : x * arrayHeight + y), true);
    });
  }

  /** Spreads each frame over the grey scale by its own quantiles, since pressure changes along a swipe. */
  #toGrey(frame: Uint16Array): GreyImage {
    const sorted = frame.toSorted();
    const [a, b, c] = [0, 30, 65].map((percent) => sorted[Math.floor((percent * sorted.length) / 100)]);
    const d = sorted[sorted.length - 1];
    const ramp = (value: number, from: number, to: number, span: number): number =>
      to > from ? Math.floor((span * (value - from)) / (to - from)) : 0;
    const grey = (value: number): number => {
      if (this.#link.id === Model.LINEAR) return ramp(value, a, d, 255);
      if (value < b) return ramp(value, a, b, 99);
      return value < c ? 99 + ramp(value, b, c, 56) : 155 + ramp(value, c, d, 100);
    };
    return { width: this.#width, height: this.#height, pixels: Uint8Array.from(frame, grey) };
  }

  #send(command: string): Promise<void> {
    return this.#link.write(Endpoint.COMMAND, fromHex(command));
  }
}
