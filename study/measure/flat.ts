// Everything that frames of a flat scene tell: one set of them, or a dark and a light set.
import { InputError } from '../../winbio/errors.ts';
import { type Defects, type Evidence, findDefects, maskOf } from './defects.ts';
import { QUANTISATION } from './flicker.ts';
import { type GreyRange, greyRange, stepOf } from './grey-range.ts';
import { type Noise, noiseOf } from './noise.ts';
import { difference } from './plane.ts';
import { hasRidges } from './ridges.ts';
import { requireSameSize, type Scale, type Stack, widerOf } from './stack.ts';
import { mean } from './statistics.ts';
import { survey } from './survey.ts';
import { blockSide, snrOf, type Uniformity, uniformityOf } from './uniformity.ts';

export interface FlatSet extends Noise {
  frames: number;
  uniformity: Uniformity;
  greyRange: GreyRange;
}

/** With two sets, the figures at the top are the light set's, and the defects are those of both. */
export interface Flat extends FlatSet, Defects {
  /** Infinite for frames without any noise, which JSON gives as null. */
  snr: number;
  /** The signal over the temporal noise. */
  temporalSnr: number | null;
  dark?: FlatSet;
  /** EMVA 1288's dark signal non-uniformity in grey levels, and its response non-uniformity as a share. */
  dsnu?: number | null;
  prnu?: number | null;
}

export interface FlatOptions {
  dpi: number;
  /** Measures even what looks like a print. */
  isFlat?: boolean;
  tell(notice: string): void;
}

const CLIPPED_SHARE = 0.05;

function evidenceOf(stack: Stack, scale: Scale, { isFlat }: FlatOptions): Evidence {
  const [step, range, variance] = [stepOf(stack, scale), scale.white - scale.black, stack.variance()];
  const found = survey(stack.mean(), step, [scale.black, scale.white]);
  // Different prints blur each other in their mean.
  const isRestless = variance && Math.sqrt(mean(variance.values)) > range / 50;
  const isPrint = (): boolean | undefined =>
    hasRidges(found, range) || (isRestless && hasRidges(survey(stack.firstPlane(), step), range));
  if (!isFlat && isPrint())
    throw new InputError(
      `${stack.first.name} shows ridges, as a fingerprint or a ruling does, and is not a flat. Give frames of the bare sensor or of a plain target. A ruling takes --ruling, and --flat measures it as a flat all the same.`,
    );
  stack.requireOneScene('Give frames of one flat, or name a dark and a light set with --dark and --light.');
  return { ...found, ends: [scale.black, scale.white], overTime: variance && { variance, frames: stack.count } };
}

function setOf(stack: Stack, evidence: Evidence, isBad: Uint8Array, scale: Scale, options: FlatOptions): FlatSet {
  const { name } = stack.first;
  const noise = noiseOf(stack, stack.mean(), evidence.overTime?.variance, isBad);
  const { temporalNoise } = noise;
  const range = greyRange(stack, scale, (temporalNoise ?? 0) > evidence.step / 2 ? 1 : stack.count);
  const clipped = range.clippedLow + range.clippedHigh;
  if (temporalNoise === null)
    options.tell(`${name} is only one frame. Temporal and fixed-pattern noise need two or more, and are not measured.`);
  else if (temporalNoise === 0 && stack.drift === 0)
    options.tell(`The frames that begin with ${name} are identical: copies of one, or a sensor that repeats itself.`);
  else if (stack.count > 2 && stack.drift > temporalNoise / 2)
    options.tell(`The frames that begin with ${name} differ in brightness, which adds to their temporal noise.`);
  if (clipped > CLIPPED_SHARE)
    options.tell(
      `${Math.round(100 * clipped)} % of the samples of ${name} are clipped, which hides noise and defects.`,
    );
  return { frames: stack.count, ...noise, uniformity: uniformityOf(stack.firstPlane(), options.dpi), greyRange: range };
}

export const scaleOf = (light: Stack, dark?: Stack): Scale => widerOf(light.scale, (dark ?? light).scale);

export function measureFlat(light: Stack, dark: Stack | undefined, options: FlatOptions): Flat {
  if (dark) requireSameSize(dark.first, light.first);
  const scale = scaleOf(light, dark);
  const lit = evidenceOf(light, scale, options);
  const unlit = dark && evidenceOf(dark, scale, options);
  const defects = findDefects(unlit ? [lit, unlit, responseOf(lit, unlit)] : [lit]);
  const isBad = maskOf(defects, lit.plane);
  // Nothing would be left to measure.
  if (!isBad.includes(0)) isBad.fill(0);
  if (Math.min(lit.plane.width, lit.plane.height) < blockSide(options.dpi))
    options.tell('The frame is smaller than a block of a quarter inch, so the blocks are cut to its size.');

  const set = setOf(light, lit, isBad, scale, options);
  const darkSet = dark && unlit && setOf(dark, unlit, isBad, scale, options);
  const signal = Math.abs(set.mean - (darkSet?.mean ?? scale.black));
  return {
    ...set,
    ...defects,
    snr: snrOf(light.firstPlane(), dark?.firstPlane(), scale.black, options.dpi),
    temporalSnr: set.temporalNoise ? signal / set.temporalNoise : null,
    ...(darkSet && darkFigures(set, darkSet, signal, lit.step)),
  };
}

/** On a capacitive sensor a target may lower the values, so the response is taken in whichever direction it goes. */
function responseOf(light: Evidence, dark: Evidence): Evidence {
  const response = difference(light.plane, dark.plane);
  const signal = mean(response.values);
  if (Math.abs(signal) < 2 * light.step)
    throw new InputError('The dark and the light frames have the same level. Check that they are two different sets.');
  return { ...survey(signal > 0 ? response : difference(dark.plane, light.plane), light.step), isResponse: true };
}

function darkFigures(
  light: FlatSet,
  dark: FlatSet,
  signal: number,
  step: number,
): Pick<Flat, 'dark' | 'dsnu' | 'prnu'> {
  const [lit, unlit] = [light.fixedPatternNoise?.total, dark.fixedPatternNoise?.total];
  const least = Math.sqrt(QUANTISATION) * step;
  return {
    dark: { ...dark, temporalNoise: dark.temporalNoise === null ? null : Math.max(least, dark.temporalNoise) },
    dsnu: unlit ?? null,
    prnu: lit === undefined || unlit === undefined ? null : Math.sqrt(Math.max(0, lit ** 2 - unlit ** 2)) / signal,
  };
}
