// Where a check's fingers come from. Finger 0 is the one to enroll, and the others are strangers to it.
import { setTimeout } from 'node:timers/promises';
import { growFinger } from '../../native-bridge/virtual/finger.ts';
import { commandVirtualSensor, type Misbehaviour, type VirtualOptions } from '../../native-bridge/virtual/options.ts';
import type { Field } from '../../native-bridge/virtual/random.ts';
import { type Pose, SENSOR_SIZE, touch } from '../../native-bridge/virtual/touch.ts';
import type { GreyImage } from '../../winbio/bir.ts';
import { SensorStatus } from '../../winbio/constants.ts';
import { BIR } from '../../winbio/layouts.ts';
import { CAPTURE_DATA, type IoctlReply, payloadData, type SensorHandle } from '../../winbio/wbdi.ts';
import { PERSON_PATIENCE_MS } from '../report.ts';
import { Skip } from './expect.ts';
import type { Tap } from './tap.ts';

export interface Placing {
  /** Milliseconds until the finger lands. */
  delay?: number;
  /** A real sensor must be touched, even if an earlier touch could be repeated. */
  live?: boolean;
  /** The same picture a shade darker, which any but an exact matcher knows. */
  darker?: boolean;
}

export interface Fingers {
  /** A person gives them, on a real sensor. */
  readonly real: boolean;
  /** How long a capture may wait for a finger that has been placed. */
  readonly patienceMs: number;
  /** Nobody touched when asked, so nobody is waited for again. */
  absent?: boolean;
  /** Every capture sees this until it is changed. The same numbers give the same picture, where that is possible. */
  place(finger: number, impression: number, options?: Placing): void;
  /** A touch with no ridges in it. */
  placeBlank(): void;
  lift(): Promise<void>;
  misbehave(how: Misbehaviour): void;
  /** Back to how a check finds the sensor. */
  reset(): void;
}

/** Strangers also lie differently, so that even a crude matcher can tell one of them from finger 0. */
const POSES: Partial<Pose>[] = [
  { x: 0, y: 0, angle: 0, pressure: 0.5 },
  { x: 20, y: -25, angle: 14, pressure: 0.38 },
  { x: -25, y: 20, angle: -14, pressure: 0.66 },
  { x: 40, y: 45, angle: 80, pressure: 0.3 },
];
export const STRANGERS = [1, 2, 3];

/** Puts synthetic fingers, or a folder's, on a virtual sensor that waits for them. */
export class PlacedFingers implements Fingers {
  readonly real = false;
  readonly patienceMs = 5_000;
  readonly #sensor: SensorHandle;
  readonly #options: VirtualOptions;
  readonly #folder: GreyImage[][];
  readonly #grown: Field[] = [];
  readonly #scans = new Map<string, GreyImage>();

  constructor(sensor: SensorHandle, options: VirtualOptions, folder: GreyImage[][]) {
    this.#sensor = sensor;
    this.#options = options;
    this.#folder = folder;
  }

  place(finger: number, impression: number, { delay, darker }: Placing = {}): void {
    const files = this.#folder[finger];
    const image = files ? files[impression % files.length] : this.#synthetic(finger, impression);
    const rest = { image: darker ? { ...image, pixels: image.pixels.map((grey) => Math.max(grey - 2, 0)) } : image };
    commandVirtualSensor(this.#sensor, delay ? { rest, delay } : { rest });
  }

  placeBlank(): void {
    const { width, height } = this.#options.size ?? SENSOR_SIZE;
    const pixels = new Uint8Array(width * height).fill(255);
    commandVirtualSensor(this.#sensor, { rest: { image: { width, height, pixels } } });
  }

  async lift(): Promise<void> {
    commandVirtualSensor(this.#sensor, { rest: null });
  }

  misbehave(misbehave: Misbehaviour): void {
    commandVirtualSensor(this.#sensor, { misbehave });
  }

  reset(): void {
    commandVirtualSensor(this.#sensor, { rest: null, misbehave: this.#options.misbehave ?? 'none' });
  }

  #synthetic(finger: number, impression: number): GreyImage {
    const { finger: first = 1, seed = 0, size } = this.#options;
    const key = `${finger}/${impression}`;
    this.#grown[finger] ??= growFinger(first + finger);
    const pose = impression === 0 ? POSES[finger] : {};
    const scan =
      this.#scans.get(key) ?? touch(this.#grown[finger], { seed: seed + 1000 * finger + impression, size, ...pose });
    this.#scans.set(key, scan);
    return scan;
  }
}

export const NOBODY_TOUCHED = `It needs a finger, and none came within ${PERSON_PATIENCE_MS / 1000} s.`;
const TIME_TO_LIFT_MS = 2_000;

/** Asks a person. A touch that gave a plain picture is asked for once, and repeated from then on. */
export class PromptedFingers implements Fingers {
  readonly real = true;
  readonly patienceMs = PERSON_PATIENCE_MS;
  readonly #tap: Tap;
  readonly #prompt: (text: string) => void;
  readonly #recorded = new Map<string, IoctlReply>();
  #touching = false;
  absent = false;

  constructor(tap: Tap, prompt: (text: string) => void) {
    this.#tap = tap;
    this.#prompt = prompt;
  }

  place(finger: number, impression: number, { live }: Placing = {}): void {
    const key = `${finger}/${impression}`;
    this.#tap.replay = live ? undefined : this.#recorded.get(key);
    this.#tap.onCapture = (reply) => {
      if (holdsPicture(reply)) this.#recorded.set(key, reply);
      return reply;
    };
    if (this.#tap.replay) return;
    if (this.absent) throw new Skip(NOBODY_TOUCHED);
    this.#touching = true;
    const name = ['right index', 'left index', 'right middle', 'left middle'][finger];
    this.#prompt(`Touch the sensor with your ${name} finger.`);
  }

  placeBlank(): never {
    throw new Skip('A real sensor cannot be made to give an empty picture.');
  }

  async lift(): Promise<void> {
    this.reset();
    if (!this.#touching) return;
    this.#touching = false;
    this.#prompt('Keep your fingers off the sensor.');
    await setTimeout(TIME_TO_LIFT_MS);
  }

  misbehave(): never {
    throw new Skip('Only the virtual sensor can be made to misbehave.');
  }

  reset(): void {
    this.#tap.replay = this.#tap.onCapture = undefined;
  }
}

/** Anything but a bare standard block may be signed or encrypted for one use. */
export function holdsPicture({ output }: IoctlReply): boolean {
  const bir = payloadData(CAPTURE_DATA, output);
  if (!bir || bir.length < BIR.size || CAPTURE_DATA.decode(output).sensorStatus !== SensorStatus.ACCEPT) return false;
  const { standardDataBlock, signatureBlock } = BIR.decode(bir);
  return standardDataBlock.size > 0 && signatureBlock.size === 0;
}
