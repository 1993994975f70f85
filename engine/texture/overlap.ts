import type { Pose } from '../pose.ts';
import { kernels, memory } from '../wasm.ts';
import { finenessOf, preparedOf, type Texture } from './texture.ts';
import { BEYOND_CHANCE, VOUCHING_RIDGES } from './tuning.ts';

/** Where a probe may lie on an enrolled touch. */
export interface Lead {
  touch: Texture;
  pose: Pose;
  /** The weight of the keypoints that vote for it. */
  votes: number;
}

/** What a probe shows against the mean of the touches that it is laid on. An area counts every second pixel. */
export interface Overlap {
  area: number;
  /** Where the ridges coincide. */
  agreeingArea: number;
  /** The sum of the touches' areas, and the part of it that lies as it lay on the sensor. */
  laidArea: number;
  stillArea: number;
  /** Correlations. That of the grain is the sum of two parts, of which the second is from the still area. */
  ridges: number;
  grain: number;
  stillGrain: number;
  /** How straight and parallel the probe's ridges are there. Such ridges fit any finger. */
  flatness: number;
  /** The finer the grain, the less likely it is to agree by chance. */
  fineness: number;
  votes: number;
}

let probed: Texture | undefined;

function useProbe(probe: Texture): void {
  if (probe === probed) return;
  const { cutProbe, PROBE_TEXTURE } = kernels();
  const prepared = preparedOf(probe);
  memory().set(prepared, PROBE_TEXTURE.value);
  cutProbe(PROBE_TEXTURE.value);
  probed = probe;
}

const poseInKernels = (): Float32Array => new Float32Array(memory().buffer, kernels().POSE.value, 8);

/** The poses with the most votes. `prepared` need hold no more than the keypoints. */
export function votedPoses(probe: Texture, prepared: Uint8Array, count: number): Omit<Lead, 'touch'>[] {
  useProbe(probe);
  const { castVotes, takePose, PROBE_TEXTURE, ENROLLED_TEXTURE } = kernels();
  memory().set(prepared, ENROLLED_TEXTURE.value);
  castVotes(PROBE_TEXTURE.value, ENROLLED_TEXTURE.value);
  const poses = Array.from({ length: count }, () => ({ votes: takePose(), pose: [...poseInKernels()] as Pose }));
  return poses.filter(({ votes }) => votes > 0);
}

/** Aligns the probe with each lead's touch. The pose is that which the first one ends in. */
export function overlapOf(probe: Texture, leads: Lead[]): { overlap: Overlap; pose: Pose } {
  const fineness = Math.sqrt(finenessOf(probe) * finenessOf(leads[0].touch));
  useProbe(probe);
  const { clearMosaic, lay, readMosaic, ENROLLED_TEXTURE, OVERLAP } = kernels();
  clearMosaic();
  const [pose] = leads.map((lead) => {
    const prepared = preparedOf(lead.touch);
    memory().set(prepared, ENROLLED_TEXTURE.value);
    poseInKernels().set(lead.pose);
    lay(ENROLLED_TEXTURE.value);
    return [...poseInKernels()] as Pose;
  });
  readMosaic();
  const [area, agreeingArea, laidArea, stillArea, ridges, grain, stillGrain, flatness] = new Float32Array(
    memory().buffer,
    OVERLAP.value,
    8,
  );
  const votes = leads.reduce((sum, lead) => sum + lead.votes, 0);
  return {
    overlap: { area, agreeingArea, laidArea, stillArea, ridges, grain, stillGrain, flatness, fineness, votes },
    pose,
  };
}

/** The terms that the score weighs. */
export function overlapTermsOf(overlap: Overlap) {
  const { area, agreeingArea, laidArea, stillArea, ridges, grain, stillGrain, flatness, fineness, votes } = overlap;
  const [doubted, vouched] = VOUCHING_RIDGES;
  const trust = Math.max(0, Math.min(1, (ridges - doubted) / (vouched - doubted)));
  const side = Math.sqrt(area) / 30;
  const deviations = Math.max(0, (grain + trust * stillGrain) * Math.sqrt(2 * area) * fineness);
  const ridgeFit = -Math.log(1.02 - ridges) * side;
  return {
    constant: 1,
    // Chance gives a few deviations to any pair and hardly ever more, so the evidence rises steeply there.
    grain: (Math.max(0, ridges) * deviations * Math.min(deviations, BEYOND_CHANCE) ** 2) / 100,
    ridges: ridgeFit,
    flatRidges: ridgeFit * flatness,
    side,
    agreeingSide: Math.sqrt(agreeingArea) / 30,
    flatness,
    votes: Math.log(1 + votes) * Math.max(0, 1 - (2 * (1 - trust) * stillArea) / (laidArea + 1)),
    layers: Math.log((laidArea + 1) / (area + 1)),
  };
}

export type OverlapTerms = ReturnType<typeof overlapTermsOf>;
