import { kernels, memory } from '../wasm.ts';
import { GLANCE, SCRUTINY } from './tuning.ts';

/** See ../kernels/matching/sketch.ts. */
const SKETCH_BYTES = 64;
const HEAD_BYTES = GLANCE.sketches * SKETCH_BYTES;
const PAGE_TOUCHES = 64;
const POOL_BYTES = 2 ** 18;

/** Of the probe in use to a touch, by the first `count` of its sketches. */
export function likenessOf(sketches: Uint8Array, count: number): number {
  const { skim, ENROLLED } = kernels();
  const read = sketches.subarray(0, count * SKETCH_BYTES);
  memory().set(read, ENROLLED.value);
  return skim(ENROLLED.value, read.length / SKETCH_BYTES);
}

/** The sketches of many touches. */
export class Sketches {
  /** The first few of every touch, side by side, as fetching each touch's would take longer than reading them. */
  readonly #pages: Uint8Array[] = [];
  #count = 0;
  /** Room for the next touches. A buffer for each would burden the garbage collector. */
  #pool = new Uint8Array(0);

  /** Gives those of a print, which need not be prepared. Any first few of them cover it. */
  add(print: Uint8Array): Uint8Array {
    const { reserve, sketch, ENROLLED } = kernels();
    const address = reserve(SCRUTINY.sketches * SKETCH_BYTES);
    memory().set(print, ENROLLED.value);
    const length = SKETCH_BYTES * sketch(ENROLLED.value, SCRUTINY.sketches, address);
    if (this.#pool.length < length) this.#pool = new Uint8Array(POOL_BYTES);
    const sketches = this.#pool.subarray(0, length);
    this.#pool = this.#pool.subarray(length);
    sketches.set(memory().subarray(address, address + length));

    const place = this.#count++ % PAGE_TOUCHES;
    if (place === 0) this.#pages.push(new Uint8Array(PAGE_TOUCHES * HEAD_BYTES));
    this.#pages[this.#pages.length - 1].set(sketches.subarray(0, HEAD_BYTES), place * HEAD_BYTES);
    return sketches;
  }

  /** The likeness of the probe in use to each touch, by the first few. */
  glance(): Float32Array {
    const { skim, ENROLLED } = kernels();
    const address: number = ENROLLED.value;
    const likenesses = new Float32Array(this.#count);
    for (let touch = 0; touch < likenesses.length; touch++) {
      const place = touch % PAGE_TOUCHES;
      if (place === 0) memory().set(this.#pages[touch / PAGE_TOUCHES], address);
      likenesses[touch] = skim(address + place * HEAD_BYTES, GLANCE.sketches);
    }
    return likenesses;
  }
}
