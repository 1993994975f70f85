// DigitalPersona U.are.U, and the Microsoft readers built on it: optical, with a scrambled picture.
import { createCipheriv } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { concatBytes, fromHex, NO_BYTES, viewOf } from '../../../winbio/bytes.ts';
import { Fault } from '../../../winbio/errors.ts';
import { u32 } from '../../../winbio/struct.ts';
import { IOCTL_VENDOR } from '../../../winbio/wbdi.ts';
import type { ImageSensor, Scan, SensorFacts } from '../../wbdi/device.ts';
import type { ControlSetup, UsbDriver, UsbLink } from '../driver.ts';
import { BRIEFLY, cleanUp } from '../transport.ts';
import { decodePicture, HEIGHT, TRANSFER_SIZE, WIDTH } from './uareu-picture.ts';

const Register = {
  POWER: 0x07,
  SEED: 0x33,
  KEY: 0x34,
  MODE: 0x4e,
  IDENTITY: 0xf0,
  RESPONSE: 0x2000,
  CHALLENGE: 0x2010,
};
const Mode = { AWAIT_FINGER: 0x10, AWAIT_LIFT: 0x12, CAPTURE: 0x20, OFF: 0x70 };
const Event = { POWERED_UP: 0x56aa, FINGER_DOWN: 0x0101, FINGER_LIFTED: 0x0200 };
const ASLEEP = 0x80;
const STUCK = 0x84;
const POWER_POLLS = 100;
const POWER_UP_MS = 300;
/** A finger that stays down does not hold its picture back for longer than this. */
const LIFT_MS = 3000;
/** The key goes over the same wire, so a fixed seed gives nothing away, and it lets recorded traffic replay. */
const SEED = 0x51ea2124;
const CHALLENGE_KEY = fromHex('79 ac 91 79 5c a1 47 8e 98 e0 0f 3c 59 8f 5f 4b');

export const uareu: UsbDriver = {
  name: 'DigitalPersona U.are.U',
  route: 'usb',
  ids: ['05ba:0007', '05ba:0008', '05ba:000a', '045e:00bb', '045e:00bc', '045e:00bd', '045e:00ca'],
  open: (link) => new UareU(link),
};

/** Events can arrive before they are awaited, so one read is always pending and they queue here. */
class Events {
  readonly #queue: number[] = [];
  readonly #stop = new AbortController();
  readonly #reading: Promise<void>;
  #failure?: unknown;
  #wake = (): void => {};

  constructor(link: UsbLink, signal: AbortSignal) {
    this.#reading = this.#read(link, AbortSignal.any([signal, this.#stop.signal]));
  }

  /** Skips to the event. False when the time runs out. */
  async arrives(event: number, milliseconds?: number): Promise<boolean> {
    let late = false;
    const expire = (): void => {
      late = true;
      this.#wake();
    };
    const timer = milliseconds && setTimeout(expire, milliseconds);
    try {
      for (;;) {
        while (this.#queue.length) if (this.#queue.shift() === event) return true;
        if (this.#failure) throw this.#failure;
        if (late) return false;
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      }
    } finally {
      clearTimeout(timer);
    }
  }

  stop(): Promise<void> {
    this.#stop.abort();
    return this.#reading;
  }

  async #read(link: UsbLink, signal: AbortSignal): Promise<void> {
    while (!this.#failure) {
      try {
        const packet = await link.read(0x81, 64, { signal });
        if (packet.length >= 2) this.#queue.push(viewOf(packet).getUint16(0));
      } catch (error) {
        this.#failure = error;
      }
      this.#wake();
    }
  }
}

const access = (register: number): ControlSetup => ({ requestType: 0x40, request: 0x04, value: register, index: 0 });

class UareU implements ImageSensor {
  readonly facts: SensorFacts;
  readonly #link: UsbLink;
  #lastTransfer = NO_BYTES;

