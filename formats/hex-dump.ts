// Bytes that a debugger, a dump tool or a compiler's array has spelt out as text.
import { InputError } from '../winbio/errors.ts';
import { alignUp } from '../winbio/struct.ts';

/** A 1000 dpi slap as `xxd` prints it has 41 MB. */
const MAX_TEXT_BYTES = 64 * 2 ** 20;

/** Hex digits in the order they were printed, and how many of them made a word. */
interface Digits {
  digits: string;
  wordLength: number;
  /** The number of bytes, where the last word is padded. */
  size?: number;
}

interface Row extends Digits {
  line: number;
  address: string;
  /** What follows the address. */
  text: string;
  /** Whether a `*` follows, which stands for more rows like this one. */
  repeats: boolean;
}

/**
 * The bytes that the text may stand for, or nothing if it is no dump. Words can be meant as printed (`xxd`) or as
 * little-endian numbers (WinDbg's `dd`), so a dump of words gives both.
 */
export function readHexDump(bytes: Uint8Array): Uint8Array[] {
  const text = textOf(bytes);
  if (!text) return [];
  const lines = text.split(/\r\n|\r|\n/);
  const dump = addressedRows(lines) ?? arrayLiteral(text) ?? bareRows(lines);
  if (!dump?.digits) return [];
  if (dump.digits.length % 2 !== 0) throw new InputError('its hex dump is cut off in the middle of a byte');
  const printed = bytesOf(dump.digits);
  const size = dump.wordLength / 2;
  const orders = size > 1 && size <= 8 ? [printed, printed.slice()] : [printed];
  for (let at = 0; orders[1] && at < printed.length; at += size) orders[1].subarray(at, at + size).reverse();
  return orders.map((order) => order.subarray(0, dump.size));
}

