import { useProbe } from './evidence.ts';
import type { FeatureSet } from './feature-set.ts';
import { likenessOf, Sketches } from './search/sketches.ts';
import { GLANCE, SCRUTINY, SKIM } from './search/tuning.ts';
import type { Template } from './template.ts';
import { TextureGallery } from './texture/gallery.ts';

interface Finger<Owner> {
  owner: Owner;
  /** The sketches of each touch. */
  touches: Uint8Array[];
}

interface Touch<Owner> {
  finger: Finger<Owner>;
  sketches: Uint8Array;
}

/** A cut-off is taken from about this many values, as sorting them all would take as long as a round. */
const POLLED = 2000;

const keptOf = ({ share, least }: typeof SKIM, count: number): number => Math.max(least, Math.ceil(share * count));

/** The value that about `kept` of them reach. */
function cutOff(values: Float32Array, kept: number): number {
  const stride = Math.ceil(values.length / POLLED);
  // The place within the stride moves on, or only each finger's first touch might be polled.
  const polled = Float32Array.from(
    { length: Math.floor(values.length / stride) },
    (_, i) => values[i * stride + (i % stride)],
  );
  return polled.sort()[Math.max(0, polled.length - Math.ceil(kept / stride))];
}

/** The touches' fingers, by the likeness of their best touch to the probe in use. */
function ranked<Owner>(touches: Touch<Owner>[], count: number): Finger<Owner>[] {
  const best = new Map<Finger<Owner>, number>();
  for (const { finger, sketches } of touches)
    best.set(finger, Math.max(best.get(finger) ?? 0, likenessOf(sketches, count)));
  return [...best].sort((a, b) => b[1] - a[1]).map(([finger]) => finger);
}

/** Enough of each enrolled finger to tell which are worth a comparison. */
export class Gallery<Owner> {
  readonly #fingers: Finger<Owner>[] = [];
  readonly #touches: Touch<Owner>[] = [];
  readonly #sketches = new Sketches();
  readonly #textured = new TextureGallery<Owner>();

  /** The template's prints need not be prepared. */
  add(owner: Owner, { prints, textures }: Template): void {
    if (textures) this.#textured.add(owner, textures);
    const finger = { owner, touches: prints.map((print) => this.#sketches.add(print)) };
    this.#fingers.push(finger);
    for (const sketches of finger.touches) this.#touches.push({ finger, sketches });
  }

  /** The few fingers that are most like the probe. A favourite comes as soon as there is one, so a caller can stop early. */
  *shortlist(probe: FeatureSet): Generator<Owner> {
    const isMany = this.#fingers.length > SCRUTINY.keeps;
    const named = new Set(probe.texture && isMany ? this.#textured.shortlist(probe.texture) : []);
    yield* named;
    for (const { owner } of this.#byMinutiae(probe)) {
      if (!named.has(owner)) yield owner;
      named.add(owner);
    }
  }

  *#byMinutiae({ print }: FeatureSet): Generator<Finger<Owner>> {
    let [fingers, touches] = [this.#fingers, this.#touches];
    if (touches.length > GLANCE.from) {
      useProbe(print);
      const likenesses = this.#sketches.glance();
      yield touches[likenesses.indexOf(likenesses.reduce((a, b) => Math.max(a, b)))].finger;
      const least = cutOff(likenesses, keptOf(GLANCE, touches.length));
      touches = touches.filter((_, touch) => likenesses[touch] >= least);
    }
    if (fingers.length > SKIM.least) {
      useProbe(print);
      fingers = ranked(touches, SKIM.sketches).slice(0, keptOf(SKIM, fingers.length));
      yield* fingers.slice(0, 1);
    }
    useProbe(print);
    touches = fingers.flatMap((finger) => finger.touches.map((sketches) => ({ finger, sketches })));
    yield* ranked(touches, SCRUTINY.sketches).slice(0, SCRUTINY.keeps);
  }
}
