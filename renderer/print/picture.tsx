import { type ComponentProps, type ReactElement, useLayoutEffect, useMemo, useRef } from 'react';
import type { GreyImage } from '../../winbio/bir.ts';

/** The red, green, blue and alpha of each of the 256 values. */
export type Palette = Uint32Array;

export const paletteOf = (colour: (value: number) => number[]): Palette =>
  new Uint32Array(Uint8ClampedArray.from(Array.from({ length: 256 }, (_, value) => colour(value)).flat()).buffer);

const GREYS = paletteOf((value) => [value, value, value, 255]);

interface PictureProps extends ComponentProps<'canvas'> {
  image: GreyImage;
  palette?: Palette;
}

/** An image and nothing else. CSS gives it its size. */
export function Picture({ image, palette = GREYS, ...rest }: PictureProps): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const data = new ImageData(image.width, image.height);
    const colours = new Uint32Array(data.data.buffer);
    for (let i = 0; i < colours.length; i++) colours[i] = palette[image.pixels[i]];
    canvas.current?.getContext('2d')?.putImageData(data, 0, 0);
  }, [image, palette]);
  return <canvas ref={canvas} width={image.width} height={image.height} {...rest} />;
}

const THUMBNAIL_SIDE = 90;

/** Each pixel is the mean of a block, because a browser that shrinks ridges this far draws moiré. */
function shrunk({ width, height, pixels }: GreyImage): GreyImage {
  const block = Math.ceil(Math.min(width, height) / THUMBNAIL_SIDE);
  const [columns, rows] = [Math.floor(width / block), Math.floor(height / block)];
  const sums = new Float32Array(columns * rows);
  for (let y = 0; y < rows * block; y++)
    for (let x = 0; x < columns * block; x++)
      sums[Math.floor(y / block) * columns + Math.floor(x / block)] += pixels[y * width + x];
  return { width: columns, height: rows, pixels: Uint8Array.from(sums, (sum) => sum / block ** 2) };
}

export function Thumbnail({ image }: { image: GreyImage }): ReactElement {
  return <Picture image={useMemo(() => shrunk(image), [image])} />;
}
