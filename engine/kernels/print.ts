import { rounded } from './arithmetic';
import { add, all, byteOf, dot, mul, sub } from './lanes';

/** The side of a cell, in working pixels. A cell's values hold at its pixel (2, 2). */
export const CELL = 4;
export const MAX_CELLS = 3760;
export const MAX_SIDE = 96;
export const MAX_MINUTIAE = 100;
/** Only the best minutiae get a descriptor, and so can seed an alignment. */
export const MAX_DESCRIBED = 64;
export const DESCRIPTOR_BYTES = 128;
/** Minutiae are placed to a sixteenth of a pixel. */
export const SUBPIXELS: f32 = 16;

/** The ridges near one point, as a plane wave. */
@unmanaged
export class Cell {
  /** 256 to a cycle, 0 in the middle of a valley. */
  phase: u8;
  /** What the phase gains from one pixel to the next. Negating all three gives the same ridges. */
  waveX: i8;
  waveY: i8;
  /** 0 outside the finger. */
  quality: u8;
}

@unmanaged
export class Minutia {
  subpixelX: u16;
  subpixelY: u16;
  /** 256 to a turn, from the x axis towards the y axis. It points to the side that has one ridge more. */
  angle: u8;
  quality: u8;
  isEnding: u8;
  reserved: u8;

  get x(): f32 {
    return <f32>this.subpixelX * (1 / SUBPIXELS);
  }

  get y(): f32 {
    return <f32>this.subpixelY * (1 / SUBPIXELS);
  }

  get weight(): f32 {
    return <f32>this.quality * (1.0 / 255);
  }
}

/** A minutia with its surroundings, in its own frame. It needs nothing else of its print. */
@unmanaged
export class Descriptor extends Minutia {
  /** The phase that the ridges would have at the minutia, were it not there. It tells an ending from a bifurcation. */
  phase: i32;
  /** 1 for a minutia that stands alone, and less in a crowd, where it would find a partner by chance. */
  rarity: f32;

  /** Seven groups of 16 bytes: see matching/descriptors.ts. */
  get codes(): usize {
    return changetype<usize>(this) + 16;
  }
}

export function descriptorAt(first: usize, index: i32): Descriptor {
  return changetype<Descriptor>(first + index * DESCRIPTOR_BYTES);
}

/**
 * One touch, as it is stored: this header, the minutiae (best first) and the cells (row by row).
 * `prepare` appends what matching derives from them.
 */
@unmanaged
export class Print {
  columns: u16;
  rows: u16;
  count: u16;
  reserved: u16;

  minutia(index: i32): Minutia {
    return changetype<Minutia>(changetype<usize>(this) + 8 + (index << 3));
  }

  get cells(): usize {
    return changetype<usize>(this.minutia(this.count));
  }

  cell(column: i32, row: i32): Cell {
    return changetype<Cell>(this.cells + ((row * <i32>this.columns + column) << 2));
  }

  /** From 0 to 1. */
  qualityAt(x: f32, y: f32): f32 {
    const column = cellOf(x);
    const row = cellOf(y);
    if (<u32>column >= <u32>this.columns || <u32>row >= <u32>this.rows) return 0;
    return <f32>this.cell(column, row).quality * (1.0 / 255);
  }

  /** Four cells, one in each lane. Those outside the print are empty. */
  cellsAt(columns: v128, rows: v128): v128 {
    const width = i32x4.splat(this.columns);
    const inside = v128.and(i32x4.lt_u(columns, width), i32x4.lt_u(rows, i32x4.splat(this.rows)));
    const offsets = v128.and(i32x4.shl(i32x4.add(i32x4.mul(rows, width), columns), 2), inside);
    const first = this.cells;
    let cells = v128.load32_zero(first + i32x4.extract_lane(offsets, 0));
    cells = v128.load32_lane(first + i32x4.extract_lane(offsets, 1), cells, 1);
    cells = v128.load32_lane(first + i32x4.extract_lane(offsets, 2), cells, 2);
    return v128.and(v128.load32_lane(first + i32x4.extract_lane(offsets, 3), cells, 3), inside);
  }

  /** The number of minutiae, rounded up to whole vectors. */
  get lanes(): i32 {
    return (<i32>this.count + 3) & ~3;
  }

  /** Four arrays of `lanes` floats: x, y, and the cosine and sine of the angle. */
  get places(): usize {
    return (this.cells + ((<i32>this.columns * <i32>this.rows) << 2) + 15) & ~15;
  }

  get described(): i32 {
    return min(<i32>this.count, MAX_DESCRIBED);
  }

  /** They come last. */
  get descriptors(): usize {
    return this.places + (this.lanes << 4);
  }

  descriptor(index: i32): Descriptor {
    return descriptorAt(this.descriptors, index);
  }
}

export const MAX_PRINT_BYTES = 32 + MAX_CELLS * 4 + MAX_MINUTIAE * 24 + MAX_DESCRIBED * DESCRIPTOR_BYTES;

export function cellOf(coordinate: f32): i32 {
  return rounded((coordinate - 2) * 0.25);
}

/** Adding 1.5 * 2^15 leaves the number in the low 22 bits, eight of them for its fraction. */
function fixedPoint(coordinates: v128): v128 {
  return add(coordinates, all(49152));
}

export function cellsOf(coordinates: v128): v128 {
  return i32x4.shr_s(i32x4.shl(fixedPoint(coordinates), 10), 20);
}

/** From 0 to 255. */
export function qualitiesOf(cells: v128): v128 {
  return f32x4.convert_i32x4_s(i32x4.shr_u(cells, 24));
}

/** The phases at four points, 256 to a cycle, carried over from the cells that hold them. */
export function phasesAt(cells: v128, x: v128, y: v128): v128 {
  return add(byteOf(cells, 0), dot(byteOf(cells, 1), byteOf(cells, 2), fromCentres(x), fromCentres(y)));
}

function fromCentres(coordinates: v128): v128 {
  const fromCorners = f32x4.convert_i32x4_s(i32x4.shr_u(i32x4.shl(fixedPoint(coordinates), 22), 22));
  return sub(mul(fromCorners, all(1.0 / 256)), all(2));
}
