// EgisTec's small swiped array. It signals nothing, so the host polls it for batches of five frames.
import type { GreyImage } from '../../../winbio/bir.ts';
import { concatBytes, fromHex } from '../../../winbio/bytes.ts';
import { Fault } from '../../../winbio/errors.ts';
import { RejectDetail } from '../../../winbio/reject-detail.ts';
import type { Scan } from '../../wbdi/device.ts';
import type { UsbDriver, UsbLink } from '../driver.ts';
import { finishSwipe, stitch } from '../swipe.ts';

const WIDTH = 114;
const ARRAY_HEIGHT = 57;
const ROWS = { first: 20, count: 17 };
const BATCH = { frames: 5, size: 32512 };
const CANVAS_WIDTH = 152;
const NOISE = 3;
const FINGER_MEAN = 20;
/** Several seconds of a finger that does not leave. */
const MAX_FRAMES = 1000;

// Operation (1 writes, 0 reads, 6 fetches frames), register and value.
const commands = (list: string): Uint8Array[] =>
  list.split(' ').map((command) => concatBytes(fromHex('45 47 49 53'), fromHex(command)));
const FIRST_BATCH = commands(
  '01203f 01583f 012109 015709 012203 015603 012301 015501 012401 015401 01163e 01090b ' +
    '011403 011500 01020f 011000 011138 011200 011371 010380 000280 01022f 0600fe',
);
const NEXT_BATCH = commands('01020f 00020f 01022f 0600fe');

export const egis: UsbDriver = {
  name: 'EgisTec image sensor',
  route: 'usb',
  ids: ['1c7a:0570', '1c7a:0571'],
  open: (link) => ({
    facts: { manufacturer: 'EgisTec', model: link.id, kind: 'swipe', maxPixels: 2 * CANVAS_WIDTH * 2000 },
    scan: (signal) => scan(link, signal),
  }),
};

async function scan(link: UsbLink, signal: AbortSignal): Promise<Scan> {
  const empty = await fetchBatch(link, FIRST_BATCH);
  const background = empty[0].map((_, i) => Math.min(...empty.map((frame) => frame[i])));
  const frames: GreyImage[] = [];
  while (frames.length < MAX_FRAMES) {
    // Only between batches, so that no reply is left unread.
    signal.throwIfAborted();
    for (const frame of await fetchBatch(link, NEXT_BATCH)) {
      const pixels = frame.map((value, i) => (value - background[i] > NOISE ? value - background[i] : 0));
      if (Math.floor(pixels.reduce((sum, value) => sum + value, 0) / pixels.length) > FINGER_MEAN) {
        frames.push({ width: WIDTH, height: ROWS.count, pixels });
      } else if (frames.length) {
        const swipe = stitch(frames, CANVAS_WIDTH);
        return finishSwipe(swipe && { ...swipe, canvas: double(swipe.canvas) });
      } else break;
    }
  }
  return { rejectDetail: RejectDetail.TOO_SLOW };
}

/** Each reply is read while the next command is being sent. */
async function fetchBatch(link: UsbLink, [first, ...rest]: Uint8Array[]): Promise<Uint8Array[]> {
  await link.write(0x04, first);
  for (const command of rest) await Promise.all([link.read(0x83, 7), link.write(0x04, command)]);
  const batch = await link.read(0x83, BATCH.size);
  if (batch.length < BATCH.frames * WIDTH * ARRAY_HEIGHT)
    throw new Fault(`The sensor sent ${batch.length} of a batch's ${BATCH.size} bytes.`);
  return Array.from({ length: BATCH.frames }, (_, i) => {
    const start = (i * ARRAY_HEIGHT + ROWS.first) * WIDTH;
    return batch.subarray(start, start + ROWS.count * WIDTH);
  });
}

/** Bilinear, with 0 beyond the edges. The array is too coarse for an engine as it is. */
function double({ width, height, pixels }: GreyImage): GreyImage {
  const at = (x: number, y: number): number =>
    x < 0 || x >= width || y < 0 || y >= height ? 0 : pixels[y * width + x];
  const doubled = new Uint8Array(4 * pixels.length);
  for (let row = 0; row < 2 * height; row++) {
    for (let column = 0; column < 2 * width; column++) {
      const x = column >> 1;
      const y = row >> 1;
      const nearX = column & 1 ? x + 1 : x - 1;
      const nearY = row & 1 ? y + 1 : y - 1;
      doubled[row * 2 * width + column] = (9 * at(x, y) + 3 * at(nearX, y) + 3 * at(x, nearY) + at(nearX, nearY)) >> 4;
    }
  }
  return { width: 2 * width, height: 2 * height, pixels: doubled };
}
