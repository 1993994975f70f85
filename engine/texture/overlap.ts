import type { Pose } from '../pose.ts';
import { kernels, memory } from '../wasm.ts';
import { preparedOf, type Texture } from './texture.ts';

/** Where a probe may lie on an enrolled touch. */
export interface Lead {
  touch: Texture;
  pose: Pose;
  /** The weight of the keypoints that vote for it. */
  votes: number;
  /** The weight that wrong poses get from this probe. It is high where the ridges are alike all over. */
  chance: number;
}

/** What a probe shows against the mean of the touches that it is laid on. An area counts every second pixel. */
export interface Overlap {
  area: number;
  /** The sum of the touches' areas, and the part of it that lies as it lay on the sensor. */
  laidArea: number;
  stillArea: number;
  /** Correlations. That of the grain is the sum of two parts, of which the second is from the still area. */
  ridges: number;
  grain: number;
  stillGrain: number;
  /** That of the probe's grain with itself, laid in the same way. Skin has none, and a pattern that repeats does. */
  echo: number;
  /** How far the skin had to give, as a share of its length. */
  stretch: number;
  /** The share of the relief's power that is in the ridges. */
  clarity: number;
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
export function votedPoses(probe: Texture, prepared: Uint8Array, count: number): Pick<Lead, 'pose' | 'votes'>[] {
  useProbe(probe);
  const { castVotes, takePose, PROBE_TEXTURE, ENROLLED_TEXTURE } = kernels();
  memory().set(prepared, ENROLLED_TEXTURE.value);
  castVotes(PROBE_TEXTURE.value, ENROLLED_TEXTURE.value);
  const poses = Array.from({ length: count }, () => ({ votes: takePose(), pose: [...poseInKernels()] as Pose }));
  return poses.filter(({ votes }) => votes > 0);
}

/** Aligns the probe with each lead's touch, within reach of its pose. The pose is that which the first one ends in. */
export function overlapOf(probe: Texture, leads: Lead[], reach = Infinity): { overlap: Overlap; pose: Pose } {
  useProbe(probe);
  const { clearMosaic, lay, readMosaic, PROBE_TEXTURE, ENROLLED_TEXTURE, OVERLAP } = kernels();
  clearMosaic();
  const [pose] = leads.map((lead) => {
    const prepared = preparedOf(lead.touch);
    memory().set(prepared, ENROLLED_TEXTURE.value);
    poseInKernels().set(lead.pose);
    lay(PROBE_TEXTURE.value, ENROLLED_TEXTURE.value, reach);
    return [...poseInKernels()] as Pose;
  });
  readMosaic();
  const [area, laidArea, stillArea, ridges, grain, stillGrain, echo, stretch, clarity] = new Float32Array(
    memory().buffer,
    OVERLAP.value,
    9,
  );
  return { overlap: { area, laidArea, stillArea, ridges, grain, stillGrain, echo, stretch, clarity }, pose };
}
