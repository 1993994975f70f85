// From the cells of a text to values, and from values to the bytes that a program would have held them in.
import { viewOf } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';
import type { Bare } from '../raw/layout.ts';
import type { Row } from './rows.ts';

const hasLetter = (cell: string): boolean => /^(?:\$|[\da-f]*h$|\d*[a-f][\da-f]*$)/i.test(cell);

/** Of the cells without `0x`. Hexadecimal shows itself by its letters, or by running on for longer than any decimal. */
export function radixOf(rows: Row[]): 10 | 16 {
  let [letters, total] = [0, 0];
  // The first row may be a heading such as A, B, C, and the first column an address or a time.
  for (const { cells } of rows.length > 2 ? rows.slice(1) : rows)
    for (const cell of cells.length > 1 ? cells.slice(1) : cells) {
      if (/[.+]|e-/i.test(cell)) return 10;
      total++;
      if (hasLetter(cell) || /^\d{16}/.test(cell)) letters++;
    }
  return letters > total / 200 ? 16 : 10;
}

/** Nothing if the cell is no number of this radix. */
export function numberOf(cell: string, radix: number): number | undefined {
  const plain = radix === 10 && !/x/i.test(cell) ? Number(cell) : Number.NaN;
  if (!Number.isNaN(plain)) return plain;
  if (/^[-+]?(?:nan|inf|null)$/i.test(cell)) return Number.NaN;
  if (/^-?0x/i.test(cell)) return Number.parseInt(cell, 16);
  if (radix === 16) return /^[-$]?[\da-f]+h?$/i.test(cell) ? Number.parseInt(cell.replace('$', ''), 16) : undefined;
  return /^[-+]?\d*\.?\d*(?:e[-+]?\d+)?[ul]+$|\..*f$/i.test(cell) ? Number.parseFloat(cell) : undefined;
}

export function valuesOf(rows: Row[], radix: number): Float64Array {
  const values = new Float64Array(rows.reduce((sum, { cells }) => sum + cells.length, 0));
  // A spreadsheet writes 999 and then 1.000 or 1,000.
  const isGrouped =
    rows.every(({ cells }) => cells.every((cell) => /^-?[1-9]?\d(?:\d|\.\d{3})?$/.test(cell))) &&
    rows.some(({ cells }) => cells.some((cell) => /^-?\d{3}$/.test(cell)));
  let at = 0;
  for (const { cells, place } of rows)
    for (const cell of cells) {
      const value = numberOf(isGrouped ? cell.replace('.', '') : cell, radix);
      if (value === undefined)
        throw new InputError(
          `${place} has "${cell.slice(0, 20)}", which is not a ${radix === 10 ? 'decimal' : 'hexadecimal'} number (--radix)`,
        );
      values[at++] = value;
    }
  return values;
}

/** In the narrowest type that holds them, high byte first as they were printed. */
export function stored(values: Float64Array, leastBits = 8): Required<Pick<Bare, 'bytes' | 'numbers'>> {
  let [low, high] = [0, 0];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  const fits = (bits: number): boolean =>
    bits >= leastBits && low >= -(2 ** (bits - 1)) && high < 2 ** (low < 0 ? bits - 1 : bits);
  const whole = values.every(Number.isInteger) ? [8, 16, 32].find(fits) : undefined;
  const bits = whole ?? 32;
  const bytes = new Uint8Array((values.length * bits) / 8);
  const view = viewOf(bytes);
  const write = (
    !whole ? view.setFloat32 : bits === 8 ? view.setUint8 : bits === 16 ? view.setUint16 : view.setUint32
  ).bind(view);
  for (let i = 0; i < values.length; i++) write((i * bits) / 8, values[i]);
  return { bytes, numbers: { bits, byteOrder: 'big', kind: !whole ? 'float' : low < 0 ? 'signed' : undefined } };
}