  constructor(link: UsbLink) {
    this.#link = link;
    const manufacturer = link.id.startsWith('045e') ? 'Microsoft' : 'DigitalPersona';
    this.facts = { manufacturer, model: `U.are.U ${link.id}`, kind: 'touch', maxPixels: WIDTH * HEIGHT, dpi: 512 };
  }

  async scan(signal: AbortSignal): Promise<Scan> {
    const events = new Events(this.#link, signal);
    try {
      await this.#powerUp(events);
      await this.#read(Register.IDENTITY, 16);
      await this.#write(Register.MODE, [Mode.AWAIT_FINGER]);
      await events.arrives(Event.FINGER_DOWN);
      [this.#lastTransfer] = await Promise.all([
        this.#link.read(0x82, TRANSFER_SIZE, { signal, timeout: 10_000 }),
        this.#write(Register.MODE, [Mode.CAPTURE]),
      ]);
      const pixels = await decodePicture(this.#lastTransfer, (keyNumber) => this.#fetchKey(keyNumber));
      if (this.#link.id === '05ba:000a') pixels.reverse();
      await this.#write(Register.MODE, [Mode.AWAIT_LIFT]);
      await events.arrives(Event.FINGER_LIFTED, LIFT_MS);
      return { image: { width: WIDTH, height: HEIGHT, pixels } };
    } finally {
      await cleanUp(
        () => this.#link.controlOut(access(Register.MODE), [Mode.OFF], BRIEFLY),
        () => events.stop(),
      );
    }
  }

  /** Gives the last picture as it came over the wire, for when the descrambling is in doubt. */
  async control(code: number): Promise<Uint8Array | undefined> {
    return code === IOCTL_VENDOR ? this.#lastTransfer : undefined;
  }

  async #powerUp(events: Events): Promise<void> {
    for (let attempt = 0; attempt < 3; attempt++) {
      let [state] = await this.#read(Register.POWER, 1);
      if ((state & STUCK) === STUCK) state = await this.#reboot(state);
      if (!(state & ASLEEP)) await this.#write(Register.POWER, [state | ASLEEP]);
      await this.#wake(state);
      if (await events.arrives(Event.POWERED_UP, POWER_UP_MS)) return;
    }
    throw new Fault('The reader did not report that it had powered up.');
  }

  async #reboot(stuck: number): Promise<number> {
    await this.#write(Register.POWER, [stuck & 0x0f]);
    for (let poll = 0; poll < POWER_POLLS; poll++) {
      const [state] = await this.#read(Register.POWER, 1);
      if (state & 1) return state;
      await sleep(10);
    }
    throw new Fault('The reader did not come back from a reboot.');
  }

  async #wake(state: number): Promise<void> {
    for (let poll = 0; poll < POWER_POLLS; poll++) {
      await this.#write(Register.POWER, [state & 0x0f]);
      if (!((await this.#read(Register.POWER, 1))[0] & ASLEEP)) return;
      await sleep(10);
      if (this.#link.id === '045e:00ca') await this.#answerChallenge();
    }
    throw new Fault('The reader did not wake up.');
  }

  async #answerChallenge(): Promise<void> {
    const challenge = await this.#read(Register.CHALLENGE, 16);
    await this.#write(Register.RESPONSE, createCipheriv('aes-128-ecb', CHALLENGE_KEY, null).update(challenge));
  }

  async #fetchKey(keyNumber: number): Promise<number> {
    await this.#write(Register.SEED, concatBytes([keyNumber], u32.encode(SEED)));
    return u32.decode(await this.#read(Register.KEY, 4)) ^ SEED;
  }

  async #read(register: number, length: number): Promise<Uint8Array> {
    const bytes = await this.#link.controlIn(access(register), length);
    if (bytes.length < length) throw new Fault(`The reader gave ${bytes.length} of a register's ${length} bytes.`);
    return bytes;
  }

  #write(register: number, data: ArrayLike<number>): Promise<void> {
    return this.#link.controlOut(access(register), data);
  }
}
