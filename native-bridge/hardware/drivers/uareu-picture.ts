// A U.are.U's picture comes in bands of rows, most of them scrambled by a 32-bit shift register.
import { viewOf } from '../../../winbio/bytes.ts';
import { Fault } from '../../../winbio/errors.ts';

export const WIDTH = 384;
export const HEIGHT = 290;
const HEADER_SIZE = 64;
export const TRANSFER_SIZE = HEADER_SIZE + WIDTH * HEIGHT;

const Flag = { LOST: 0x01, SCRAMBLED: 0x02, KEEP_KEY: 0x04, NEW_KEY: 0x80 };
const TAPS = 0x9248144d;
const MASK_BITS = [4, 8, 11, 14, 18, 21, 24, 29];
const MAX_PLAIN_VARIANCE = 5000;

type FetchKey = (keyNumber: number) => Promise<number>;

interface Band {
  flags: number;
  /** In bytes, within the stored rows. A lost band stores nothing, and borrows the rows that follow it. */
  start: number;
  size: number;
}

/** Gives dark ridges on white. */
export async function decodePicture(transfer: Uint8Array, fetchKey: FetchKey): Promise<Uint8Array> {
  const rows = transfer.length < HEADER_SIZE ? 0 : viewOf(transfer).getUint16(4, true);
  const stored = transfer.slice(HEADER_SIZE, HEADER_SIZE + rows * WIDTH);
  if (rows < 2 || rows > HEIGHT || stored.length < rows * WIDTH)
    throw new Fault(`The reader sent a damaged picture: ${transfer.length} bytes for ${rows} rows.`);
  const bands = bandsOf(transfer, stored.length);
  if (!isPlain(stored)) await descramble(stored, bands, transfer[6], fetchKey);

  const pixels = new Uint8Array(WIDTH * HEIGHT);
  let filled = 0;
  for (const { start, size } of bands) {
    const room = Math.min(size, pixels.length - filled);
    pixels.set(stored.subarray(start, start + room), filled);
    filled += room;
  }
  return pixels.map((value) => 255 - value);
}

function bandsOf(header: Uint8Array, storedSize: number): Band[] {
  const bands: Band[] = [];
  for (let offset = 16, start = 0; offset < 46 && header[offset + 1] && start < storedSize; offset += 2) {
    const band = { flags: header[offset], start, size: header[offset + 1] * WIDTH };
    bands.push(band);
    if (!(band.flags & Flag.LOST)) start += band.size;
  }
  return bands;
}

/** Some units do not scramble, and do not say so. Their first two rows are the calm edge of the window. */
function isPlain(stored: Uint8Array): boolean {
  const sums = Array.from({ length: WIDTH }, (_, x) => stored[x] + stored[WIDTH + x]);
  const mean = sums.reduce((all, sum) => all + sum) / WIDTH;
  return sums.reduce((all, sum) => all + (sum - mean) ** 2, 0) / WIDTH < MAX_PLAIN_VARIANCE;
}

async function descramble(
  stored: Uint8Array,
  bands: Band[],
  firstKeyNumber: number,
  fetchKey: FetchKey,
): Promise<void> {
  let keyNumber = firstKeyNumber;
  let key = await fetchKey(keyNumber);
  for (const { flags, start, size } of bands) {
    if (flags & Flag.NEW_KEY) key = await fetchKey(++keyNumber);
    if (flags & Flag.KEEP_KEY) continue;
    const scrambled = (flags & (Flag.SCRAMBLED | Flag.LOST)) === Flag.SCRAMBLED;
    for (let i = 0; i < size; i++, key = step(key))
      if (scrambled) stored[start + i] = i + 1 < size ? stored[start + i + 1] ^ maskOf(key) : 0;
  }
}

function step(key: number): number {
  let parity = key & TAPS;
  for (let shift = 16; shift; shift >>= 1) parity ^= parity >>> shift;
  return (key >>> 1) | (parity << 31);
}

const maskOf = (key: number): number => MASK_BITS.reduce((mask, bit, i) => mask | (((key >>> bit) & 1) << i), 0);