function bytesOf(digits: string): Uint8Array {
  const nibble = (at: number): number => (digits.charCodeAt(at) & 15) + 9 * (digits.charCodeAt(at) >> 6);
  return new Uint8Array(digits.length / 2).map((_, i) => (nibble(2 * i) << 4) | nibble(2 * i + 1));
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colour codes start with one
const COLOUR = /\x1b\[[\d;]*[mK]/g;

/** PowerShell and Notepad save UTF-16. Only ASCII matters here, so any code page will do for the rest. */
function textOf(bytes: Uint8Array): string | undefined {
  if (bytes.length > MAX_TEXT_BYTES) return undefined;
  const isWide = (high: number): boolean => bytes[high] === 0xfe || (bytes[high] === 0 && bytes[high + 2] === 0);
  const encoding = isWide(1) ? 'utf-16le' : isWide(0) ? 'utf-16be' : 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  return text.slice(0, Math.min(1024, text.length - 16)).includes('\0') ? undefined : text.replace(COLOUR, '');
}

const ADDRESS =
  /^[\s>]{0,80}(?:0x)?([\da-f]{8}`[\da-f]{8}|[\da-f]{3,16})h?(?: <[^>]{0,200}>)?(?:(?::|\s*\|)\s*|\s+|$)(.*)/is;
const WORD = /[\s|-]{0,8}(?:0x)?([\da-f]{8}`[\da-f]{8}|(?:[\da-f]{2}){1,32})(?=[\s|-]|$)/iy;

/** The words at the start of the text, with the place where each ends. Only the last may be shorter than the first. */
function wordsOf(text: string): { digits: string; end: number }[] {
  const words: { digits: string; end: number }[] = [];
  WORD.lastIndex = 0;
  for (let match = WORD.exec(text); match; match = WORD.exec(text)) {
    const digits = match[1].replace('`', '');
    if (digits.length > (words[0]?.digits ?? digits).length) break;
    words.push({ digits, end: WORD.lastIndex });
    if (digits.length < words[0].digits.length) break;
  }
  return words;
}

function rowsOf(lines: string[]): Row[] {
  const rows: Row[] = [];
  lines.forEach((line, index) => {
    const last = rows.at(-1);
    if (last && line.trim() === '*') last.repeats = true;
    const [, address, text] = ADDRESS.exec(line) ?? [];
    const words = address ? wordsOf(text).map(({ digits }) => digits) : [];
    // An address alone marks the end.
    if (words.length === 0 && !(last && text === '')) return;
    const digits = words.join('');
    rows.push({
      line: index + 1,
      address: address.replace('`', ''),
      text,
      digits,
      wordLength: words[0]?.length,
      repeats: false,
    });
  });
  return rows;
}

/** Rows that start with an address. The addresses say how long a row is, which keeps its text column out. */
function addressedRows(lines: string[]): Digits | undefined {
  const rows = rowsOf(lines);
  if (rows.length === 0) return undefined;
  const [first, second] = rows;
  const { wordLength } = first;
  // The last 12 digits are enough, and fit in a number.
  const step = (from: Row, to: Row, radix: number): number =>
    Number.parseInt(to.address.slice(-12), radix) - Number.parseInt(from.address.slice(-12), radix);
  const rowLength = withoutTextColumn(first, first).length / 2;
  // `od` counts in octal or decimal.
  const radix = second && [16, 8, 10].find((candidate) => step(first, second, candidate) === rowLength);
  if (first.address.length === wordLength && !radix && !first.repeats) return undefined;

  let size = 0;
  const parts = rows.map((row, index) => {
    const next = rows[index + 1];
    const length = next ? step(row, next, radix ?? 16) : withoutTextColumn(row, first).length / 2;
    size += length;
    if (!next) return row.digits.slice(0, 2 * length);
    if (!(length > 0 && size <= MAX_TEXT_BYTES && (row.repeats ? row.digits : 2 * length <= row.digits.length)))
      throw new InputError(
        `line ${next.line} of its hex dump does not follow on from line ${row.line}: bytes are missing or repeated`,
      );
    if (row.repeats) return ''.padEnd(2 * length, withoutTextColumn(row, first));
    return row.digits.slice(0, next.digits ? 2 * length : alignUp(2 * length, wordLength));
  });
  return { digits: parts.join(''), wordLength, size };
}

/** Where no later address gives a row's length, its text column may pass for more bytes. It is known by spelling the bytes before it. */
function withoutTextColumn({ text, digits }: Row, first: Row): string {
  const alphanumeric = (letters: string): string => letters.replace(/[^\da-z]/gi, '');
  if (!/[^\da-fx\s-]/i.test(first.text)) return digits;
  let before = '';
  for (const word of wordsOf(text).slice(0, 256)) {
    before += word.digits;
    if (alphanumeric(text.slice(word.end)) === alphanumeric(String.fromCharCode(...bytesOf(before)))) return before;
  }
  return digits;
}

/** `{ 0x30, 0x00 }`, `[48, 0]` or `"\x30\x00"`, in C and its kin. */
function arrayLiteral(text: string): Digits | undefined {
  const code = text.replace(/\/\*.*?(?:\*\/|$)|(?:\/\/|#)[^\r\n]*/gs, ' ');
  const escapes = code.match(/(?<=\\x)[\da-f]{2}/gi);
  if (escapes && escapes.length >= 8) return { digits: escapes.join(''), wordLength: 2 };
  const list = code
    .replace(/\((?:byte|BYTE|UCHAR)\)/g, '')
    .split(/[{}[\]()]/)
    .reduce((longest, part) => (part.length > longest.length ? part : longest));
  const items = list.split(/[\s,;]+/).filter(Boolean);
  const isBracketed = list.length < code.length && list.includes(',');
  const isByte = (item: string): boolean =>
    /^0x[\da-f]{1,2}u?$/i.test(item) || (isBracketed && /^\d{1,3}$/.test(item) && Number(item) < 256);
  if (items.length < 8 || !items.every(isByte)) return undefined;
  return {
    digits: items.map((item) => Number(item.replace(/u/i, '')).toString(16).padStart(2, '0')).join(''),
    wordLength: 2,
  };
}

/** Nothing but digits and separators. A title may stand before them, and a prompt after. */
function bareRows(lines: string[]): Digits | undefined {
  const rows = lines.map((line) => line.replace(/0x|[\s,;:"'-]/gi, ''));
  const isData = (row: string): boolean => row.length > 1 && !/[^\da-f]/i.test(row);
  const [first, last] = [rows.findIndex(isData), rows.findLastIndex(isData)];
  const data = rows.slice(first, last + 1);
  const stray = data.findIndex((row) => /[^\da-f]/i.test(row));
  if (first < 0 || 2 * data.filter(isData).join('').length < rows.join('').length) return undefined;
  if (stray >= 0) throw new InputError(`line ${first + stray + 1} of its hex dump is not hexadecimal`);
  return { digits: data.join(''), wordLength: /[\da-f]{2,}/i.exec(lines[first])?.[0].length ?? 2 };
}
