import { PI, roundedLanes, sumOfIntegerLanes, zeroed } from '../arithmetic';
import * as tuning from '../tuning';
import { Plane } from './plane';

export const DIRECTIONS = 32;
export const PERIODS = 12;
const RADIUS = 7;
const ROWS = 2 * RADIUS + 1;
const TAPS = ROWS * ROWS;
/** A row holds 16 even taps and then 16 odd ones, of 16 bits each. The rows below the middle mirror those above it. */
const KERNEL_BYTES = (RADIUS + 1) * 64;
const TAP_UNIT: f32 = 32768;
const PIXEL_UNIT: f32 = 1024;
const RESPONSE_UNIT: f32 = 1 / (TAP_UNIT * PIXEL_UNIT);

/** The two banks that rebuild the ridges. */
export const BROAD = memory.data(DIRECTIONS * PERIODS * KERNEL_BYTES, 16);
export const FINE = memory.data(DIRECTIONS * PERIODS * KERNEL_BYTES, 16);
/** Wide filters of one size, whose responses can be compared to find a direction or a period. */
export const PROBES = memory.data(DIRECTIONS * PERIODS * KERNEL_BYTES, 16);

/** The periods of the bank grow by a constant factor. */
function periodOf(index: f32): f32 {
  return tuning.SHORTEST_PERIOD * Mathf.pow(tuning.LONGEST_PERIOD / tuning.SHORTEST_PERIOD, index / <f32>(PERIODS - 1));
}

export function kernelOf(bank: usize, direction: i32, period: i32): usize {
  return bank + (period * DIRECTIONS + direction) * KERNEL_BYTES;
}

const WAVE = memory.data(TAPS * 12);

function setWave(tap: i32, envelope: f32, even: f32, odd: f32): void {
  store<f32>(WAVE + tap * 12, envelope);
  store<f32>(WAVE + tap * 12, even, 4);
  store<f32>(WAVE + tap * 12, odd, 8);
}

function design(kernel: usize, normal: f32, period: f32, across: f32, along: f32): void {
  const cos = Mathf.cos(normal);
  const sin = Mathf.sin(normal);
  for (let i = 0; i <= TAPS >> 1; i++) {
    const x = <f32>((i % ROWS) - RADIUS);
    const y = <f32>(i / ROWS - RADIUS);
    const u = (x * cos + y * sin) / across;
    const v = (y * cos - x * sin) / along;
    const envelope = Mathf.exp(-0.5 * (u * u + v * v));
    const phase = (PI * 2 * u * across) / period;
    const even = Mathf.cos(phase);
    const odd = -Mathf.sin(phase);
    setWave(i, envelope, even, odd);
    setWave(TAPS - 1 - i, envelope, even, -odd);
  }
  let total: f32 = 0;
  let bias: f32 = 0;
  for (let i = 0; i < TAPS; i++) {
    total += load<f32>(WAVE + i * 12);
    bias += load<f32>(WAVE + i * 12) * load<f32>(WAVE + i * 12, 4);
  }
  for (let i = 0; i < (RADIUS + 1) * ROWS; i++) {
    const envelope = (TAP_UNIT * 2 * load<f32>(WAVE + i * 12)) / total;
    const tap = kernel + (i / ROWS) * 64 + (i % ROWS) * 2;
    store<i16>(tap, <i16>nearest(envelope * (load<f32>(WAVE + i * 12, 4) - bias / total)));
    store<i16>(tap, <i16>nearest(envelope * load<f32>(WAVE + i * 12, 8)), 32);
  }
}

let designed = false;

/** Done at the first extraction, so that a process that only matches does not pay for it. */
export function designFilters(): void {
  if (designed) return;
  designed = true;
  for (let index = 0; index < PERIODS; index++) {
    const period = periodOf(<f32>index);
    for (let direction = 0; direction < DIRECTIONS; direction++) {
      const normal = (PI * <f32>direction) / <f32>DIRECTIONS;
      design(
        kernelOf(BROAD, direction, index),
        normal,
        period,
        tuning.BROAD_ACROSS * period,
        tuning.BROAD_ALONG * period,
      );
      design(kernelOf(FINE, direction, index), normal, period, tuning.FINE_ACROSS * period, tuning.FINE_ALONG * period);
      design(kernelOf(PROBES, direction, index), normal, period, tuning.PROBE_WIDTH, tuning.PROBE_WIDTH);
    }
  }
}

function tapped(left: v128, right: v128, taps: usize): v128 {
  return i32x4.add(i32x4.dot_i16x8_s(left, v128.load(taps)), i32x4.dot_i16x8_s(right, v128.load(taps, 16)));
}

/** What the latest `Filterable.respond` found. */
export let evenResponse: f32 = 0;
export let oddResponse: f32 = 0;

/** An image in 16 bits with a margin of zeros, so that one instruction applies eight taps anywhere. */
@unmanaged
export class Filterable {
  rowBytes: i32;
  data: usize;
  /** The same turned by half a turn lies behind it, and this is the sum of a window's two addresses. */
  pivot: usize;

  constructor(image: Plane) {
    this.rowBytes = (image.width + 16) << 1;
    const bytes = this.rowBytes * (image.height + ROWS);
    this.data = zeroed(2 * bytes + 16);
    const last: usize = ((this.data + bytes) << 1) - 2;
    this.pivot = last - 2 * RADIUS * (this.rowBytes + 2);
    for (let y = 0; y < image.height; y++) {
      const target = this.data + (y + RADIUS) * this.rowBytes + RADIUS * 2;
      for (let x = 0; x < image.width; x += 4) {
        const values = roundedLanes(f32x4.mul(v128.load(image.address(x, y)), f32x4.splat(PIXEL_UNIT)));
        const both = i16x8.narrow_i32x4_s(values, v128.shuffle<i32>(values, values, 3, 2, 1, 0));
        v128.store64_lane(target + (x << 1), both, 0);
        v128.store64_lane(last - target - (x << 1) - 6, both, 1);
      }
    }
  }

  /** Opposite pixels have the same even tap and the opposite odd one, so they are joined first. */
  respond(x: i32, y: i32, kernel: usize): void {
    const rowBytes = this.rowBytes;
    let pixels = this.data + y * rowBytes + (x << 1);
    let opposite = this.pivot - pixels;
    let even = i32x4.splat(0);
    let odd = even;
    for (const end = kernel + RADIUS * 64; kernel < end; kernel += 64, pixels += rowBytes, opposite += rowBytes) {
      const left = v128.load(pixels);
      const right = v128.load(pixels, 16);
      const otherLeft = v128.load(opposite);
      const otherRight = v128.load(opposite, 16);
      even = i32x4.add(even, tapped(i16x8.add_sat_s(left, otherLeft), i16x8.add_sat_s(right, otherRight), kernel));
      odd = i32x4.add(odd, tapped(i16x8.sub_sat_s(left, otherLeft), i16x8.sub_sat_s(right, otherRight), kernel + 32));
    }
    even = i32x4.add(even, tapped(v128.load(pixels), v128.load(pixels, 16), kernel));
    odd = i32x4.add(odd, tapped(v128.load(pixels), v128.load(pixels, 16), kernel + 32));
    evenResponse = <f32>sumOfIntegerLanes(even) * RESPONSE_UNIT;
    oddResponse = <f32>sumOfIntegerLanes(odd) * RESPONSE_UNIT;
  }

  energy(x: i32, y: i32, kernel: usize): f32 {
    this.respond(x, y, kernel);
    return evenResponse * evenResponse + oddResponse * oddResponse;
  }
}
