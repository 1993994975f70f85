// What each target tells. A picture of another target is named as that.
import { InputError } from '../../winbio/errors.ts';
import { type EdgeResponse, isStandard, measureEdge } from './edge.ts';
import { DIRECTIONS } from './figures.ts';
import { type Flat, type FlatOptions, measureFlat } from './flat.ts';
import { stepOf } from './grey-range.ts';
import { linearised, type Oecf } from './oecf.ts';
import { cropped, type Plane, type Region, transposed } from './plane.ts';
import type { Resolution } from './result.ts';
import { hasRidges } from './ridges.ts';
import { measureRuling } from './ruling.ts';
import type { Stack } from './stack.ts';
import { survey } from './survey.ts';

interface Options {
  region?: Region;
  tell(notice: string): void;
}

/** Of the scale. A flat that is this uneven may be an edge. */
const UNEVEN = 0.1;
/** Pixels on each side. A blemish of a flat has no straight border with so much room. */
const PLAIN_SIDE = 16;

function meanWithin(stack: Stack, region?: Region): Plane {
  const { name, width, height } = stack.first;
  if (region && (region.x + region.width > width || region.y + region.height > height))
    throw new InputError(`The region does not lie within the ${width} x ${height} pixels of ${name}.`);
  return region ? cropped(stack.mean(), region) : stack.mean();
}

const barsIn = (plane: Plane, pitch: number): Resolution => ({
  x: measureRuling(plane, pitch),
  y: measureRuling(transposed(plane), pitch),
});

function showsEdge(stack: Stack): boolean {
  try {
    return edgeIn(stack, { tell() {} }).edge.reach >= PLAIN_SIDE;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export function flatIn(light: Stack, dark: Stack | undefined, options: FlatOptions): Flat {
  const flat = measureFlat(light, dark, options);
  if (!options.isFlat && flat.uniformity.pixels > UNEVEN * (light.scale.white - light.scale.black) && showsEdge(light))
    throw new InputError(
      `${light.first.name} shows a slanted edge, and is not a flat. An edge takes --edge, and --flat measures it as a flat all the same.`,
    );
  return flat;
}

export function edgeIn(stack: Stack, { region, oecf, tell }: Options & { oecf?: Oecf }): EdgeResponse {
  stack.requireOneScene('Measure each edge in a run of its own.');
  const { name } = stack.first;
  const plane = meanWithin(stack, region);
  try {
    const black = oecf ? 0 : stack.scale.black;
    const response = measureEdge(oecf ? linearised(plane, oecf) : plane, {
      name,
      black,
      origin: region ?? { x: 0, y: 0 },
      tell,
    });
    // A smudge, or the border of a scanner's window, can pass for a poor edge.
    if (!isStandard(response) && hasRidges(survey(plane, stepOf(stack)), stack.scale.white - stack.scale.black))
      throw new InputError(`No edge was found in ${name}. It shows ridges, as a fingerprint does.`);
    return response;
  } catch (error) {
    if (!(error instanceof InputError && Object.values(barsIn(plane, 1)).some(Boolean))) throw error;
    throw new InputError(`No edge with plain sides was found in ${name}. It shows a ruling, which takes --ruling.`);
  }
}

export function rulingIn(poses: Stack[], { region, pitch, tell }: Options & { pitch: number }): Resolution {
  const resolution: Resolution = {};
  for (const stack of poses) {
    const { name } = stack.first;
    const found = barsIn(meanWithin(stack, region), pitch);
    if (!found.x && !found.y)
      throw new InputError(
        `No ruling was found in ${name}. It needs straight, equal bars across most of the picture, 4 pixels or more from one to the next.`,
      );
    for (const way of ['x', 'y'] as const) {
      if (found[way] && resolution[way]) tell(`${name} shows ${DIRECTIONS[way].bars} once more, and is not used.`);
      resolution[way] ??= found[way];
    }
  }
  for (const way of ['x', 'y'] as const) {
    const { along, bars } = DIRECTIONS[way];
    if (!resolution[way]) tell(`The resolution ${along} needs a picture of ${bars} too.`);
  }
  return resolution;
}
