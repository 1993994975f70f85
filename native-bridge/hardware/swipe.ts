// Joins the strips that a finger gives as it is drawn over a small sensor.
import type { GreyImage } from '../../winbio/bir.ts';
import { RejectDetail } from '../../winbio/reject-detail.ts';
import type { Scan } from '../wbdi/device.ts';

const MIN_STEP = 2;
const SIDEWAYS = { from: -8, to: 7 };
const MIN_FRAMES = 3;
/** Sideways travel for each pixel of travel along the finger: about 30 degrees. */
const MAX_DRIFT = 0.6;

interface Shift {
  dx: number;
  dy: number;
  cost: number;
}

/** The frames keep their polarity, and the canvas is 0 wherever no frame lies. */
export interface Swipe {
  canvas: GreyImage;
  /** A forward swipe lies on its head. */
  forward: boolean;
  rejectDetail?: number;
}

/** For frames with dark ridges on white. */
export function assembleSwipe(frames: GreyImage[]): Scan {
  const width = Math.floor(((frames[0]?.width ?? 0) * 3) / 2);
  return finishSwipe(stitch(frames.map(invert), width));
}

/** For frames with bright ridges on black, which is what is left when a background is taken away. */
export function stitch(frames: GreyImage[], canvasWidth: number): Swipe | undefined {
  if (frames.length < MIN_FRAMES) return undefined;
  const pairs = frames.slice(1).map((later, i) => [frames[i], later]);
  const ahead = pairs.map(([earlier, later]) => bestShift(later, earlier, MIN_STEP, later.height));
  const behind = pairs.map(([earlier, later]) => bestShift(earlier, later, MIN_STEP, later.height));
  const score = (shifts: Shift[]): number => Math.floor(total(shifts, 'cost') / frames.length);
  const forward = score(ahead) < score(behind);
  const shifts = forward ? ahead : behind;
  // Where frames fit better with less than the least step, the finger hardly moved and the picture is stretched.
  const stalls = pairs.filter(([earlier, later], i) => {
    const [a, b] = forward ? [later, earlier] : [earlier, later];
    return bestShift(a, b, 0, MIN_STEP).cost <= shifts[i].cost;
  }).length;
  const canvas = paint(frames, shifts, forward, canvasWidth);
  return { canvas, forward, rejectDetail: judge(shifts, stalls, frames[0].height) };
}

export function finishSwipe(swipe: Swipe | undefined): Scan {
  if (!swipe) return { rejectDetail: RejectDetail.TOO_SHORT };
  const image = invert(swipe.canvas);
  if (swipe.forward) image.pixels.reverse();
  return swipe.rejectDetail ? { image, rejectDetail: swipe.rejectDetail } : { image };
}

const invert = (image: GreyImage): GreyImage => ({ ...image, pixels: image.pixels.map((value) => 255 - value) });

const total = (shifts: Shift[], key: keyof Shift): number => shifts.reduce((sum, shift) => sum + shift[key], 0);

function judge(shifts: Shift[], stalls: number, frameHeight: number): number | undefined {
  const travel = total(shifts, 'dy');
  if (stalls > shifts.length * 0.75) return RejectDetail.TOO_SLOW;
  if (travel < frameHeight) return RejectDetail.TOO_SHORT;
  if (Math.abs(total(shifts, 'dx')) > travel * MAX_DRIFT) return RejectDetail.TOO_SKEWED;
  // Frames that share nothing fit best at the edge of the search, where the fewest pixels are compared.
  const gaps = shifts.filter(({ dx, dy }) => dy >= frameHeight * 0.8 || Math.abs(dx) >= SIDEWAYS.to);
  return gaps.length > shifts.length / 2 ? RejectDetail.TOO_FAST : undefined;
}

/** The shift with the least mean difference at which the top of `a` lies over `b`; the first, on a tie. */
function bestShift(a: GreyImage, b: GreyImage, fromDy: number, belowDy: number): Shift {
  const { width, height, pixels: upper } = a;
  const lower = b.pixels;
  let best = { dx: 0, dy: fromDy, cost: Number.POSITIVE_INFINITY };
  for (let dy = fromDy; dy < belowDy; dy++) {
    for (let dx = SIDEWAYS.from; dx <= SIDEWAYS.to; dx++) {
      const columns = width - Math.abs(dx);
      let sum = 0;
      for (let y = 0; y < height - dy; y++) {
        const i = y * width + Math.max(dx, 0);
        const j = (y + dy) * width + Math.max(-dx, 0);
        for (let x = 0; x < columns; x++) sum += Math.abs(upper[i + x] - lower[j + x]);
      }
      const cost = Math.floor((sum * width * height) / (columns * (height - dy)));
      if (columns > 0 && cost < best.cost) best = { dx, dy, cost };
    }
  }
  return best;
}

function paint(frames: GreyImage[], shifts: Shift[], forward: boolean, width: number): GreyImage {
  const travel = total(shifts, 'dy');
  const height = frames[0].height + travel;
  const pixels = new Uint8Array(width * height);
  const direction = forward ? 1 : -1;
  let left = Math.floor((width - frames[0].width) / 2);
  let top = forward ? 0 : travel;
  frames.forEach((frame, i) => {
    left -= direction * (shifts[i - 1]?.dx ?? 0);
    top += direction * (shifts[i - 1]?.dy ?? 0);
    for (let y = 0; y < frame.height; y++) {
      for (let x = Math.max(0, -left); x < Math.min(frame.width, width - left); x++)
        pixels[(top + y) * width + left + x] = frame.pixels[y * frame.width + x];
    }
  });
  return { width, height, pixels };
}
