// One run: frames in, and figures with their verdicts out.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DEFAULT_DPI } from '../../winbio/bir.ts';
import { InputError } from '../../winbio/errors.ts';
import { count } from '../report/figures.ts';
import { APPENDIX_F, appendixF } from './appendix-f.ts';
import { darkAmong, type FrameFile, framesIn, listFrameFiles } from './files.ts';
import { scaleOf } from './flat.ts';
import { type Oecf, readOecf } from './oecf.ts';
import type { MeasureOptions, TargetKind } from './options.ts';
import { ownLimits } from './own-limits.ts';
import type { Figures, Run } from './result.ts';
import type { Stack } from './stack.ts';
import { type Frames, posesOf, stackOf } from './stacking.ts';
import { edgeIn, flatIn, rulingIn } from './targets.ts';
import { verdictOn } from './verdicts.ts';

type Tell = (notice: string) => void;

export interface Surroundings {
  /** Frames from elsewhere than files. */
  sensor?: { name: string; frames(tell: Tell): Frames };
  /** A dark set that was taken earlier. */
  darkStack?: Stack;
  signal?: AbortSignal;
}

function refuseIdleOptions(target: TargetKind, { dark, light, region, oecf, pitch }: MeasureOptions): void {
  const idle = [
    target !== 'flat' && (dark?.length || light?.length) && 'A dark and a light set are for a flat.',
    target === 'flat' && region && '--region is for --edge and --ruling.',
    target !== 'edge' && oecf !== undefined && 'A grey-level curve is for --edge.',
    target !== 'ruling' && pitch !== undefined && '--pitch is for --ruling.',
  ].find(Boolean);
  if (idle) throw new InputError(idle);
}

function setsOf(options: MeasureOptions, hasSensor: boolean, tell: Tell): { dark: FrameFile[]; light: FrameFile[] } {
  const { files = [], dark = [], light = [], target = 'flat' } = options;
  const [all, named] = [listFrameFiles([...files, ...light]), listFrameFiles(dark)];
  if (hasSensor && all.length) throw new InputError('Give either frames or --sensor, not both.');
  if (!hasSensor && all.length === 0)
    throw new InputError(
      named.length
        ? 'A dark set needs a light set beside it. To measure it alone, give it without --dark.'
        : 'There is nothing to measure. Give a folder, files or --sensor (try --sensor virtual:flat).',
    );
  const guessed = target === 'flat' && !dark.length && !light.length ? darkAmong(all) : [];
  if (guessed.length)
    tell(
      `${count(guessed.length, 'file')} with "dark" in the name made the dark set. --dark and --light say otherwise.`,
    );
  const isDark = new Set([...named, ...guessed].map(({ path }) => path));
  const rest = all.filter(({ path }) => !isDark.has(path));
  if (!hasSensor && rest.length === 0) throw new InputError('The dark and the light set are the same files.');
  return { dark: [...named, ...guessed], light: rest };
}

/** MITRE's programs keep the curve beside the picture, under this name. */
function oecfFor({ oecf }: MeasureOptions, picture: FrameFile | undefined, tell: Tell): Oecf | undefined {
  if (oecf !== undefined) return oecf ? readOecf(oecf) : undefined;
  const beside = picture && join(dirname(picture.path), 'oecf.txt');
  if (!beside || !existsSync(beside)) return undefined;
  tell(
    `The grey levels are linearised with ${beside}, which lies beside the picture. --no-oecf leaves them as they are.`,
  );
  return readOecf(beside);
}

function dpiOf({ first }: Stack, { dpi, forceDpi, target }: MeasureOptions, tell: Tell): number {
  const used = forceDpi ?? first.dpi ?? dpi ?? DEFAULT_DPI;
  if (dpi && used !== dpi) tell(`${first.name} gives its own resolution, so ${used} dpi is used and not ${dpi}.`);
  if (!(forceDpi ?? first.dpi ?? dpi) && target !== 'ruling')
    tell(`${first.name} gives no plausible resolution, so ${DEFAULT_DPI} dpi is assumed (--dpi).`);
  return used;
}

export async function measure(options: MeasureOptions, { sensor, darkStack, signal }: Surroundings = {}): Promise<Run> {
  const { target = 'flat', limits, region, pitch = 1 } = options;
  const notices = new Set<string>();
  const tell: Tell = (notice) => void notices.add(notice);
  refuseIdleOptions(target, options);
  const own = limits ? ownLimits(limits, target) : undefined;
  const files = setsOf(options, Boolean(sensor), tell);
  const oecf = target === 'edge' ? oecfFor(options, files.light[0], tell) : undefined;

  const dark = files.dark.length
    ? await stackOf(framesIn(files.dark, options, tell), signal)
    : target === 'flat'
      ? darkStack
      : undefined;
  const frames = sensor?.frames(tell) ?? framesIn(files.light, options, tell);
  const poses = target === 'ruling' ? await posesOf(frames, tell, signal) : [await stackOf(frames, signal)];
  const [light] = poses;
  const dpi = dpiOf(light, options, tell);
  const figures: Figures = {
    target,
    source: sensor?.name ?? [...new Set([...files.dark, ...files.light].map(({ given }) => given))].join(', '),
    width: light.first.width,
    height: light.first.height,
    ...scaleOf(light, dark),
    dpi,
    frames: poses.reduce((sum, { count }) => sum + count, 0),
    ...(target === 'flat' && flatIn(light, dark, { dpi, isFlat: options.target === 'flat', tell })),
    ...(target === 'edge' && edgeIn(light, { region, oecf, tell })),
    ...(target === 'ruling' && { pitch, resolution: rulingIn(poses, { region, pitch, tell }) }),
  };
  const verdicts = limits === false ? [] : (own ?? appendixF(figures)).map((limit) => verdictOn(figures, limit));
  const variance = light.variance();
  return {
    measured: {
      ok: verdicts.every(({ verdict }) => verdict !== 'not met'),
      ...figures,
      limits: limits === false ? null : own ? (typeof limits === 'string' ? limits : 'your limits') : APPENDIX_F,
      verdicts,
      notices: [...notices],
    },
    first: light.firstPlane(),
    mean: light.mean(),
    noise: variance && { ...variance, values: variance.values.map(Math.sqrt) },
  };
}
