import { cosHalfSteps, cosSteps, PI, rounded, sinHalfSteps, sinSteps, sumOfIntegerLanes } from '../arithmetic';
import { Cell, cellOf, centreOf, DESCRIPTOR_BYTES, Print } from '../print';
import { ORIENTATION_TOLERANCE, PHASE_TOLERANCE } from '../tuning';

const RING = 16;
const ORIENTATION_RINGS = 3;
const RADII = memory.data<f32>([11, 21, 33, 4.5, 8.5, 13]);
const MIN_QUALITY: u8 = 30;

/** The ridge phase at a point, carried over from the cell that holds it. */
export function phaseAt(cell: Cell, x: f32, y: f32): i32 {
  const across = (x - centreOf(cellOf(x))) * cosHalfSteps(cell.normal) + (y - centreOf(cellOf(y))) * sinHalfSteps(cell.normal);
  return <i32>cell.phase + rounded(across * <f32>cell.frequency * 0.5);
}

/** Rings of orientations and of ridge phases around a point, in its own frame. A byte of 0 means unknown. */
function describe(print: Print, x: f32, y: f32, angle: i32, descriptor: usize): void {
  for (let i = 0; i < DESCRIPTOR_BYTES; i++) {
    const ring = i / RING;
    const radius = load<f32>(RADII + (ring << 2));
    const bearing = angle + (i % RING) * 16 + (ring & 1) * 8;
    const sampleX = x + radius * cosSteps(bearing);
    const sampleY = y + radius * sinSteps(bearing);
    const cell = print.cellAt(sampleX, sampleY);
    // In half steps, and 0 where the ridges run as they do at the centre.
    const turn = <i32>cell.normal - 2 * angle - 128;
    let value = turn + 128;
    if (ring >= ORIENTATION_RINGS) value = phaseAt(cell, sampleX, sampleY) * ((turn + 128) & 256 ? -1 : 1);
    store<u8>(descriptor + i, cell.quality < MIN_QUALITY ? 0 : max(value & 255, 1));
  }
}

/** Appends to a stored print what matching needs, and returns the size of the whole. */
export function prepare(print: Print): i32 {
  const stride = print.lanes << 2;
  for (let i = 0; i < print.lanes; i++) {
    const real = i < <i32>print.count;
    const place = print.places + (i << 2);
    const angle: i32 = real ? print.minutia(i).angle : 0;
    store<f32>(place, real ? print.x(i) : 1e6);
    store<f32>(place + stride, real ? print.y(i) : 1e6);
    store<f32>(place + 2 * stride, cosSteps(angle));
    store<f32>(place + 3 * stride, sinSteps(angle));
    if (real) describe(print, print.x(i), print.y(i), angle, print.descriptors + i * DESCRIPTOR_BYTES);
  }
  return print.preparedBytes;
}

// @ts-ignore: decorator
@inline
function agreement(a: usize, b: usize, tolerance: i32, shift: i32): v128 {
  const first = v128.load(a);
  const second = v128.load(b);
  const gap = i8x16.min_u(i8x16.abs(i8x16.sub(first, second)), i8x16.splat(<i8>min(2 * tolerance, 127)));
  const unknown = i8x16.eq(i8x16.min_u(first, second), i8x16.splat(0));
  return i16x8.extadd_pairwise_i8x16_s(v128.andnot(i8x16.sub(i8x16.splat(<i8>tolerance), gap), unknown));
}

// @ts-ignore: decorator
@inline
export function similarity(a: usize, b: usize): i32 {
  let flow = agreement(a, b, ORIENTATION_TOLERANCE, 0);
  flow = i16x8.add(flow, agreement(a + 16, b + 16, ORIENTATION_TOLERANCE, 0));
  flow = i16x8.add(flow, agreement(a + 32, b + 32, ORIENTATION_TOLERANCE, 0));
  let phase = agreement(a + 48, b + 48, PHASE_TOLERANCE, 0);
  phase = i16x8.add(phase, agreement(a + 64, b + 64, PHASE_TOLERANCE, 0));
  phase = i16x8.add(phase, agreement(a + 80, b + 80, PHASE_TOLERANCE, 0));
  return sumOfIntegerLanes(i32x4.add(i32x4.dot_i16x8_s(flow, i16x8.splat(3)), i32x4.dot_i16x8_s(phase, i16x8.splat(1))));
}
