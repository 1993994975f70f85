import { angleOf, rounded, STEPS_PER_RADIAN } from '../arithmetic';
import { CELL, Cell, MAX_MINUTIAE, Print, SUBPIXELS } from '../print';
import { Spirals } from './minutiae';
import { Plane } from './plane';
import { Ridges } from './ridges';
import { Window } from './window';

/** A cell's wave is measured over this many pixels each way, at every second one. */
const WAVE_REACH = 3;

export function packMinutiae(print: Print, window: Window, found: Spirals): void {
  print.count = 0;
  while (<i32>print.count < MAX_MINUTIAE && found.count > 0) {
    let best = found.at(0);
    for (let i = 1; i < found.count; i++) if (found.at(i).quality > best.quality) best = found.at(i);
    if (best.quality === 0) return;
    const x = best.x - <f32>(window.left * CELL);
    const y = best.y - <f32>(window.top * CELL);
    if (x >= 0 && y >= 0 && x < <f32>(window.columns * CELL - 1) && y < <f32>(window.rows * CELL - 1)) {
      const minutia = print.minutia(print.count++);
      minutia.subpixelX = <u16>rounded(x * SUBPIXELS);
      minutia.subpixelY = <u16>rounded(y * SUBPIXELS);
      minutia.angle = <u8>rounded(best.angle * STEPS_PER_RADIAN);
      minutia.quality = <u8>rounded(best.quality * 255);
      minutia.isEnding = u8(best.isEnding);
      minutia.reserved = 0;
    }
    best.quality = 0;
  }
}

/** The wave is the mean step of the phase to the next pixel, so it follows the ridges where they crowd or bend. */
function packWave(cell: Cell, ridges: Ridges, centreX: i32, centreY: i32): void {
  const direction = ridges.direction(centreX, centreY);
  let rightCos: f32 = 0;
  let rightSin: f32 = 0;
  let downCos: f32 = 0;
  let downSin: f32 = 0;
  for (let y = max(0, centreY - WAVE_REACH); y < min(ridges.even.height - 1, centreY + WAVE_REACH); y++) {
    for (let x = max(0, centreX - WAVE_REACH) + (y & 1); x < min(ridges.even.width - 1, centreX + WAVE_REACH); x += 2) {
      const even = ridges.even.at(x, y);
      const odd = ridges.oddTowards(x, y, direction);
      const rightOdd = ridges.oddTowards(x + 1, y, direction);
      const downOdd = ridges.oddTowards(x, y + 1, direction);
      rightCos += even * ridges.even.at(x + 1, y) + odd * rightOdd;
      rightSin += even * rightOdd - odd * ridges.even.at(x + 1, y);
      downCos += even * ridges.even.at(x, y + 1) + odd * downOdd;
      downSin += even * downOdd - odd * ridges.even.at(x, y + 1);
    }
  }
  cell.phase = <u8>(
    rounded(angleOf(ridges.even.at(centreX, centreY), ridges.odd.at(centreX, centreY)) * STEPS_PER_RADIAN)
  );
  cell.waveX = <i8>rounded(angleOf(rightCos, rightSin) * STEPS_PER_RADIAN);
  cell.waveY = <i8>rounded(angleOf(downCos, downSin) * STEPS_PER_RADIAN);
}

export function packCells(print: Print, window: Window, ridges: Ridges, quality: Plane): void {
  print.columns = <u16>window.columns;
  print.rows = <u16>window.rows;
  print.reserved = 0;
  for (let row = window.top; row < window.top + window.rows; row++) {
    for (let column = window.left; column < window.left + window.columns; column++) {
      const cell = print.cell(column - window.left, row - window.top);
      store<u32>(changetype<usize>(cell), 0);
      cell.quality = <u8>rounded(quality.at(column, row) * 255);
      if (cell.quality !== 0) packWave(cell, ridges, column * CELL + 2, row * CELL + 2);
    }
  }
}
