import { PI, rounded } from './arithmetic';

/** The side of a cell, in working pixels. A cell's values hold at its pixel (2, 2). */
export const CELL = 4;
export const MAX_CELLS = 3760;
export const MAX_SIDE = 96;
export const MAX_MINUTIAE = 100;
/** Minutiae are placed to a sixteenth of a pixel. */
export const SUBPIXELS: f32 = 16;
/** A cell's frequency counts 1/512 cycles a pixel. */
export const RADIANS_PER_FREQUENCY: f32 = PI / 256;
export const DESCRIPTOR_BYTES = 96;

/** The ridges near one point, as a plane wave. */
@unmanaged
export class Cell {
  /** 256 to a cycle, 0 in the middle of a valley, growing along the normal. */
  phase: u8;
  /** The direction across the ridges, 256 to half a turn. */
  normal: u8;
  frequency: u8;
  /** 0 outside the finger. */
  quality: u8;
}

@unmanaged
export class Minutia {
  x: u16;
  y: u16;
  /** 256 to a turn, from the x axis towards the y axis. It points to the side that has one ridge more. */
  angle: u8;
  quality: u8;
  isEnding: u8;
  reserved: u8;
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

  /** The cell that holds a point, or an empty one. */
  cellAt(x: f32, y: f32): Cell {
    const column = cellOf(x);
    const row = cellOf(y);
    return <u32>column < <u32>this.columns && <u32>row < <u32>this.rows ? this.cell(column, row) : NO_CELL;
  }

  get storedBytes(): i32 {
    return 8 + ((<i32>this.count) << 3) + ((<i32>this.columns * <i32>this.rows) << 2);
  }

  /** The number of minutiae, rounded up to whole vectors. */
  get lanes(): i32 {
    return (<i32>this.count + 3) & ~3;
  }

  /** Four arrays of `lanes` floats: x, y, and the cosine and sine of the angle. */
  get places(): usize {
    return changetype<usize>(this) + ((this.storedBytes + 15) & ~15);
  }

  get descriptors(): usize {
    return this.places + (this.lanes << 4);
  }

  get preparedBytes(): i32 {
    return <i32>(this.descriptors - changetype<usize>(this)) + <i32>this.count * DESCRIPTOR_BYTES;
  }

  x(index: i32): f32 {
    return <f32>this.minutia(index).x * (1 / SUBPIXELS);
  }

  y(index: i32): f32 {
    return <f32>this.minutia(index).y * (1 / SUBPIXELS);
  }
}

export const NO_CELL = changetype<Cell>(memory.data(4));
export const MAX_PRINT_BYTES = 32 + MAX_CELLS * 4 + MAX_MINUTIAE * (24 + DESCRIPTOR_BYTES);

export function cellOf(coordinate: f32): i32 {
  return rounded((coordinate - 2) * 0.25);
}

export function centreOf(cell: i32): f32 {
  return <f32>(cell * CELL + 2);
}
