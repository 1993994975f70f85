import { angleOf, PI, rounded, STEPS_PER_RADIAN } from '../arithmetic';
import { CELL, centreOf, MAX_CELLS, MAX_MINUTIAE, MAX_SIDE, Print, SUBPIXELS } from '../print';
import { Flow } from './flow';
import { DIRECTIONS, periodOf } from './gabor';
import { Spirals } from './minutiae';
import { Plane } from './plane';
import { Ridges } from './ridges';

/** The cells of the image that go into the print. */
@unmanaged
export class Window {
  left: i32;
  top: i32;
  columns: i32;
  rows: i32;
}

function sumOver(quality: Plane, left: i32, top: i32, columns: i32, rows: i32): f32 {
  let sum: f32 = 0;
  for (let row = top; row < top + rows; row++) {
    for (let column = left; column < left + columns; column++) sum += quality.at(column, row);
  }
  return sum;
}

/** Trims the edge that holds least, until no edge is empty and the rest fits in a template. */
export function windowOf(quality: Plane): Window {
  const window: Window = { left: 0, top: 0, columns: quality.width, rows: quality.height };
  while (window.columns > 0 && window.rows > 0) {
    const left = sumOver(quality, window.left, window.top, 1, window.rows) / <f32>window.rows;
    const right = sumOver(quality, window.left + window.columns - 1, window.top, 1, window.rows) / <f32>window.rows;
    const top = sumOver(quality, window.left, window.top, window.columns, 1) / <f32>window.columns;
    const bottom = sumOver(quality, window.left, window.top + window.rows - 1, window.columns, 1) / <f32>window.columns;
    const tooLong = max(window.columns, window.rows) > MAX_SIDE;
    if (min(min(left, right), min(top, bottom)) > 0 && window.columns * window.rows <= MAX_CELLS && !tooLong) break;
    if (tooLong ? window.columns > window.rows : min(left, right) < min(top, bottom)) {
      window.columns--;
      if (left < right) window.left++;
    } else {
      window.rows--;
      if (top < bottom) window.top++;
    }
  }
  return window;
}

export function packMinutiae(print: Print, window: Window, found: Spirals): void {
  print.count = 0;
  while (<i32>print.count < MAX_MINUTIAE && found.count > 0) {
    let best = found.at(0);
    for (let i = 1; i < found.count; i++) if (found.at(i).quality > best.quality) best = found.at(i);
    if (best.quality == 0) return;
    const x = best.x - <f32>(window.left * CELL);
    const y = best.y - <f32>(window.top * CELL);
    if (x >= 0 && y >= 0 && x < <f32>(window.columns * CELL - 1) && y < <f32>(window.rows * CELL - 1)) {
      const minutia = print.minutia(print.count++);
      minutia.x = <u16>rounded(x * SUBPIXELS);
      minutia.y = <u16>rounded(y * SUBPIXELS);
      minutia.angle = <u8>rounded(best.angle * STEPS_PER_RADIAN);
      minutia.quality = <u8>rounded(best.quality * 255);
      minutia.isEnding = u8(best.isEnding);
      minutia.reserved = 0;
    }
    best.quality = 0;
  }
}

export function packCells(
  print: Print,
  window: Window,
  ridges: Ridges,
  flow: Flow,
  periods: Plane,
  quality: Plane,
): void {
  print.columns = <u16>window.columns;
  print.rows = <u16>window.rows;
  for (let row = window.top; row < window.top + window.rows; row++) {
    for (let column = window.left; column < window.left + window.columns; column++) {
      const cell = print.cell(column - window.left, row - window.top);
      store<u32>(changetype<usize>(cell), 0);
      cell.quality = <u8>rounded(quality.at(column, row) * 255);
      if (cell.quality == 0) continue;
      const x = column * CELL + 2;
      const y = row * CELL + 2;
      cell.normal = <u8>rounded(flow.normalAt(centreOf(column), centreOf(row)) * (256 / PI));
      const odd = ridges.oddTowards(x, y, (<i32>cell.normal * DIRECTIONS + 128) >> 8);
      cell.phase = <u8>rounded(angleOf(ridges.even.at(x, y), odd) * STEPS_PER_RADIAN);
      cell.frequency = <u8>rounded(512 / periodOf(periods.at(column, row)));
    }
  }
}
