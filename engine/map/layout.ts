import { IN_PLACE, inverse, moved, type Point, type Pose } from '../pose.ts';
import type { Template } from '../template.ts';
import { MAP } from '../tuning.ts';
import { poseOf, type Seam, seamOf, type Tie } from './seams.ts';
import { fingerPointsOf, GRID, showsFinger, type Tile, tilesOf } from './tiles.ts';

/** A touch in its place. */
export interface Laid {
  /** Its index in the template. */
  touch: number;
  tile: Tile;
  /** From the touch to its piece, and back. */
  pose: Pose;
  back: Pose;
}

/** Touches that hang together, in the frame of the earliest. Where one piece lies from another is not known. */
export type Piece = Laid[];

const reversed = ({ ties, odds }: Seam): Seam => ({ ties: ties.map(([from, to]) => [to, from]), odds });

/** Where the surest seam puts a touch, evened out over the other seams that agree with it. */
function poseAlong(seams: { seam: Seam; on: Laid }[]): Pose {
  const [surest, ...others] = seams
    .toSorted((a, b) => b.seam.odds - a.seam.odds)
    .map(({ seam, on }) => seam.ties.map(([from, to]): Tie => [from, moved(on.pose, ...to)]));
  const rough = poseOf(surest);
  const agrees = ([from, [u, v]]: Tie): boolean => {
    const [x, y] = moved(rough, ...from);
    return Math.hypot(x - u, y - v) < MAP.slack;
  };
  return poseOf([...surest, ...others.flat().filter(agrees)]);
}

/** Joins a template's touches where they overlap, along the surest seams first. */
export function piecesOf(template: Template): Piece[] {
  const tiles = tilesOf(template);
  const known = tiles.map((_, later) => tiles.slice(0, later).map((_, earlier) => seamOf(template, later, earlier)));
  const laid = (touch: number, pose: Pose): Laid => ({ touch, tile: tiles[touch], pose, back: inverse(pose) });
  const oddsOf = (a: number, b: number): number => known[Math.max(a, b)][Math.min(a, b)]?.odds ?? -Infinity;
  const seamsOn = (piece: Piece, touch: number) =>
    piece.flatMap((on) => {
      const seam = known[Math.max(touch, on.touch)][Math.min(touch, on.touch)];
      return seam ? { seam: touch > on.touch ? seam : reversed(seam), on } : [];
    });

  const pieces: Piece[] = [];
  const loose = [...tiles.keys()];
  while (loose.length) {
    const piece = pieces.at(-1) ?? [];
    const odds = loose.map((touch) => Math.max(...piece.map((on) => oddsOf(touch, on.touch))));
    const best = Math.max(...odds);
    const [touch] = loose.splice(odds.indexOf(best), 1);
    if (best === -Infinity) pieces.push([laid(touch, IN_PLACE)]);
    else piece.push(laid(touch, poseAlong(seamsOn(piece, touch))));
  }
  return pieces;
}

const shownBy = (touches: Laid[], point: Point): boolean =>
  touches.some(({ tile, back }) => showsFinger(tile, ...moved(back, ...point)));

/** The pixels of finger that a touch shows and none of the others does. */
export const areaBeyond = ({ tile, pose }: Laid, others: Laid[]): number =>
  GRID ** 2 * fingerPointsOf(tile).filter((point) => !shownBy(others, moved(pose, ...point))).length;

/** The pixels of finger that a piece's touches show together. */
export const areaOf = (piece: Piece): number =>
  piece.reduce((sum, laid, i) => sum + areaBeyond(laid, piece.slice(0, i)), 0);
