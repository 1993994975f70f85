import { viewOf } from '../winbio/bytes.ts';
import { InputError } from '../winbio/errors.ts';
import { kernels, memory } from './wasm.ts';

/**
 * One touch as the kernels lay it out (see kernels/print.ts): a header, the minutiae, a grid of cells that each hold
 * the ridges as a plane wave, and then the descriptors derived from those, which are never stored.
 */
export type Print = Uint8Array;

export const CELL = 4;
const HEADER_BYTES = 8;
const MINUTIA_BYTES = 8;
const CELL_BYTES = 4;
const SUBPIXELS = 16;
const MAX_CELLS = 3760;
const MAX_SIDE = 96;
const MAX_MINUTIAE = 100;
const RADIANS_PER_STEP = Math.PI / 128;

export interface Minutia {
  x: number;
  y: number;
  /**
   * Radians from 0 to 2π, counter-clockwise from the x axis as the image is seen, like ISO 19794-2: the direction is
   * (cos, -sin) in pixels. It points along the ridge that ends, or between the two branches of a bifurcation.
   */
  angle: number;
  kind: 'ending' | 'bifurcation';
  /** From 0 to 100. */
  quality: number;
}

/** Where a print's working pixels lie in an image: its corner, and image pixels to a working pixel. */
export interface Placement {
  left: number;
  top: number;
  step: number;
}

export interface Cell {
  /** Radians, 0 in the middle of a valley. */
  phase: number;
  /** The radians that the phase gains in a working pixel. */
  waveX: number;
  waveY: number;
  /** From 0, outside the finger, to 1. */
  quality: number;
}

export function shapeOf(print: Print): { columns: number; rows: number; count: number } {
  const view = viewOf(print);
  return { columns: view.getUint16(0, true), rows: view.getUint16(2, true), count: view.getUint16(4, true) };
}

export function storedPart(print: Print): Uint8Array {
  const { columns, rows, count } = shapeOf(print);
  return print.subarray(0, HEADER_BYTES + count * MINUTIA_BYTES + columns * rows * CELL_BYTES);
}

export function minutiaeOf(print: Print, { left, top, step }: Placement): Minutia[] {
  const view = viewOf(print);
  const inImage = (offset: number): number => (view.getUint16(offset, true) / SUBPIXELS + 0.5) * step - 0.5;
  return Array.from({ length: shapeOf(print).count }, (_, index) => {
    const offset = HEADER_BYTES + index * MINUTIA_BYTES;
    return {
      x: Math.round(left + inImage(offset)),
      y: Math.round(top + inImage(offset + 2)),
      angle: (-print[offset + 4] & 255) * RADIANS_PER_STEP,
      kind: print[offset + 6] ? 'ending' : 'bifurcation',
      quality: Math.round(print[offset + 5] / 2.55),
    };
  });
}

/** Row by row. */
export function cellsOf(print: Print): Cell[] {
  const { columns, rows, count } = shapeOf(print);
  const view = viewOf(print);
  const cells: Cell[] = [];
  for (let offset = HEADER_BYTES + count * MINUTIA_BYTES; cells.length < columns * rows; offset += CELL_BYTES) {
    cells.push({
      phase: print[offset] * RADIANS_PER_STEP,
      waveX: view.getInt8(offset + 1) * RADIANS_PER_STEP,
      waveY: view.getInt8(offset + 2) * RADIANS_PER_STEP,
      quality: print[offset + 3] / 255,
    });
  }
  return cells;
}

/** The print that `bytes` begin with. The kernels check no bounds, so all that they rely on is checked here. */
export function checkedPrint(bytes: Uint8Array): Uint8Array {
  if (bytes.length < HEADER_BYTES) throw new InputError('The template is cut short.');
  const { columns, rows, count } = shapeOf(bytes);
  if (columns * rows > MAX_CELLS || Math.max(columns, rows) > MAX_SIDE || count > MAX_MINUTIAE) {
    throw new InputError('The template is damaged: a touch is larger than any can be.');
  }
  if (bytes.length < HEADER_BYTES + count * MINUTIA_BYTES + columns * rows * CELL_BYTES) {
    throw new InputError('The template is cut short.');
  }
  const view = viewOf(bytes);
  for (let offset = HEADER_BYTES; offset < HEADER_BYTES + count * MINUTIA_BYTES; offset += MINUTIA_BYTES) {
    const [x, y] = [view.getUint16(offset, true), view.getUint16(offset + 2, true)];
    if (x >= columns * CELL * SUBPIXELS || y >= rows * CELL * SUBPIXELS) {
      throw new InputError('The template is damaged: a minutia lies outside its touch.');
    }
  }
  return storedPart(bytes);
}

/** Completes the stored print at an address in the kernels' memory, and takes a copy. */
export function preparedAt(address: number): Print {
  const length = kernels().prepare(address);
  return memory().slice(address, address + length);
}

export function prepared(stored: Uint8Array): Print {
  const address = kernels().ENROLLED.value;
  memory().set(stored, address);
  return preparedAt(address);
}

export const emptyPrint = (): Print => prepared(new Uint8Array(HEADER_BYTES));
