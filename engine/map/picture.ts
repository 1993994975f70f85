import type { GreyImage } from '../../winbio/bir.ts';
import { chained, inverse, moved, type Point, type Pose } from '../pose.ts';
import type { Template } from '../template.ts';
import { TEXTURE_DPI } from '../texture/tuning.ts';
import { areaOf, type Laid, type Piece, piecesOf } from './layout.ts';
import { showsFinger, type Tile } from './tiles.ts';

/** A template's touches, laid together. In every picture a pixel is 0 where no finger was seen. */
export interface FingerMap {
  picture: GreyImage;
  /** How many touches show each pixel. */
  depth: GreyImage;
  /** In the order in which they were taken, each with its corners in the picture. */
  touches: { picture: GreyImage; corners: Point[] }[];
  /** The corners of a touch that showed nothing new. */
  refused?: Point[];
  /** Groups of touches that overlap no other group. They are drawn side by side. */
  pieces: number;
  /** As if the pieces did not overlap. */
  squareMm: number;
}

const GAP = 12;
const SQUARE_MM = (25.4 / TEXTURE_DPI) ** 2;

function cornersOf({ tile: { width, height }, pose }: Laid): Point[] {
  return [moved(pose, 0, 0), moved(pose, width, 0), moved(pose, width, height), moved(pose, 0, height)];
}

function boxOf(touches: Laid[]): { left: number; top: number; width: number; height: number } {
  const [xs, ys] = [0, 1].map((axis) => touches.flatMap(cornersOf).map((corner) => corner[axis]));
  const [left, top] = [xs, ys].map((values) => Math.floor(Math.min(...values)));
  return { left, top, width: Math.ceil(Math.max(...xs)) - left, height: Math.ceil(Math.max(...ys)) - top };
}

/** In rows, the largest piece first. */
function sideBySide(pieces: Piece[]): Laid[] {
  const boxed = pieces.map((piece) => ({ piece, ...boxOf(piece) })).sort((a, b) => b.height - a.height);
  const room = 1.4 * Math.sqrt(boxed.reduce((sum, { width, height }) => sum + (width + GAP) * (height + GAP), 0));
  let [x, y, bottom] = [0, 0, 0];
  return boxed.flatMap(({ piece, left, top, width, height }) => {
    if (x > 0 && x + width > room) [x, y] = [0, bottom + GAP];
    const shift: Pose = [1, 0, 0, 1, left, top, x, y];
    x += width + GAP;
    bottom = Math.max(bottom, y + height);
    return piece.map((laid) => {
      const pose = chained(laid.pose, shift);
      return { ...laid, pose, back: inverse(pose) };
    });
  });
}

/** Between pixels, with the nearest one standing in for those off the finger. */
function greyAt({ width, height, pixels }: Tile, x: number, y: number): number {
  const nearest = pixels[Math.floor(y) * width + Math.floor(x)];
  const u = Math.max(0, Math.min(width - 1, x - 0.5));
  const v = Math.max(0, Math.min(height - 1, y - 0.5));
  const along = (row: number): number =>
    (pixels[row * width + Math.floor(u)] || nearest) * (1 - (u % 1)) +
    (pixels[row * width + Math.ceil(u)] || nearest) * (u % 1);
  return along(Math.floor(v)) * (1 - (v % 1)) + along(Math.ceil(v)) * (v % 1);
}

/** Skin stretches, so a mean of touches would blur. Each pixel is from the touch that it lies deepest in. */
function drawn(touches: Laid[], width: number, height: number): Pick<FingerMap, 'picture' | 'depth'> {
  const [pixels, depth] = [0, 1].map(() => new Uint8Array(width * height));
  const inmost = new Float32Array(width * height);
  for (const laid of touches) {
    const { tile, back } = laid;
    const box = boxOf([laid]);
    for (let y = Math.max(0, box.top); y < box.top + box.height; y++) {
      const [startU, startV] = moved(back, 0.5, y + 0.5);
      for (let x = Math.max(0, box.left); x < box.left + box.width; x++) {
        const u = startU + x * back[0];
        const v = startV + x * back[2];
        if (!showsFinger(tile, u, v)) continue;
        const i = y * width + x;
        const inness = u * (tile.width - u) * v * (tile.height - v);
        depth[i]++;
        if (inness < inmost[i]) continue;
        inmost[i] = inness;
        pixels[i] = Math.round(greyAt(tile, u, v));
      }
    }
  }
  return { picture: { width, height, pixels, dpi: TEXTURE_DPI }, depth: { width, height, pixels: depth } };
}

/** With `endsRefused`, the template's last touch is no part of the map, and only its place is shown. */
export function mapOf(template: Template, endsRefused = false): FingerMap {
  const pieces = piecesOf(template);
  const touches = sideBySide(pieces).sort((a, b) => a.touch - b.touch);
  const corners = touches.flatMap(cornersOf);
  const refused = endsRefused ? touches.pop() : undefined;
  const areas = pieces.map((piece) => areaOf(piece.filter(({ touch }) => touch !== refused?.touch)));
  const [width, height] = [0, 1].map((axis) => Math.ceil(Math.max(1, ...corners.map((corner) => corner[axis]))));
  return {
    ...drawn(touches, width, height),
    touches: touches.map((laid) => ({ picture: laid.tile, corners: cornersOf(laid) })),
    refused: refused && cornersOf(refused),
    pieces: pieces.length,
    squareMm: areas.reduce((sum, area) => sum + area, 0) * SQUARE_MM,
  };
}
