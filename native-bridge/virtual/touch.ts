import { DEFAULT_DPI, type GreyImage } from '../../winbio/bir.ts';
import { outline } from './finger.ts';
import { type Field, seededRandom, smoothNoise } from './random.ts';

/** How a finger lies on the sensor. */
export interface Pose {
  /** From the sensor's centre to the finger's, in pixels to the right and down. */
  x: number;
  y: number;
  /** Degrees, clockwise. */
  angle: number;
  /** From 0 (barely touching) to 1 (smudged). 0.5 is an ordinary touch. */
  pressure: number;
}

export interface Size {
  width: number;
  height: number;
}

export const SENSOR_SIZE: Size = { width: 288, height: 352 };

export interface TouchOptions extends Partial<Pose> {
  /** Picks the stretch and the noise, and whatever of the pose is left out. */
  seed: number;
  size?: Size;
  /** The most grey levels by which the sensor's fixed pattern moves a row, a column or a pixel. */
  pattern?: number;
}

const clamp = (value: number): number => Math.max(0, Math.min(1, value));

/** The sensor's own noise, which is the same under every finger: an offset for each row, each column and each pixel. */
function fixedPattern({ width, height }: Size): Float32Array {
  const random = seededRandom(width, height, 2);
  const [rows, columns] = [height, width].map((length) => Array.from({ length }, () => random(-1, 1)));
  return new Float32Array(width * height).map(
    (_, i) => rows[Math.floor(i / width)] + columns[i % width] + random(-1, 1),
  );
}

/** What a 500 dpi sensor sees of one touch. */
export function touch(finger: Field, { seed, size = SENSOR_SIZE, pattern = 2, ...given }: TouchOptions): GreyImage {
  const random = seededRandom(seed, 1);
  const { x = random(-25, 25), y = random(-30, 30), angle = random(-15, 15), pressure = random(0.4, 0.6) } = given;
  const [stretchX, stretchY, moisture, sweat] = [130, 130, 45, 2.6].map((scale) => smoothNoise(random, scale));
  const cos = Math.cos((angle * Math.PI) / 180);
  const sin = Math.sin((angle * Math.PI) / 180);
  const contactArea = Math.min(0.92, 0.45 + 0.8 * pressure);
  // Ridges widen gently with pressure at first, and fill the valleys or vanish at the extremes.
  const spread = 0.8 * (pressure - 0.5) + 11 * (pressure - 0.5) ** 3;

  const { width, height } = size;
  const offsets = fixedPattern(size);
  const pixels = new Uint8Array(width * height);
  for (let i = 0; i < pixels.length; i++) {
    const dx = (i % width) - width / 2 - x;
    const dy = Math.floor(i / width) - height / 2 - y;
    const u = dx * cos + dy * sin + 2.5 * stretchX(dx, dy);
    const v = dy * cos - dx * sin + 2.5 * stretchY(dx, dy);
    const damp = moisture(u, v);
    const contact = clamp((contactArea - outline(u, v) + 0.04 * damp) * 6);
    const relief =
      contact && finger(u, v) + spread + 0.2 * damp + 0.25 * sweat(u + 0.3 * v, v - 0.3 * u) - 0.8 * (1 - contact);
    const ink = contact * clamp(0.5 + 0.85 * relief) * (0.9 + 0.1 * damp);
    pixels[i] = Math.max(0, Math.min(255, 241 - 215 * ink + pattern * offsets[i] + random(-7, 7)));
  }
  return { width, height, pixels, dpi: DEFAULT_DPI };
}
