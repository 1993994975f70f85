import { InputError } from '../winbio/errors.ts';

/** Room for the largest image as uncompressed RGBA, give or take. A 1000 dpi slap is 10 MB. */
export const MAX_FILE_BYTES = 256 * 2 ** 20;

/** A 1000 dpi slap has 9.6 million pixels, and a full palm at that resolution 44 million. */
export const MAX_PIXELS = 50_000_000;

/** A 1000 dpi slap as `xxd` prints it has 41 MB, in 600,000 lines. */
export const MAX_TEXT_BYTES = 64 * 2 ** 20;
export const MAX_TEXT_LINES = 3_000_000;
export const MAX_TEXT_NUMBERS = 10_000_000;

/** Pages, views or frames in one file. */
export const MAX_VIEWS = 0xffff;

/** Keeps a side within the 16 bits that every record has for it. */
export const MAX_SIDE = 20_000;

/** Every reader calls this before it allocates. */
export function checkImageSize(width: number, height: number): void {
  if (![width, height].every((side) => Number.isInteger(side) && side > 0))
    throw new InputError(`its image size, ${width} x ${height}, is not valid`);
  if (width > MAX_SIDE || height > MAX_SIDE || width * height > MAX_PIXELS)
    throw new InputError(
      `its image of ${width} x ${height} is over the limit of ${MAX_SIDE} pixels a side and ${MAX_PIXELS / 1e6} million in all`,
    );
}

export function checkViewCount(count: number): void {
  if (count > MAX_VIEWS) throw new InputError(`it is over the limit of ${MAX_VIEWS} frames`);
}

export function checkFileSize(size: number): void {
  if (size > MAX_FILE_BYTES) throw new InputError(`it is over the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`);
}

/** The bytes of a part that has to be there in full. */
export function partOf(bytes: Uint8Array, offset: number, size: number, part: string): Uint8Array {
  if (offset + size > bytes.length)
    throw new InputError(`it is cut off: ${part} would end at byte ${offset + size}, but there are ${bytes.length}`);
  return bytes.subarray(offset, offset + size);
}
