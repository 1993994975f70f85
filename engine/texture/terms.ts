import type { Lead, Overlap } from './overlap.ts';
import { finenessOf, type Texture } from './texture.ts';
import { TERMS } from './tuning.ts';

/** From 0 at the first bound to 1 at the second. */
const rising = (value: number, [low, high]: number[]): number => Math.max(0, Math.min(1, (value - low) / (high - low)));

/** What the score weighs of a probe that was laid along these leads. */
export function overlapTermsOf(probe: Texture, leads: Lead[], overlap: Overlap) {
  const { area, laidArea, stillArea, ridges, stretch, clarity } = overlap;
  const [{ touch, chance }] = leads;
  const finenesses = [finenessOf(probe), finenessOf(touch)];
  // A correlation times this is in standard deviations of chance.
  const sureness = Math.sqrt(2 * area * finenesses[0] * finenesses[1]);
  const vouched = Math.max(
    rising(ridges, TERMS.vouchingRidges) * rising(clarity, TERMS.vouchingClarity),
    rising(ridges, TERMS.sameRidges),
  );
  // The share of the evidence that the sensor's own pattern cannot have made.
  const unechoed = 1 - rising(overlap.echo * sureness, TERMS.echoDeviations);
  const skin = unechoed * Math.max(0, 1 - (2 * (1 - vouched) * stillArea) / (laidArea + 1));
  const grain = unechoed * Math.max(0, overlap.grain + vouched * overlap.stillGrain);
  const votes = (leads.reduce((sum, lead) => sum + lead.votes, 0) * (area + 1)) / (laidArea + 1);
  const side = Math.sqrt(area) / 30;
  const breadth = Math.min(1, side / 0.7);
  const ridgeFit = -Math.log(1.02 - ridges) * side * skin;
  const closeness = Math.max(0.3, ridges);
  return {
    constant: 1,
    // Chance gives a few deviations to any pair and hardly ever more, so the evidence rises steeply there.
    grain: (grain * sureness * Math.min(grain * sureness, 10) ** 2) / 100,
    closeGrain: grain ** 2 * Math.min(1, side),
    decisiveGrain: Math.max(0, (grain - TERMS.commonGrain) * sureness - TERMS.decisiveDeviations),
    fineness: Math.min(TERMS.finestSkin, ...finenesses),
    ridges: ridgeFit,
    // Clean ridges of any two fingers correlate well.
    clearRidges: ridgeFit * Math.max(TERMS.leastClarity, clarity),
    closeRidges: closeness * breadth,
    closestRidges: -Math.log(1.02 - closeness) * breadth,
    stretch: Math.min(stretch, TERMS.greatStretch),
    votes: Math.log(1 + votes) * skin,
    chance: Math.log(1 + chance),
    size: Math.log(Math.min(probe.width * probe.height, touch.width * touch.height) / 100 ** 2) / 2,
  };
}

export type OverlapTerms = ReturnType<typeof overlapTermsOf>;
