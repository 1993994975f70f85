import { useProbe } from './evidence.ts';
import type { FeatureSet } from './feature-set.ts';
import { DESCRIPTOR_BYTES, descriptorsOf } from './print.ts';
import type { Template } from './template.ts';
import { SEARCH_ROUNDS } from './tuning.ts';
import { kernels, memory } from './wasm.ts';

interface Entry<Owner> {
  owner: Owner;
  /** The descriptors of each touch. */
  touches: Uint8Array[];
  /** To the latest probe. */
  likeness: number;
}

function likenessOf(descriptors: Uint8Array, limit: number): number {
  const { screen, ENROLLED } = kernels();
  const count = Math.min(limit, descriptors.length / DESCRIPTOR_BYTES);
  memory().set(descriptors.subarray(0, count * DESCRIPTOR_BYTES), ENROLLED.value);
  return screen(ENROLLED.value, count);
}

/** Enough of each enrolled finger to tell which are worth a comparison. */
export class Gallery<Owner> {
  readonly #entries: Entry<Owner>[] = [];

  add(owner: Owner, { prints }: Template): void {
    this.#entries.push({ owner, touches: prints.map(descriptorsOf), likeness: 0 });
  }

  /** The few fingers that are most like the probe, likeliest first. */
  shortlist(probe: FeatureSet): Owner[] {
    useProbe(probe.print);
    let left = this.#entries;
    // The last round runs in any case, to put the fingers in order.
    const rounds = SEARCH_ROUNDS.filter(({ keeps }, i) => keeps < left.length || i === SEARCH_ROUNDS.length - 1);
    for (const { budget, least, keeps } of rounds) {
      const touches = left.reduce((sum, entry) => sum + entry.touches.length, 0);
      const limit = Math.max(least, Math.floor(budget / touches));
      for (const entry of left) {
        entry.likeness = entry.touches.reduce((best, touch) => Math.max(best, likenessOf(touch, limit)), 0);
      }
      left = left.toSorted((a, b) => b.likeness - a.likeness).slice(0, keeps);
    }
    return left.map(({ owner }) => owner);
  }
}
