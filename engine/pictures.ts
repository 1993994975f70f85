import type { GreyImage } from '../winbio/bir.ts';
import { extract } from './feature-set.ts';
import { CELL, type Cell, cellsOf, type Print, shapeOf } from './print.ts';
import { WORKING_DPI } from './tuning.ts';

/** A stage of extraction. Its pixel (x, y) covers `scale` image pixels each way from (left + x * scale, top + y * scale). */
export interface Layer {
  width: number;
  height: number;
  pixels: Uint8Array;
  left: number;
  top: number;
  scale: number;
}

export interface Stages {
  /** 255 on the finger, otherwise 0. */
  mask: Layer;
  /** The direction along the ridges, 256 to half a turn, counter-clockwise from the x axis. It holds only inside the mask. */
  orientation: Layer;
  /** From 0 to 255. */
  quality: Layer;
  /** Dark ridges on white, fading to white where they are uncertain. */
  ridges: Layer;
}

/** Picture pixels to a working pixel. */
export const ZOOM = 2;

/** Draws the ridges from the waves of the four cells around each pixel. */
export function ridgePicture(print: Print): GreyImage {
  const { columns, rows } = shapeOf(print);
  const side = CELL * ZOOM;
  const [width, height] = [Math.max(1, columns * side), Math.max(1, rows * side)];
  const ink = new Float32Array(width * height);
  cellsOf(print).forEach(({ phase, waveX, waveY, quality }, index) => {
    if (quality === 0) return;
    const centreX = ((index % columns) * CELL + 2.5) * ZOOM - 0.5;
    const centreY = (Math.floor(index / columns) * CELL + 2.5) * ZOOM - 0.5;
    for (let y = Math.max(0, Math.ceil(centreY - side)); y < Math.min(height, centreY + side); y++) {
      for (let x = Math.max(0, Math.ceil(centreX - side)); x < Math.min(width, centreX + side); x++) {
        const [dx, dy] = [x - centreX, y - centreY];
        const share = (1 - Math.abs(dx) / side) * (1 - Math.abs(dy) / side) * Math.sqrt(quality);
        ink[y * width + x] += share * (0.45 - 0.9 * Math.cos(phase + (waveX * dx + waveY * dy) / ZOOM));
      }
    }
  });
  const pixels = Uint8Array.from(ink, (value) => 255 * (1 - Math.max(0, Math.min(1, value))));
  return { width, height, pixels, dpi: WORKING_DPI * ZOOM };
}

export function stagesOf(image: GreyImage): Stages {
  const { print, placement } = extract(image);
  const { left, top, step } = placement;
  const { columns, rows } = shapeOf(print);
  const cells = cellsOf(print);
  const layer = (value: (cell: Cell) => number): Layer => {
    const pixels = new Uint8Array(Math.max(1, cells.length));
    pixels.set(cells.map((cell) => Math.round(value(cell))));
    const [width, height] = cells.length ? [columns, rows] : [1, 1];
    return { width, height, pixels, left, top, scale: CELL * step };
  };
  const { width, height, pixels } = ridgePicture(print);
  return {
    mask: layer(({ quality }) => (quality ? 255 : 0)),
    orientation: layer(({ waveX, waveY }) => 384 - (Math.atan2(waveY, waveX) * 256) / Math.PI),
    quality: layer(({ quality }) => quality * 255),
    ridges: { width, height, pixels, left, top, scale: step / ZOOM },
  };
}
