import { DEFAULT_DPI, type GreyImage } from '../winbio/bir.ts';
import { judge } from './judgement.ts';
import { CELL, emptyPrint, type Minutia, minutiaeOf, type Placement, type Print, preparedAt } from './print.ts';
import { type Texture, textureOf } from './texture/texture.ts';
import { MAX_WORKING_SIDE, WORKING_DPI } from './tuning.ts';
import { kernels, memory } from './wasm.ts';

/** What the engine keeps of one sample. It is plain data, and holds nothing in the kernels' memory. */
export interface FeatureSet {
  /** From 0 to 100. */
  quality: number;
  /** 0 when the sample is acceptable. A rejected one can still be matched. */
  rejectDetail: number;
  /** In the image's pixels, best first. */
  minutiae: Minutia[];
  print: Print;
  /** Only a small touch has one. */
  texture?: Texture;
  placement: Placement;
}

export function featureSetOf(print: Print, placement: Placement, quality: number, rejectDetail: number): FeatureSet {
  return { quality, rejectDetail, minutiae: minutiaeOf(print, placement), print, placement };
}

/** The middle of the image's fine detail, which in a large scan is where the finger is. */
function centreOfDetail({ width, height, pixels }: GreyImage): { x: number; y: number } {
  let [sumX, sumY, total] = [width / 2, height / 2, 1];
  for (let y = 0; y < height - 2; y += 7) {
    for (let x = 0; x < width - 2; x += 7) {
      const weight = (pixels[y * width + x] - pixels[(y + 2) * width + x + 2]) ** 4;
      sumX += weight * x;
      sumY += weight * y;
      total += weight;
    }
  }
  return { x: sumX / total, y: sumY / total };
}

function regionToRead(image: GreyImage, side: number): { left: number; top: number; width: number; height: number } {
  const [width, height] = [Math.min(image.width, side), Math.min(image.height, side)];
  if (width === image.width && height === image.height) return { left: 0, top: 0, width, height };
  const { x, y } = centreOfDetail(image);
  const left = Math.round(Math.max(0, Math.min(image.width - width, x - width / 2)));
  const top = Math.round(Math.max(0, Math.min(image.height - height, y - height / 2)));
  return { left, top, width, height };
}

function printOf(image: GreyImage): { print: Print; placement: Placement } {
  const step = (image.dpi && image.dpi > 0 ? image.dpi : DEFAULT_DPI) / WORKING_DPI;
  const { left, top, width, height } = regionToRead(image, Math.floor(MAX_WORKING_SIDE * step));
  if (Math.min(width, height) < Math.max(2, 2 * CELL * step)) {
    return { print: emptyPrint(), placement: { left, top, step: 1 } };
  }
  const { reserve, extract, ENROLLED } = kernels();
  const pixels = reserve(width * height);
  for (let y = 0; y < height; y++) {
    const start = (top + y) * image.width + left;
    memory().set(image.pixels.subarray(start, start + width), pixels + y * width);
  }
  const window = extract(pixels, width, height, step, ENROLLED.value);
  const [column, row] = new Int32Array(memory().buffer, window, 2);
  const placement = { left: left + column * CELL * step, top: top + row * CELL * step, step };
  return { print: preparedAt(ENROLLED.value), placement };
}

/** Never throws: an image without a finger gives an empty feature set with a reject detail. */
export function extract(image: GreyImage): FeatureSet {
  const { print, placement } = printOf(image);
  const { quality, rejectDetail } = judge(print, placement, image);
  return { ...featureSetOf(print, placement, quality, rejectDetail), texture: textureOf(image) };
}
