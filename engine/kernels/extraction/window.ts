import { MAX_CELLS, MAX_SIDE } from '../print';
import { Plane } from './plane';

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
