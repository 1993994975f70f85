import { votedPoses } from './overlap.ts';
import { keypointsOf, type Texture } from './texture.ts';
import { GALLERY } from './tuning.ts';

interface Entry<Owner> {
  owner: Owner;
  textures: Texture[];
  /** These take their place at the first search. */
  keypoints?: Uint8Array[];
}

/** Ranks the fingers of a small sensor by their votes, as they have too few minutiae to be ranked by those. */
export class TextureGallery<Owner> {
  readonly #entries: Entry<Owner>[] = [];
  #pixels = 0;

  /** A full gallery takes no more. */
  add(owner: Owner, textures: Texture[]): void {
    this.#pixels += textures.reduce((sum, { width, height }) => sum + width * height, 0);
    if (this.#pixels <= GALLERY.pixels) this.#entries.push({ owner, textures: [...textures] });
  }

  shortlist(probe: Texture): Owner[] {
    const ranked = this.#entries.map((entry) => {
      entry.keypoints ??= entry.textures.splice(0).map(keypointsOf);
      const votes = entry.keypoints.map((keypoints) => votedPoses(probe, keypoints, 1)[0]?.votes ?? 0);
      return { owner: entry.owner, votes: Math.max(...votes) };
    });
    ranked.sort((a, b) => b.votes - a.votes);
    return ranked.slice(0, GALLERY.keeps).map(({ owner }) => owner);
  }
}
