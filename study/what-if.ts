import type { ImageFile } from '../system/files/notices.ts';
import { readImageFile } from '../system/files/read.ts';
import { DEFAULT_DPI, type GreyImage } from '../winbio/bir.ts';
import type { ImageOptions, Size } from './options.ts';

/** The centre of an image. A side that is already short enough stays as it is. */
export function cropped(image: GreyImage, size: Size): GreyImage {
  const [width, height] = [Math.min(size.width, image.width), Math.min(size.height, image.height)];
  const [left, top] = [(image.width - width) >> 1, (image.height - height) >> 1];
  const pixels = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    const start = (top + y) * image.width + left;
    pixels.set(image.pixels.subarray(start, start + width), y * width);
  }
  return { ...image, width, height, pixels };
}

/** Shrinks each row by `step` and turns it into a column, so that two passes shrink both sides. */
function shrinkRows(values: ArrayLike<number>, width: number, height: number, step: number): Float32Array {
  const columns = Math.max(1, Math.floor(width / step));
  const turned = new Float32Array(columns * height);
  for (let column = 0; column < columns; column++) {
    const [from, to] = [column * step, Math.min(width, (column + 1) * step)];
    for (let x = Math.floor(from); x < to; x++) {
      const share = (Math.min(x + 1, to) - Math.max(x, from)) / (to - from);
      for (let y = 0; y < height; y++) turned[column * height + y] += share * values[y * width + x];
    }
  }
  return turned;
}

/** Each pixel is the mean of the area that it covers, as in a sensor with larger cells. No image is made finer. */
export function resampled(image: GreyImage, dpi: number): GreyImage {
  const step = (image.dpi ?? DEFAULT_DPI) / dpi;
  if (step <= 1) return image;
  const turned = shrinkRows(image.pixels, image.width, image.height, step);
  const width = turned.length / image.height;
  const values = shrinkRows(turned, image.height, width, step);
  return { width, height: values.length / width, pixels: new Uint8Array(values.map(Math.round)), dpi };
}

/** A file as the imagined sensor would have given it. */
export function readSample(path: string, { resample, crop, ...reading }: ImageOptions): ImageFile {
  const file = readImageFile(path, reading);
  const coarse = resample ? resampled(file.image, resample) : file.image;
  return { ...file, image: crop ? cropped(coarse, crop) : coarse };
}
