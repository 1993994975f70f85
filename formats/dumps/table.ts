// The shape of rows of numbers: which of them are headings, and what size they give.
import type { Size } from '../read-options.ts';
import { numberOf } from './numbers.ts';
import { commonest, type Row } from './rows.ts';

export interface Table {
  rows: Row[];
  /** Of one frame, where the rows are of one length. They may still be a longer row wrapped. */
  size?: Size;
  /** The first row that is not as long as most, where most are. */
  flaw?: string;
  /** A last row that is shorter than the others. That is a flaw only if the rows are the picture's. */
  tail?: { width: number; flaw: string };
  assumed: string[];
}

const MIN_SERIES = 8;

/** 0, 1, 2 or col1, col2, col3. */
const countsUp = (cells: string[] = []): boolean =>
  cells.length >= MIN_SERIES &&
  [(cell: string) => Number(cell.replace(/^[a-z]+/i, '')), (cell: string) => Number.parseInt(cell, 16)].some(
    (read) => read(cells[0]) <= 1 && cells.every((cell, i) => read(cell) === read(cells[0]) + i),
  );

/** A row's number, its address or its time. In a ramp, the next column rises too. */
function startsWithIndex(rows: Row[], radix: number): boolean {
  const rises = (column: number, radix: number): boolean =>
    rows.every(
      ({ cells }, i) =>
        i === 0 ||
        (numberOf(cells[column] ?? '', radix) ?? Number.NaN) >
          (numberOf(rows[i - 1].cells[column], radix) ?? Number.NaN),
    );
  return (
    rows.length >= 2 * MIN_SERIES && rows[0].cells.length > 1 && (rises(0, radix) || rises(0, 16)) && !rises(1, radix)
  );
}

/** Of a line for each pixel, as a logic analyser exports them: the column that goes up and down the most. */
function pixelColumn(rows: Row[], radix: number): number {
  const turns = rows[0].cells.map((_, column) => {
    const values = rows.map(({ cells }) => numberOf(cells[column], radix) ?? 0);
    const count = (sign: number): number => values.filter((value, i) => sign * (value - values[i - 1]) > 0).length;
    return Math.min(count(1), count(-1));
  });
  return turns.lastIndexOf(Math.max(...turns));
}

/** A line for each pixel, with its two coordinates, as a grid. The one that runs faster is x, unless a heading says not. */
function fromCoordinates(rows: Row[], isYFirst?: boolean): Row[] | undefined {
  if (rows.length < MIN_SERIES ** 2 || rows.some(({ cells }) => cells.length !== 3)) return undefined;
  const slow = rows[0].cells[0] === rows[1].cells[0] ? 0 : 1;
  const run = rows.findIndex(({ cells }) => cells[slow] !== rows[0].cells[slow]);
  const isGrid = ({ cells }: Row, i: number): boolean =>
    cells[slow] === rows[i - (i % run)].cells[slow] && cells[1 - slow] === rows[i % run].cells[1 - slow];
  if (run < MIN_SERIES || rows.length % run !== 0 || !rows.every(isGrid)) return undefined;
  const isByColumns = isYFirst !== undefined && isYFirst !== (slow === 0);
  const [width, height] = isByColumns ? [rows.length / run, run] : [run, rows.length / run];
  return Array.from({ length: height }, (_, y) => ({
    cells: Array.from({ length: width }, (_, x) => rows[isByColumns ? x * run + y : y * run + x].cells[2]),
    place: `row ${y + 1}`,
    startsBlock: false,
  }));
}

/** The height of blocks that are alike and could each be a frame, or else of all the rows. */
function frameHeight(rows: Row[], width: number): number {
  const height = rows.findIndex(({ startsBlock }, i) => i > 0 && startsBlock);
  const isStack =
    height >= width / 4 &&
    rows.length % height === 0 &&
    rows.every(({ startsBlock }, i) => i === 0 || startsBlock === (i % height === 0));
  return isStack ? height : rows.length;
}

