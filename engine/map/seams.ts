import { minutiaOddsOf, pairsOf } from '../comparison.ts';
import { featureSetOf } from '../feature-set.ts';
import { PairCache } from '../pair-cache.ts';
import { ZOOM } from '../pictures.ts';
import { centreOf, moved, type Point, type Pose } from '../pose.ts';
import { type Minutia, minutiaeOf, type Print } from '../print.ts';
import type { Template } from '../template.ts';
import { jointOf } from '../texture/search.ts';
import { MAP } from '../tuning.ts';
import { fingerPointsOf, showsFinger, type Tile, thinned, tilesOf } from './tiles.ts';

/** One spot of skin, in two frames. */
export type Tie = [from: Point, to: Point];

/** What two touches have in common, and the log odds that they do. */
export interface Seam {
  ties: Tie[];
  odds: number;
}

/** The turn and shift that bring the ties closest together. A stretch would grow from touch to touch, so there is none. */
export function poseOf(ties: Tie[]): Pose {
  const [from, to] = [0, 1].map((end) => centreOf(ties.map((tie) => tie[end])));
  let [along, across] = [0, 0];
  for (const [[x, y], [u, v]] of ties) {
    along += (x - from[0]) * (u - to[0]) + (y - from[1]) * (v - to[1]);
    across += (x - from[0]) * (v - to[1]) - (y - from[1]) * (u - to[0]);
  }
  const angle = Math.atan2(across, along);
  return [Math.cos(angle), -Math.sin(angle), Math.sin(angle), Math.cos(angle), ...from, ...to];
}

const AS_TILE = { left: 0, top: 0, step: ZOOM };

/** A second point, one ridge period ahead, gives the turn where only one minutia is paired. */
const pointsOf = ({ x, y, angle }: Minutia): Point[] => [
  [x, y],
  [x + 10 * Math.cos(angle), y - 10 * Math.sin(angle)],
];

function minutiaSeam(from: Print, to: Print): Seam | undefined {
  const [probe, partners] = [featureSetOf(from, AS_TILE, 0, 0), minutiaeOf(to, AS_TILE)];
  const [odds] = minutiaOddsOf(probe, { prints: [to] });
  if (odds < MAP.minutiaOdds) return undefined;
  const ties = pairsOf(probe, to).flatMap(([own, partner]) =>
    pointsOf(probe.minutiae[own]).map((point, i): Tie => [point, pointsOf(partners[partner])[i]]),
  );
  return { ties, odds };
}

function textureSeam(template: Template, from: number, to: number): Seam | undefined {
  const joint = template.textures && jointOf(template.textures[from], template.textures[to]);
  if (!joint) return undefined;
  const tiles = tilesOf(template);
  const ties = thinned(fingerPointsOf(tiles[from])).map((point): Tie => [point, moved(joint.pose, ...point)]);
  return { ties: ties.filter(([, point]) => showsFinger(tiles[to], ...point)), odds: joint.odds };
}

/** An enrollment lays out its map anew at each touch. */
const found = new PairCache<Tile, Seam | undefined>();

/** Nothing unless the two touches surely overlap. */
export function seamOf(template: Template, from: number, to: number): Seam | undefined {
  const { prints, textures } = template;
  const tiles = tilesOf(template);
  return found.get(tiles[from], tiles[to], () => {
    const seam = textures ? textureSeam(template, from, to) : minutiaSeam(prints[from], prints[to]);
    return seam?.ties.length ? seam : undefined;
  });
}
