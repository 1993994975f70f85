// Bytes or pixels that a text spells out.
import { InputError } from '../../winbio/errors.ts';
import type { Bare } from '../raw/layout.ts';
import type { ReadOptions, Size } from '../read-options.ts';
import { readBase64 } from './base64.ts';
import { type Digits, ordersOf, readEscapes, readHexDump } from './hex-dump.ts';
import { readHexRecords } from './hex-records.ts';
import { withoutStamp } from './log-lines.ts';
import { radixOf, stored, valuesOf } from './numbers.ts';
import { type Row, rowsOf } from './rows.ts';
import { statedSize, type Table, tableOf } from './table.ts';
import { linesOf } from './text.ts';

export type Spelling = 'a hex dump' | 'numbers as text' | 'Base64';

export interface Dump {
  spelling: Spelling;
  /** What it may stand for if it is a file, the likeliest first. */
  files: Uint8Array[];
  /** What it may stand for if it is pixels. Asked for only then, since a file's bytes have no headings. */
  pixels(): SpeltPixels;
}

export interface SpeltPixels extends Pick<Table, 'flaw' | 'tail'> {
  readings: Bare[];
  /** The size that the text names, and the one that its rows have. */
  stated?: Size;
  shape?: Size;
  assumed?: string[];
}

const MIN_NUMBERS = 8;
const HEAD_LENGTH = 1000;

/** Nothing if the text spells out no data. Throws an InputError if it does and is damaged. */
export function readDump(text: string, options: ReadOptions): Dump | undefined {
  const lines = linesOf(text).map(withoutStamp);
  const ends = `${text.slice(0, HEAD_LENGTH)}\n${text.slice(-HEAD_LENGTH)}`;
  const ofBytes = (spelling: Spelling, files: Uint8Array[]): Dump => ({
    spelling,
    files,
    pixels: () => ({
      readings: files.map((bytes) => ({ bytes })),
      stated: statedSize(ends.replace(/[\w+/-]{24,}/g, ' ')),
    }),
  });

  const records = readHexRecords(lines);
  if (records) return ofBytes('a hex dump', [records]);
  const digits = options.radix === 10 ? undefined : (readHexDump(lines, options.radix === 16) ?? readEscapes(text));
  if (digits) return ofBytes('a hex dump', ordersOf(digits));
  const base64 = readBase64(lines);
  if (base64) return ofBytes('Base64', [base64]);

  const rows = rowsOf(lines);
  const radix = options.radix ?? radixOf(rows);
  const run = runOf(rows, radix);
  if (run) return ofBytes('a hex dump', ordersOf(run));
  if (rows.reduce((sum, { cells }) => sum + cells.length, 0) < MIN_NUMBERS) return undefined;
  return ofNumbers(rows, radix, ends, options);
}

const hexDigitsOf = (cell: string, radix: number): string =>
  /^0x/i.test(cell) ? cell.slice(2).replace(/[ul]+$/i, '') : radix === 16 ? cell.replace(/[$h]/gi, '') : '';

/** Hex digits in groups too long to be one number each. */
function runOf(rows: Row[], radix: number): Digits | undefined {
  const middle = rows[(rows.length - 1) >> 1]?.cells[0] ?? '';
  const wordLength = hexDigitsOf(middle, radix).length;
  if (wordLength <= 8) return undefined;
  const digits = rows.map(({ cells }) => cells.map((cell) => hexDigitsOf(cell, radix)).join('')).join('');
  if (/[^\da-f]/i.test(digits)) throw new InputError('its hex dump is not hexadecimal throughout');
  return { digits, wordLength };
}

function ofNumbers(rows: Row[], radix: number, ends: string, options: ReadOptions): Dump {
  const isHex = radix === 16 || /^0x/i.test(rows[rows.length >> 1].cells[0]);
  /** Padded words may be a dump of memory, whose bytes are as printed or in little-endian words. */
  const readingsOf = (rows: Row[]): Bare[] => {
    const { length } = hexDigitsOf(rows[rows.length >> 1].cells[0], radix);
    const isDump =
      (length === 4 || length === 8) &&
      rows.slice(0, -1).every(({ cells }) => cells.every((cell) => hexDigitsOf(cell, radix).length === length));
    const printed = { ...stored(valuesOf(rows, radix), isDump ? 4 * length : 8), isDump };
    if (!isDump) return [printed];
    const bytes = printed.bytes.map((_, i) => printed.bytes[i ^ (length / 2 - 1)]);
    return [printed, { bytes, numbers: { ...printed.numbers, byteOrder: 'little' }, isDump }];
  };
  // A format is known by its first bytes, and a heading of letters is no part of one.
  const whole = attempt(() => readingsOf(rows));
  return {
    spelling: isHex ? 'a hex dump' : 'numbers as text',
    files: (whole ?? []).filter(({ numbers, isDump }) => isDump || numbers?.bits === 8).map(({ bytes }) => bytes),
    pixels() {
      const count = options.raw && options.raw.width * options.raw.height + (options.offset ?? 0);
      const table = tableOf(rows, radix, ends, count);
      const { length } = table.rows[0].cells[0];
      const couldBeHex =
        !isHex &&
        !options.radix &&
        (length === 2 || length === 4) &&
        table.rows.every(({ cells }) => cells.every((cell) => cell.length === length && /^\d+$/.test(cell)));
      return {
        readings: (table.rows === rows && whole) || readingsOf(table.rows),
        stated: statedSize(ends),
        shape: table.size,
        flaw: table.flaw,
        tail: table.tail,
        assumed: [...table.assumed, ...(couldBeHex ? ['its numbers are taken to be decimal (--radix)'] : [])],
      };
    },
  };
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
