// Works out how bare pixels lie in their bytes, given the size of a frame.
import { InputError } from '../../winbio/errors.ts';
import { rowBytes } from '../pictures/samples.ts';
import { BYTE_ORDERS, type ReadOptions, type Size } from '../read-options.ts';
import { findStart } from './header.ts';
import { areAlike, betterRowLength, codeLength, MIN_EVIDENCE, unlikeness } from './likeness.ts';
import { describeStorage, readValues, type Storage } from './storage.ts';

/** Pixels with nothing that says how to read them. */
export interface Bare {
  bytes: Uint8Array;
  /** Where the bytes are the numbers of a text or an array: how each number is stored. */
  numbers?: Storage;
  /** Whether a number may hold several pixels, as a word of a memory dump does. */
  isDump?: boolean;
}

export interface Layout {
  storage: Storage;
  /** The bytes before the first frame, and those of each. */
  offset: number;
  frameBytes: number;
  frames: number;
}

interface Candidate extends Layout {
  spare: number;
  /** Bits of code for each bit of the file, weighted by how unusual the reading is. */
  cost: number;
}

/** How much better a reading must fit than a plainer one. */
const DOUBT = { inexact: 1.05, order: 1.005, phase: 1.02 };
/** No wrong size leaves as few bytes over as this. */
const SMALL_HEADER = 16;
const WINDOW_ROWS = 48;

function storagesOf({ numbers, isDump }: Bare, { depth, byteOrder }: ReadOptions): Storage[] {
  if (numbers && numbers.bits > 16 && !isDump) return [numbers];
  const usual = [8, 16, 32, 64, ...(depth ? [depth] : [4, 12, 10, 14])];
  const sizes = numbers && numbers.bits > 8 && !isDump ? [16] : usual.filter((bits) => bits >= (depth ?? 0));
  return [...new Set(sizes)]
    .filter((bits) => bits <= 16 || bits % 32 === 0)
    .flatMap((bits): Storage[] => {
      const isBigFirst = bits % 8 !== 0 || (numbers && numbers.bits > 8);
      const orders = byteOrder ? [byteOrder] : isBigFirst ? BYTE_ORDERS.toReversed() : BYTE_ORDERS;
      const kinds = bits > 16 ? (['signed', 'float'] as const) : [undefined];
      return orders
        .slice(0, bits === 8 ? 1 : 2)
        .flatMap((byteOrder) => kinds.map((kind) => ({ bits, byteOrder, kind })));
    });
}

/** Every reading is judged on the same bytes, from the middle of the file. */
function costOf(bytes: Uint8Array, storage: Storage, width: number): number {
  const { bits, kind } = storage;
  const length = Math.min(bytes.length, 2 * WINDOW_ROWS * Math.max(width, 256));
  const window = bytes.subarray(bits * Math.floor((bytes.length - length) / 2 / bits));
  const samples = readValues(window, Math.floor((8 * length) / bits), storage);
  const mostly = (test: (value: number, i: number) => boolean): boolean =>
    samples.filter(test).length > 0.96 * samples.length;
  if (kind === 'float') {
    // Whole numbers read as floats are absurdly large or small, or else have two halves that are alike.
    const words = readValues(window, (samples.length * bits) / 16, { ...storage, bits: 16, kind: undefined });
    const isSane = mostly((value) => value === 0 || (Math.abs(value) > 1e-15 && Math.abs(value) < 1e9));
    const halves = [...words].reduce((sum, word, i) => sum + (i % 2 ? Math.abs(word - words[i - 1]) : 0), 0);
    return isSane && halves > 1024 * words.length ? unlikeness(samples, 1) / 100 : Infinity;
  }
  if (bits > 16 && !mostly((value) => Math.abs(value) < 2 ** 24)) return Infinity;
  return codeLength(samples, width, bits) / bits;
}

