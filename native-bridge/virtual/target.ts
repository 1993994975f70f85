// Test targets for the virtual sensor, seen through chosen noise, blur and defects.
import { DEFAULT_DPI, type GreyImage } from '../../winbio/bir.ts';
import { InputError } from '../../winbio/errors.ts';
import { type Random, seededRandom } from './random.ts';
import type { Size } from './touch.ts';

export const SCENES = ['flat', 'edge', 'ruling'] as const;

/** The least, the greatest and the usual value of each. */
const SETTINGS = {
  /** The flat's grey level, or that of the light side. */
  level: [0, 255, 200],
  /** Temporal and fixed-pattern noise, as standard deviations in grey levels. */
  noise: [0, 50, 0.8],
  fpn: [0, 50, 0.6],
  /** Degrees from upright. A ruling's usual angle is 0. */
  angle: [-180, 180, 5],
  /** The Gaussian blur's standard deviation, in pixels. */
  blur: [0.1, 10, 0.45],
  /** The true resolution, which a ruling reveals. */
  ppi: [100, 4000, DEFAULT_DPI],
} as const;

/** How many coordinates each takes. */
const DEFECTS = { dead: 2, hot: 2, cluster: 2, row: 1, column: 1 } as const;

interface Defect {
  kind: keyof typeof DEFECTS;
  at: number[];
}

export interface Target extends Partial<Record<keyof typeof SETTINGS, number>> {
  scene?: (typeof SCENES)[number];
  defects?: Defect[];
}

export const TARGET_USAGE = `A target is one of ${SCENES.join(', ')}, with ${Object.keys(SETTINGS).join('=N, ')}=N, and the defects dead=X:Y, hot=X:Y, cluster=X:Y, row=Y and column=X.`;

/** The target with one more option, or nothing if the option is not a target's. */
export function withTargetOption(target: Target | undefined, item: string): Target | undefined {
  const scene = SCENES.find((name) => name === item);
  if (scene) return { ...target, scene };
  const [, name = '', value] = /^(\w+)=(.+)$/.exec(item) ?? [];
  if (Object.hasOwn(SETTINGS, name)) {
    const [least, greatest] = SETTINGS[name as keyof typeof SETTINGS];
    if (Number(value) >= least && Number(value) <= greatest) return { ...target, [name]: Number(value) };
    throw new InputError(`The virtual sensor's ${name} is a number from ${least} to ${greatest}, not "${value}".`);
  }
  const kind = name as Defect['kind'];
  if (!/^\d+(:\d+)?$/.test(value) || value.split(':').length !== DEFECTS[kind]) return undefined;
  return { ...target, defects: [...(target?.defects ?? []), { kind, at: value.split(':').map(Number) }] };
}

function areaOf({ kind, at: [first, second] }: Defect, size: Size): Size & { x: number; y: number } {
  if (kind === 'row') return { x: 0, y: first, width: size.width, height: 1 };
  if (kind === 'column') return { x: first, y: 0, width: 1, height: size.height };
  const side = kind === 'cluster' ? 3 : 1;
  return { x: first, y: second, width: side, height: side };
}

const gaussian = (random: Random): number => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(random(0, 2 * Math.PI));

/** The normal distribution's cumulative function, to within 0.0002. */
const blurredStep = (z: number): number => 0.5 + 0.5 * Math.tanh(Math.sqrt(2 / Math.PI) * (z + 0.044715 * z ** 3));

const DARK_SHARE = 0.15;

/** What every frame has in common. A ruling has one cycle a millimetre. */
function sceneOf(target: Target, { width, height }: Size): Float32Array {
  const { scene = 'flat', level = SETTINGS.level[2], fpn = SETTINGS.fpn[2], blur = SETTINGS.blur[2] } = target;
  const { angle = scene === 'edge' ? SETTINGS.angle[2] : 0, ppi = SETTINGS.ppi[2] } = target;
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((angle * Math.PI) / 180));
  const period = ppi / 25.4;
  const random = seededRandom(width, height);
  return Float32Array.from({ length: width * height }, (_, i) => {
    const across = ((i % width) - width / 2) * cos + (Math.floor(i / width) - height / 2) * sin;
    const intoLight = scene === 'edge' ? across : period / 4 - Math.abs(across - period * Math.round(across / period));
    const light = scene === 'flat' ? 1 : blurredStep(intoLight / blur);
    return level * (DARK_SHARE + (1 - DARK_SHARE) * light) + fpn * gaussian(random);
  });
}

/** Gives a frame of the target for each seed. */
export function targetFrames(target: Target, size: Size): (seed: number) => GreyImage {
  const { noise = SETTINGS.noise[2], defects = [] } = target;
  const areas = defects.map((defect) => {
    const area = areaOf(defect, size);
    if (area.x + area.width <= size.width && area.y + area.height <= size.height)
      return { ...area, value: defect.kind === 'hot' ? 255 : 0 };
    throw new InputError(
      `The defect ${defect.kind}=${defect.at.join(':')} lies outside the virtual sensor's ${size.width} x ${size.height} pixels.`,
    );
  });
  const scene = sceneOf(target, size);
  return (seed) => {
    const random = seededRandom(seed, 2);
    const clamped = new Uint8ClampedArray(scene.length);
    for (let i = 0; i < scene.length; i++) clamped[i] = scene[i] + noise * gaussian(random);
    for (const { x, y, width, height, value } of areas)
      for (let row = y; row < y + height; row++)
        clamped.fill(value, row * size.width + x, row * size.width + x + width);
    return { ...size, pixels: new Uint8Array(clamped.buffer), dpi: DEFAULT_DPI };
  };
}