/** `head` is the start of the text, and `count` the pixels that the user expects, if known. */
export function tableOf(found: Row[], radix: number, head: string, count?: number): Table {
  const assumed: string[] = [];
  const [, before] = /\b(x|col\w*|y|row)\W{1,4}(?:x|col\w*|y|row)\b/i.exec(head) ?? [];
  let rows = fromCoordinates(found, before ? /^[yr]/i.test(before) : undefined) ?? found;
  const lengthOf = ({ cells }: Row): number => cells.length;
  const isComplete = (): boolean => rows.reduce((sum, row) => sum + lengthOf(row), 0) === count;
  const usual = commonest(rows, lengthOf, lengthOf) ?? 0;

  const isRegular = rows.length > 2 && rows.slice(1).every((row) => lengthOf(row) === usual);
  const [first, second] = rows;
  const isHeading =
    (countsUp(first.cells) && !countsUp(second?.cells)) ||
    first.cells.every((cell) => numberOf(cell, radix) === undefined) ||
    (isRegular && lengthOf(first) <= Math.min(4, usual / 4));
  if (rows.length > 1 && isHeading && !isComplete()) {
    rows = rows.slice(1);
    assumed.push(`${first.place} is taken to be a heading (--size)`);
  }
  if (rows.length === count && usual > 1 && usual <= MIN_SERIES && rows.every((row) => lengthOf(row) === usual)) {
    const column = pixelColumn(rows, radix);
    rows = rows.map((row) => ({ ...row, cells: [row.cells[column]] }));
    assumed.push(`it is taken to have a line for each pixel, with the value as its number ${column + 1} of ${usual}`);
  }
  if (!isComplete() && startsWithIndex(rows, radix)) {
    rows = rows.map((row) => ({ ...row, cells: row.cells.slice(1) }));
    assumed.push('its first column is taken to number the rows (--size)');
  }

  const width = commonest(rows, lengthOf, lengthOf) ?? 0;
  const odd = rows.filter((row) => lengthOf(row) !== width);
  if (odd.length === 0) {
    const height = frameHeight(rows, width);
    const gap = height === rows.length && rows.find(({ startsBlock }, i) => i > 0 && startsBlock);
    if (gap && !isComplete()) assumed.push(`what stands before ${gap.place} is taken to be no row (--size)`);
    return { rows, size: { width, height }, assumed };
  }
  // A header may come first, and the last line of a wrapped list is short by right.
  const isExcused = (row: Row): boolean => row === rows.at(-1) || (row === rows[0] && lengthOf(row) !== width - 1);
  const flawed = odd.length < rows.length / 4 ? odd.find((row) => !isExcused(row)) : undefined;
  const flawOf = (row: Row): string => `${row.place} has ${lengthOf(row)} numbers, where most have ${width}`;
  const last = rows[rows.length - 1];
  const tail = lengthOf(last) < width ? { width, flaw: flawOf(last) } : undefined;
  return { rows, flaw: flawed && flawOf(flawed), tail, assumed };
}

/** The size that a text names beside its numbers: `"width": 80`, `#define HEIGHT 64`, `frame[64][80]` or `80x64`. */
export function statedSize(text: string): Size | undefined {
  const named = (pattern: RegExp): number => Number(pattern.exec(text)?.[1]);
  const [, rows, columns] =
    /\[(\d+)\] ?\[(\d+)\] ?=/.exec(text) ?? /shape\W{1,6}(\d+), ?(\d+)\s*[\])]/.exec(text) ?? [];
  const [, across, down] = /\b([1-9]\d{1,3}) ?[x×] ?([1-9]\d{1,3})\b/.exec(text) ?? [];
  const width = named(/(?:width|cols|columns|\bw)[":= \t]{1,12}(\d+)/i) || Number(columns ?? across);
  const height = named(/(?:height|rows|\bh)[":= \t]{1,12}(\d+)/i) || Number(rows ?? down);
  return width && height ? { width, height } : undefined;
}