function candidatesOf(bare: Bare, { width, height }: Size, options: ReadOptions, offset?: number): Candidate[] {
  const { bytes } = bare;
  const count = width * height;
  const available = bytes.length - (offset ?? 0);
  const storages = storagesOf(bare, options);
  const all = storages.flatMap((storage): Candidate[] => {
    const { bits } = storage;
    const frameBytes = rowBytes(count, bits);
    const frames = Math.floor(available / frameBytes);
    const spare = available - frames * frameBytes;
    const isExact = frames === 1 && spare === 0;
    const isPacked = bits % 8 !== 0;
    if (frames === 0 && bits > 16 && !bare.numbers) return [];
    if (!isExact && (count < MIN_EVIDENCE || (isPacked && !options.depth && (bits > 4 || frames > 1)))) return [];
    const doubt =
      (isExact ? 1 : DOUBT.inexact) *
      (storages.find((other) => other.bits === bits)?.byteOrder === storage.byteOrder ? 1 : DOUBT.order);
    // A header of unknown length may end in the middle of a word.
    const word = isPacked || offset !== undefined || bare.numbers?.bits === bits ? 1 : bits / 8;
    return Array.from({ length: Math.min(word, frames ? spare + 1 : 1) }, (_, phase) => {
      const start = offset ?? phase;
      const cost = doubt * (phase === spare % word ? 1 : DOUBT.phase);
      return { storage, offset: start, frameBytes, frames, spare, cost };
    });
  });
  // The right number of bytes or numbers needs no evidence.
  const plain = all.filter(({ storage, frames, spare }) => storage.bits === 8 && frames === 1 && spare === 0);
  if (plain.length > 0 && !options.depth && (bare.numbers?.bits ?? 8) === 8) return plain;
  if (count < MIN_EVIDENCE || all.length === 1) return all;
  return all
    .map((found) => ({
      ...found,
      cost: found.cost * (0.001 + costOf(bytes.subarray(found.offset), found.storage, width)),
    }))
    .filter(({ cost }) => cost < Infinity)
    .sort((a, b) => a.cost - b.cost);
}

/** The unit in which `--offset` and messages count. */
export const unitOf = ({ numbers }: Bare): { size: number; name: string } =>
  numbers ? { size: numbers.bits / 8, name: 'numbers' } : { size: 1, name: 'bytes' };

/** Throws an InputError where the size does not fit, or the data does not show where the frame starts. */
export function layoutOf(bare: Bare, size: Size, options: ReadOptions): Layout {
  const { bytes } = bare;
  const { width, height } = size;
  const unit = unitOf(bare);
  const amount = (length: number): string => `${Math.ceil(length / unit.size)} ${unit.name}`;
  const given = options.offset === undefined ? undefined : options.offset * unit.size;
  if (given && given >= bytes.length) throw new InputError(`--offset leaves nothing of its ${amount(bytes.length)}`);
  const misfit = (storage: Storage, advice = ''): InputError => {
    const stored = storage.bits === 8 * unit.size ? '' : `, ${describeStorage(storage)},`;
    const needed = amount(rowBytes(width * height, storage.bits));
    const found = Math.floor((bytes.length - (given ?? 0)) / unit.size);
    return new InputError(`${width} x ${height} raw pixels${stored} need ${needed}, not ${found}${advice}`);
  };

  const plainest: Storage = bare.numbers ?? { bits: 8, byteOrder: 'big' };
  const [best] = candidatesOf(bare, size, options, given);
  if (!best) throw misfit(plainest);
  const { storage, frames, spare, frameBytes } = best;
  const { bits } = storage;
  if (frames === 0) throw misfit(storage);
  const isPacked = bits % 8 !== 0;
  if (frames === 1 && spare === 0 && !isPacked) return best;

  const isSought = spare > 0 && given === undefined;
  const length = Math.min(bytes.length - best.offset, (isSought ? 2 : 1) * frameBytes);
  const samples = readValues(bytes.subarray(best.offset), Math.floor((8 * length) / bits), storage);
  if (isPacked && !options.depth && !(areAlike(samples, 1) && areAlike(samples, width)))
    throw misfit(plainest, '. If they are packed in fewer bits, give --depth');
  if (given !== undefined) return best;
  if (!isSought && !(frames > 1 && betterRowLength(samples, width))) return best;
  if (isSought && frames === 1) {
    const { start, isClear } = findStart(samples, width, width * height);
    const offset = best.offset + Math.round((start * bits) / 8);
    if (isClear || spare <= SMALL_HEADER) return { ...best, offset: Math.min(offset, spare) };
  }
  throw misfit(storage, '. If a header comes first, give its length with --offset');
}
