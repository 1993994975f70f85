// Finds the rows of numbers in a table, a log or source code, and leaves out the words around them.
import { InputError } from '../../winbio/errors.ts';
import { MAX_TEXT_NUMBERS } from '../limits.ts';

export interface Row {
  cells: string[];
  /** For messages: "line 3", "row 3". */
  place: string;
  /** Whether a gap or a title comes before it, as between frames. */
  startsBlock: boolean;
}

const DECIMAL = /^(?:[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?[ulf]{0,3}|[-+]?(?:nan|inf|infinity|null))$/i;
const HEXADECIMAL = /^(?:-?0x[\da-f]+[ul]{0,3}|\$?[\da-f]+h?)$/i;
const isNumber = (cell: string): boolean => DECIMAL.test(cell) || HEXADECIMAL.test(cell);

/** A space between thousands, in a cell of its own. */
const THOUSANDS = /(?<=(?:^|[,;\t"])-?\d{1,2})[ \u00a0\u202f](?=\d{3}(?:[,;\t"]|$))/g;

function cellsOf(line: string): string[] {
  const joined = line.replace(THOUSANDS, '');
  const text = line.length - joined.length > 1 || (/[\u00a0\u202f]/.test(line) && /[,;\t]/.test(line)) ? joined : line;
  // Where semicolons or tabs part the cells, or quotes hold them, a comma is a decimal point.
  const hasDecimalCommas = /\d[;\t] ?-?\d/.test(text) && !/,\d+,|,\s/.test(text);
  const pointed = hasDecimalCommas ? text.replaceAll(',', '.') : text.replace(/"(-?\d+),(\d+)"/g, '$1.$2');
  const spaced = /^\s*[\da-f]{2}([:-])[\da-f]{2}\1[\da-f]{2}\1/i.test(text) ? text.replace(/[:-]/g, ' ') : pointed;
  return spaced
    .replaceAll('\u2212', '-')
    .split(/[\s,;|"'[\]{}()]+/)
    .filter(Boolean);
}

function checkWordCount(lines: string[]): void {
  const word = /[\w.+-]+/g;
  let count = 0;
  for (const line of lines)
    while (word.test(line))
      if (++count > MAX_TEXT_NUMBERS)
        throw new InputError(`it is over the limit of ${MAX_TEXT_NUMBERS / 1e6} million numbers`);
}

export function rowsOf(lines: string[]): Row[] {
  checkWordCount(lines);
  const code = lines
    .map((line) => line.replace(/(?:\/\/|#(?!\d+:|N\/A|[A-Z/0]{3,7}[!?])).*/s, ''))
    .join('\n')
    // JSON.stringify gives a typed array its indices as keys.
    .replace(/"\d{1,8}": ?(?=-?\d)/g, '')
    .replace(/\/\*.*?(?:\*\/|$)/gs, (comment) => comment.replace(/[^\n]+/g, ' '))
    .replace(/\((?:byte|BYTE|UCHAR|char|u?int\d+_t)\)|\bnp\.[a-z]+\d+\(([^()]{1,40})\)/g, '$1');
  if (/\d[,\s]{1,4}\.\.\.[,\s]{1,12}-?\d/.test(code) && code.includes('['))
    throw new InputError('its numbers are abbreviated with "...", as NumPy prints a large array. Use numpy.save');
  return bracketedRows(code) ?? plainRows(code.split('\n'));
}

/** An array's dimensions, a shape or a time in brackets have no more numbers than this. */
const FEW = 4;

/** The innermost lists of JSON, of C and its kin, or of what Python prints. */
function bracketedRows(code: string): Row[] | undefined {
  const lists: { text: string; cells: string[]; startsBlock: boolean }[] = [];
  let [end, length] = [0, 0];
  for (const { 1: text, index } of code.matchAll(/[[{(]([^[\]{}()]*)(?=[\]})])/g)) {
    const cells = cellsOf(text.replaceAll(';', ' '));
    const strays = cells.filter((cell) => !isNumber(cell));
    if (cells.length <= FEW || strays.length > cells.length / 10) continue;
    if (strays.length)
      throw new InputError(`row ${lists.length + 1} has "${strays[0].slice(0, 20)}", which is not a number`);
    lists.push({ text, cells, startsBlock: /[\]})][^[{(]*[\]})]/.test(code.slice(end, Math.min(index, end + 40))) });
    end = index + 1 + text.length;
    length += text.replace(/\D/g, '').length;
  }
  if (2 * length <= code.replace(/\D/g, '').length) return undefined;
  if (code.split(/[[{]/).length > code.split(/[\]}]/).length)
    throw new InputError('it is cut off: its list of numbers is never closed');
  if (lists.length > 1)
    return lists.map(({ cells, startsBlock }, i) => ({ cells, place: `row ${i + 1}`, startsBlock }));
  return lists[0].text
    .split(/[\n;]/)
    .map(cellsOf)
    .filter((cells) => cells.length > 0)
    .map((cells, i) => ({ cells, place: `row ${i + 1}`, startsBlock: false }));
}

/** All up to the last colon, arrow or bracket that a number follows. */
const LABEL = /^(?![\s"]*[\da-f]{2}:[\da-f]{2}:[\da-f]{2}:).{0,200}[:>=\])](?=[\s,;"[{(]{0,20}[-+$.]?[\da-f])/i;
/** Zephyr's dump has no addresses, but a column of text. */
const TEXT_COLUMN = /^((?: {0,40}[\da-f]{2}){1,32} +)(?<=.{24})\|.*/is;

interface Line {
  number: number;
  cells: string[];
  /** The words around the numbers, which lines of data have in common. */
  wording: string;
  /** A word among the numbers. */
  stray?: string;
}

function lineOf(text: string, number: number): Line {
  const label = LABEL.exec(text)?.[0] ?? '';
  const all = cellsOf(text.slice(label.length).replace(TEXT_COLUMN, '$1'));
  const [first, end] = [all.findIndex(isNumber), all.findLastIndex(isNumber) + 1];
  const cells = first < 0 ? [] : all.slice(first, end);
  const words = first < 0 ? '' : [label, ...all.slice(0, first), '…', ...all.slice(end)].join('');
  return { number, cells, wording: words.replace(/[\da-f\s]+/gi, ''), stray: cells.find((cell) => !isNumber(cell)) };
}

/** The key that has the most weight. */
export function commonest<T, Key>(items: T[], keyOf: (item: T) => Key, weightOf: (item: T) => number): Key | undefined {
  const weights = new Map<Key, number>();
  for (const item of items) weights.set(keyOf(item), (weights.get(keyOf(item)) ?? 0) + weightOf(item));
  return weights.size ? [...weights].reduce((a, b) => (b[1] > a[1] ? b : a))[0] : undefined;
}

/** Lines of data are worded like most, or as long. So a title, a status line or a prompt is none. */
function plainRows(texts: string[]): Row[] {
  const lines = texts.map((text, index) => lineOf(text, index + 1)).filter(({ cells }) => cells.length > 0);
  const clean = lines.filter(({ stray }) => !stray);
  const weightOf = ({ cells }: Line): number => cells.length;
  const wording = commonest(clean, (line) => line.wording, weightOf);
  const usual = commonest(clean, weightOf, weightOf) ?? 0;
  const isLong = ({ cells }: Line): boolean => cells.filter(isNumber).length > Math.max(FEW, usual / 2);
  const data = clean.filter((line) => line.wording === wording || isLong(line));
  const digitsIn = (text: string): number => text.replace(/[^\da-f]/gi, '').length;
  const digits = data.reduce((sum, { number }) => sum + digitsIn(texts[number - 1]), 0);
  // A heading may hold numbers too, so the first line is let off.
  const isHeading = ({ stray = '', cells }: Line): boolean =>
    /^[g-z]/i.test(stray) || cells.filter(isNumber).length < 0.6 * cells.length;
  const damaged = lines.find((line) => line.stray && isLong(line) && !(line === lines[0] && isHeading(line)));
  const letters = texts.reduce((sum, text) => sum + text.replace(/[^\da-z]/gi, '').length, 0);
  const isNumeric = damaged && damaged.cells.filter(isNumber).length > 0.8 * damaged.cells.length;
  if (damaged && (isNumeric || 2 * digits > letters))
    throw new InputError(`line ${damaged.number} has "${damaged.stray?.slice(0, 20)}", which is not a number`);
  if (4 * digits < letters) return [];
  const repeat = data.find(({ number }, i) => texts[number]?.trim() === '*' && data[i + 1]?.number === number + 2);
  if (repeat) throw new InputError(`line ${repeat.number + 1} is a * for rows that are left out. Dump it with -v`);
  const step = data.length > 1 ? data[1].number - data[0].number : 1;
  return data.map(({ cells, number }, i) => ({
    cells,
    place: `line ${number}`,
    startsBlock: i > 0 && number - data[i - 1].number > step,
  }));
}
