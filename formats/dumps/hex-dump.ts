// Bytes that a debugger or a dump tool has spelt out, in rows that start with an address.
import { InputError } from '../../winbio/errors.ts';
import { alignUp } from '../../winbio/struct.ts';
import { MAX_TEXT_BYTES } from '../limits.ts';

/** Hex digits in the order they were printed, and how many of them made a word. */
export interface Digits {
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

/** Words can be meant as printed (`xxd`) or as little-endian numbers (WinDbg's `dd`), so a dump of words gives both. */
export function ordersOf(dump: Digits): Uint8Array[] {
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
export function readHexDump(lines: string[], isSurelyHex: boolean): Digits | undefined {
  // `od` prints decimal numbers in the same shape.
  if (!isSurelyHex && lines.length > 10 && lines.every((line) => /^[\da-f]{0,16}[-\d\s*]*$/.test(line)))
    return undefined;
  const rows = rowsOf(lines);
  if (rows.length === 0) return undefined;
  const [first] = rows;
  const { wordLength } = first;
  // Two rows with no `*` between them show how the addresses count.
  const at = Math.max(
    0,
    rows.slice(0, -2).findIndex(({ repeats }) => !repeats),
  );
  const [from, second] = rows.slice(at, at + 2);
  // The last 12 digits are enough, and fit in a number.
  const step = (row: Row, to: Row, radix: number): number =>
    Number.parseInt(to.address.slice(-12), radix) - Number.parseInt(row.address.slice(-12), radix);
  const rowLength = withoutTextColumn(first, first).length / 2;
  // `od` counts in octal or decimal.
  const radix = second && [16, 8, 10].find((candidate) => step(from, second, candidate) === rowLength);
  // A table of numbers can start like a dump, but its first column does not go on counting bytes.
  const sample = rows.slice(0, 32);
  const following = sample.filter(
    (row, i) =>
      i > 0 &&
      (sample[i - 1].repeats ||
        (step(sample[i - 1], row, radix ?? 16) === (radix ? rowLength : step(from, second, 16)) &&
          !/[,.]\d/.test(row.text.slice(0, 6)))),
  ).length;
  const isCounting = second
    ? 2 * following >= sample.length - 1 && step(from, second, 16) >= 4
    : first.address.length >= 8;
  if (!isCounting || (first.address.length === wordLength && !radix && !first.repeats)) return undefined;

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

/** `"\x30\x00"` in C and its kin, or Python's `b'0\x00'`, which leaves what is printable as it is. */
export function readEscapes(text: string): Digits | undefined {
  if ((text.match(/\\x[\da-f]{2}/gi)?.length ?? 0) < 8) return undefined;
  const literal = /\bb(['"])(.*)\1/.exec(text)?.[2];
  if (!literal) return { digits: (text.match(/(?<=\\x)[\da-f]{2}/gi) ?? []).join(''), wordLength: 2 };
  const named: Record<string, string | undefined> = { n: '\n', r: '\r', t: '\t' };
  const digits = literal.replace(
    /\\x(..)|\\(.)|./g,
    (letter, code, escaped) =>
      code ?? (named[escaped] ?? escaped ?? letter).charCodeAt(0).toString(16).padStart(2, '0'),
  );
  return { digits, wordLength: 2 };
}
