import type { GreyImage } from '../../winbio/bir.ts';
import { ridgePicture, ZOOM } from '../pictures.ts';
import type { Point } from '../pose.ts';
import { CELL, cellsOf, type Print, shapeOf } from '../print.ts';
import type { Template } from '../template.ts';
import { levelAt, type Texture } from '../texture/texture.ts';
import { TEXTURE_DPI } from '../texture/tuning.ts';

/** What a template keeps of one touch, as a picture at 500 dpi. A pixel is 0 where there was no finger. */
export type Tile = GreyImage;

/** Areas are counted at points this many pixels apart. */
export const GRID = 6;

const FEW_POINTS = 100;
const WHITE_LEVEL = 15;

function textureTile(texture: Texture): Tile {
  const { width, height } = texture;
  const greyAt = (i: number): number => (255 * levelAt(texture, i % width, Math.floor(i / width))) / WHITE_LEVEL;
  return { width, height, pixels: new Uint8Array(width * height).map((_, i) => greyAt(i)), dpi: TEXTURE_DPI };
}

function printTile(print: Print): Tile {
  const picture = ridgePicture(print);
  const [cells, { columns }, { width }] = [cellsOf(print), shapeOf(print), picture];
  const cellOf = (pixel: number): number => Math.floor(pixel / (CELL * ZOOM));
  const pixels = picture.pixels.map((grey, i) =>
    cells[cellOf(i / width) * columns + cellOf(i % width)]?.quality ? Math.max(1, grey) : 0,
  );
  return { ...picture, pixels };
}

const drawn = new WeakMap<Texture | Print, Tile>();

export const tilesOf = ({ prints, textures }: Template): Tile[] =>
  prints.map((print, i) => {
    const source = textures?.[i] ?? print;
    const tile = drawn.get(source) ?? (textures ? textureTile(textures[i]) : printTile(print));
    drawn.set(source, tile);
    return tile;
  });

export const isWithin = ({ width, height }: Tile, x: number, y: number): boolean =>
  x >= 0 && y >= 0 && x < width && y < height;

export const showsFinger = (tile: Tile, x: number, y: number): boolean =>
  isWithin(tile, x, y) && tile.pixels[Math.floor(y) * tile.width + Math.floor(x)] > 0;

export function gridOf({ width, height }: Tile): Point[] {
  const points: Point[] = [];
  for (let y = GRID / 2; y < height; y += GRID) for (let x = GRID / 2; x < width; x += GRID) points.push([x, y]);
  return points;
}

/** Enough of them to place a touch, or to tell roughly how much of it is new. */
export function thinned(points: Point[]): Point[] {
  // Steps of the golden ratio fall into no rows or columns.
  return points.filter((_, i) => (i * 0.618) % 1 < FEW_POINTS / points.length);
}

export const fingerPointsOf = (tile: Tile): Point[] => gridOf(tile).filter((point) => showsFinger(tile, ...point));
