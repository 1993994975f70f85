import type { Print } from './print.ts';
import { kernels, memory } from './wasm.ts';

/**
 * What the best alignment of two prints shows. It is grown both ways round, and all but `strength` are the sums.
 * An area counts blocks (0.8 mm square), weighted by the quality of both prints.
 */
export interface Evidence {
  /** The summed squared quality of the weaker print's minutiae, up to that of a strong print. */
  strength: number;
  /** How well each block was foretold by those placed before it. */
  agreement: number;
  /** The overlap, and its area. */
  blocks: number;
  area: number;
  /** Where the ridges coincide. */
  cleanArea: number;
  /** The area in phase, less what straight parallel ridges explain: those fit any finger. */
  curvature: number;
  /** The area times how far the skin had to give. */
  strain: number;
  /** The paired minutiae: counted, weighted by how unlikely they are by chance, and by their descriptors' likeness. */
  pairs: number;
  rarePairs: number;
  similarity: number;
  /** Good minutiae that the other print should have shown, and does not. */
  misses: number;
}

let indexed: Print | undefined;

/** Indexing a probe costs a few comparisons, so a run with the same probe does it once. */
export function useProbe(probe: Print): void {
  if (probe === indexed) return;
  const { setProbe, PROBE } = kernels();
  memory().set(probe, PROBE.value);
  setProbe(PROBE.value);
  indexed = probe;
}

/** Nothing when no alignment is promising, as for most pairs of different fingers. */
export function evidenceOf(probe: Print, enrolled: Print): Evidence | undefined {
  useProbe(probe);
  const { match, ENROLLED, EVIDENCE } = kernels();
  memory().set(enrolled, ENROLLED.value);
  if (!match(ENROLLED.value)) return undefined;
  const [strength, agreement, blocks, area, cleanArea, curvature, strain, pairs, rarePairs, similarity, misses] =
    new Float32Array(memory().buffer, EVIDENCE.value, 11);
  return { strength, agreement, blocks, area, cleanArea, curvature, strain, pairs, rarePairs, similarity, misses };
}

/** The terms that the score weighs. */
export function termsOf(evidence: Evidence) {
  const { strength, agreement, blocks, area, cleanArea, curvature, strain, pairs, rarePairs, similarity, misses } =
    evidence;
  return {
    constant: 1,
    strength: Math.log(strength + 2),
    agreement,
    area: Math.sqrt(area),
    clarity: area / (blocks + 4),
    cleanShare: cleanArea / (area + 4),
    curvature: Math.sqrt(Math.abs(curvature)),
    strain: strain / (area + 4),
    pairs,
    rarePairs,
    similarity: Math.sqrt(Math.max(0, similarity)),
    misses,
  };
}

export type Terms = ReturnType<typeof termsOf>;
