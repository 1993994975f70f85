import { useProbe } from './evidence.ts';
import type { FeatureSet } from './feature-set.ts';
import { DESCRIPTOR_BYTES, descriptorsOf, minutiaeOf, type Print } from './print.ts';
import type { Template } from './template.ts';
import { TextureGallery } from './texture/gallery.ts';
import { SEARCH_ROUNDS, SEARCH_SPREAD } from './tuning.ts';
import { kernels, memory } from './wasm.ts';

type SearchRound = (typeof SEARCH_ROUNDS)[number];

interface Entry<Owner> {
  owner: Owner;
  /** The descriptors of each touch. */
  touches: Uint8Array[];
  /** To the latest probe. */
  likeness: number;
}

/** A touch's descriptors, each next one that of a good minutia far from those before, so that any first few cover it. */
function spreadDescriptorsOf(print: Print): Uint8Array {
  const minutiae = minutiaeOf(print, { left: 0, top: 0, step: 1 });
  const left = descriptorsOf(print).map((bytes, i) => ({ bytes, minutia: minutiae[i], merit: minutiae[i].quality }));
  const spread = new Uint8Array(left.length * DESCRIPTOR_BYTES);
  for (let offset = 0; left.length > 0; offset += DESCRIPTOR_BYTES) {
    const next = left.reduce((best, other) => (other.merit > best.merit ? other : best));
    left.splice(left.indexOf(next), 1);
    spread.set(next.bytes, offset);
    for (const other of left) {
      const { x, y, quality } = other.minutia;
      const distance = Math.sqrt((x - next.minutia.x) ** 2 + (y - next.minutia.y) ** 2);
      other.merit = Math.min(other.merit, quality * (0.3 + (0.7 * distance) / SEARCH_SPREAD));
    }
  }
  return spread;
}

function likenessOf(descriptors: Uint8Array, limit: number, skims: boolean): number {
  const { screen, ENROLLED } = kernels();
  const count = Math.min(limit, descriptors.length / DESCRIPTOR_BYTES);
  memory().set(descriptors.subarray(0, count * DESCRIPTOR_BYTES), ENROLLED.value);
  return screen(ENROLLED.value, count, skims);
}

function likeliest<Owner>(
  probe: FeatureSet,
  entries: Entry<Owner>[],
  { budget, least, skims, keeps }: SearchRound,
): Entry<Owner>[] {
  useProbe(probe.print);
  const touches = entries.reduce((sum, entry) => sum + entry.touches.length, 0);
  const limit = Math.max(least, Math.floor(budget / touches));
  for (const entry of entries) {
    entry.likeness = entry.touches.reduce((best, touch) => Math.max(best, likenessOf(touch, limit, skims)), 0);
  }
  return entries.toSorted((a, b) => b.likeness - a.likeness).slice(0, keeps);
}

/** Enough of each enrolled finger to tell which are worth a comparison. */
export class Gallery<Owner> {
  readonly #entries: Entry<Owner>[] = [];
  readonly #textured = new TextureGallery<Owner>();

  add(owner: Owner, { prints, textures }: Template): void {
    if (textures) this.#textured.add(owner, textures);
    this.#entries.push({ owner, touches: prints.map(spreadDescriptorsOf), likeness: 0 });
  }

  /** The few fingers that are most like the probe. Each round's favourite comes at once, so a caller can stop early. */
  *shortlist(probe: FeatureSet): Generator<Owner> {
    const isMany = this.#entries.length > SEARCH_ROUNDS[SEARCH_ROUNDS.length - 1].keeps;
    const byTexture = probe.texture && isMany ? this.#textured.shortlist(probe.texture) : [];
    yield* byTexture;
    for (const owner of this.#byMinutiae(probe)) if (!byTexture.includes(owner)) yield owner;
  }

  *#byMinutiae(probe: FeatureSet): Generator<Owner> {
    let left = this.#entries;
    const named = new Set<Entry<Owner>>();
    const rounds = SEARCH_ROUNDS.filter((round) => round.keeps < left.length || round === SEARCH_ROUNDS.at(-1));
    for (const round of rounds) {
      left = likeliest(probe, left, round);
      for (const entry of round === rounds.at(-1) ? left : left.slice(0, 1)) {
        if (!named.has(entry)) yield entry.owner;
        named.add(entry);
      }
    }
  }
}
