import { PairCache } from '../pair-cache.ts';
import { around, centreOf, chained, moved, type Point, type Pose } from '../pose.ts';
import { oddsOf } from '../score.ts';
import { type Lead, overlapOf, votedPoses } from './overlap.ts';
import { TEXTURE_MODEL } from './score-model.ts';
import { type OverlapTerms, overlapTermsOf } from './terms.ts';
import { preparedOf, type Texture } from './texture.ts';
import { SEARCH } from './tuning.ts';

/** A probe, laid on a touch and perhaps on its neighbours in the map. */
export interface Alignment extends Lead {
  terms: OverlapTerms;
  /** The log odds that they are of one finger, by the texture alone. */
  odds: number;
}

const { minutiae: _, clearMinutiae: __, ...TEXTURE_WEIGHTS } = TEXTURE_MODEL.weights;

function aligned(probe: Texture, leads: Lead[], reach?: number): Alignment {
  const { overlap, pose } = overlapOf(probe, leads, reach);
  const terms = overlapTermsOf(probe, leads, overlap);
  return { ...leads[0], pose, terms, odds: oddsOf(terms, TEXTURE_WEIGHTS) };
}

/** Most votes first. */
function leadsOn(probe: Texture, touches: Texture[]): Lead[] {
  const leads = touches
    .flatMap((touch) => votedPoses(probe, preparedOf(touch), SEARCH.poses).map((voted) => ({ ...voted, touch })))
    .sort((a, b) => b.votes - a.votes);
  const weaker = leads.slice(leads.length >> 1);
  const chance = weaker.reduce((sum, { votes }) => sum + votes, 0) / weaker.length;
  return leads.map((lead) => ({ ...lead, chance }));
}

const likeliestFirst = (alignments: Alignment[]): Alignment[] => alignments.sort((a, b) => b.odds - a.odds);

/** A glance at the middle of each lead tells which are worth aligning in full. */
function alignedSingly(probe: Texture, leads: Lead[], touches: number): Alignment[] {
  const glances = leads.slice(0, SEARCH.glances + touches).map((lead) => aligned(probe, [lead], SEARCH.glance));
  const likeliest = likeliestFirst(glances).slice(0, Math.min(touches, SEARCH.alignments));
  return likeliestFirst(likeliest.map((lead) => aligned(probe, [lead])));
}

const joints = new PairCache<Texture, Alignment | undefined>();

/** Where one touch of a finger lies on another, if they overlap. These joints are the map, and each is found once. */
export function jointOf(from: Texture, to: Texture): Alignment | undefined {
  return joints.get(from, to, () => {
    const [best] = alignedSingly(from, leadsOn(from, [to]), 1);
    return best?.odds >= SEARCH.joiningOdds ? best : undefined;
  });
}

const GRID = 8;
/** Two poses that put a point this near together are the same. */
const SAME_PLACE = 8;

/** The points of a grid over the probe that a pose puts on a touch. */
function pointsOn(probe: Texture, pose: Pose, { width, height }: Texture): Point[] {
  const points: Point[] = [];
  const [left, top] = moved(pose, 0, 0);
  for (let y = GRID / 2; y < probe.height; y += GRID) {
    for (let x = GRID / 2; x < probe.width; x += GRID) {
      const u = left + pose[0] * x + pose[1] * y;
      const v = top + pose[2] * x + pose[3] * y;
      if (u > 0 && v > 0 && u < width && v < height) points.push([x, y]);
    }
  }
  return points;
}

function agrees({ pose: [xx, , yx, , fromX, fromY, toX, toY] }: Lead, pose: Pose): boolean {
  const [x, y] = moved(pose, fromX, fromY);
  return Math.hypot(x - toX, y - toY) < SAME_PLACE && xx * pose[0] + yx * pose[2] > 0.9;
}

/** The other touches that the map puts under an aligned probe, largest overlap first, each with the votes that it had there. */
function neighboursOf(probe: Texture, anchor: Alignment, touches: Texture[], leads: Lead[]): Lead[] {
  const neighbours = touches.flatMap((touch) => {
    const joint = touch === anchor.touch ? undefined : jointOf(anchor.touch, touch);
    if (!joint) return [];
    const pose = chained(anchor.pose, joint.pose);
    const points = pointsOn(probe, pose, touch);
    const votes = leads.find((lead) => lead.touch === touch && agrees(lead, pose))?.votes ?? 0;
    return { ...anchor, touch, pose: around(pose, centreOf(points)), votes, area: points.length * GRID ** 2 };
  });
  return neighbours
    .filter(({ area }) => area >= SEARCH.leastOverlap)
    .sort((a, b) => b.area - a.area)
    .slice(0, SEARCH.layers);
}

/** The best place for a probe on the map of a finger's touches. Nothing if either has no ridges. */
export function bestAlignment(probe: Texture, touches: Texture[]): Alignment | undefined {
  const leads = leadsOn(probe, touches);
  const anchors = alignedSingly(probe, leads, touches.length).slice(0, SEARCH.mosaics);
  if (anchors[0]?.odds >= SEARCH.certainOdds) return anchors[0];
  const mosaics = anchors.flatMap((anchor) => {
    if (anchor.odds < SEARCH.hopelessOdds) return [];
    const neighbours = neighboursOf(probe, anchor, touches, leads);
    return neighbours.length ? aligned(probe, [anchor, ...neighbours]) : [];
  });
  return likeliestFirst([...anchors, ...mosaics])[0];
}
