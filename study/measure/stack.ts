import type { Frame } from '../../formats/frames.ts';
import { InputError } from '../../winbio/errors.ts';
import type { Plane } from './plane.ts';
import { variance } from './statistics.ts';

export interface NamedFrame extends Omit<Frame, 'assumed'> {
  name: string;
}

export type Scale = Pick<Frame, 'depth' | 'black' | 'white'>;

const MIN_SIDE = 8;
const CODES = 0x10000;
/** Of the scale. Two frames that differ by more on average, and far more than others do, show different scenes. */
const ANOTHER_SCENE = 0.08;

/** Depth is often worked out from a frame's values, so a dark frame can seem shallower than a light one. */
export const widerOf = (a: Scale, b: Scale): Scale => ({
  depth: Math.max(a.depth, b.depth),
  black: Math.min(a.black, b.black),
  white: Math.max(a.white, b.white),
});

export function requireSameSize(first: NamedFrame, frame: NamedFrame): void {
  if (frame.width === first.width && frame.height === first.height) return;
  throw new InputError(
    `The frames differ in size: ${first.name} is ${first.width} x ${first.height} pixels, and ${frame.name} is ${frame.width} x ${frame.height}. Give frames of one sensor.`,
  );
}

/** Frames of one scene, kept as sums, so that memory does not grow with their number. */
export class Stack {
  readonly first: NamedFrame;
  count = 0;
  scale: Scale;
  /** How often each value occurs, from `firstCode` up. Absent once a sample is no 16-bit whole number. */
  codes?: Float64Array = new Float64Array(CODES);
  readonly firstCode: number;
  /** Of each sample's difference from the first frame's, which keeps the squares small. */
  readonly #sums: Float64Array;
  readonly #squares: Float64Array;
  readonly #shifts = { sum: 0, squares: 0 };
  #leastChange = Infinity;
  #greatestChange = { by: 0, name: '' };

  constructor(first: NamedFrame) {
    if (Math.min(first.width, first.height) < MIN_SIDE)
      throw new InputError(
        `${first.name} is ${first.width} x ${first.height} pixels. A frame needs ${MIN_SIDE} or more a side.`,
      );
    this.first = first;
    this.scale = widerOf(first, first);
    this.firstCode = first.black < 0 ? -CODES / 2 : 0;
    this.#sums = new Float64Array(first.samples.length);
    this.#squares = new Float64Array(first.samples.length);
    this.add(first);
  }

  add(frame: NamedFrame): void {
    requireSameSize(this.first, frame);
    const [samples, origin, sums, squares] = [frame.samples, this.first.samples, this.#sums, this.#squares];
    let shift = 0;
    let change = 0;
    for (let i = 0; i < samples.length; i++) {
      const offset = samples[i] - origin[i];
      sums[i] += offset;
      squares[i] += offset * offset;
      shift += offset;
      change += Math.abs(offset);
    }
    if (!Number.isFinite(shift)) throw new InputError(`${frame.name} holds a value that is not a number.`);
    this.#countCodes(samples);
    this.#shifts.sum += shift / samples.length;
    this.#shifts.squares += (shift / samples.length) ** 2;
    this.scale = widerOf(this.scale, frame);
    if (this.count++ === 0) return;
    const by = change / samples.length;
    this.#leastChange = Math.min(this.#leastChange, by);
    if (by > this.#greatestChange.by) this.#greatestChange = { by, name: frame.name };
  }

  #countCodes(samples: Frame['samples']): void {
    const { codes, firstCode } = this;
    if (!codes) return;
    const isCode = (value: number): boolean => codes[value - firstCode] !== undefined;
    if ((firstCode || samples instanceof Float32Array) && !samples.every(isCode)) this.codes = undefined;
    else for (let i = 0; i < samples.length; i++) codes[samples[i] - firstCode]++;
  }

  /** Whether a frame shows what the first does, in the same place. */
  isLike(frame: NamedFrame): boolean {
    requireSameSize(this.first, frame);
    const { samples } = this.first;
    let change = 0;
    for (let i = 0; i < samples.length; i++) change += (frame.samples[i] - samples[i]) ** 2;
    return change / samples.length < variance(samples) / 4;
  }

  /** `advice` says what to do about it. */
  requireOneScene(advice: string): void {
    const { by, name } = this.#greatestChange;
    const share = by / (this.scale.white - this.scale.black);
    if (share > ANOTHER_SCENE && (by > 3 * this.#leastChange || share > 2 * ANOTHER_SCENE || this.drift > by / 2))
      throw new InputError(
        `${name} and ${this.first.name} do not show the same scene: they differ by ${Number(by.toPrecision(3))} grey levels on average. ${advice}`,
      );
  }

  #plane(at: (index: number) => number): Plane {
    const values = new Float32Array(this.#sums.length);
    for (let i = 0; i < values.length; i++) values[i] = at(i);
    return { width: this.first.width, height: this.first.height, values };
  }

  firstPlane(): Plane {
    return this.#plane((i) => this.first.samples[i]);
  }

  mean(): Plane {
    return this.#plane((i) => this.first.samples[i] + this.#sums[i] / this.count);
  }

  /** Of each pixel over the frames. One frame has none. */
  variance(): Plane | undefined {
    if (this.count < 2) return undefined;
    return this.#plane((i) => Math.max(0, this.#squares[i] - this.#sums[i] ** 2 / this.count) / (this.count - 1));
  }

  /** The standard deviation of the frames' means. */
  get drift(): number {
    const { sum, squares } = this.#shifts;
    return Math.sqrt(Math.max(0, squares - sum ** 2 / this.count) / Math.max(1, this.count - 1));
  }
}
