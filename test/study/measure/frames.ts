// Frames with known faults. They share no code with the virtual sensor's targets or with the measurements.
import { measureFlat } from '../../../study/measure/flat.ts';
import { Stack } from '../../../study/measure/stack.ts';

export function dice(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0 || 1;
  const uniform = (low = 0, high = 1) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return low + ((high - low) * ((Math.imul(state, 0x2545f491) >>> 0) + 0.5)) / 2 ** 32;
  };
  return {
    uniform,
    below: (count) => Math.floor(uniform(0, count)),
    pick: (list) => list[Math.floor(uniform(0, list.length))],
    normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(uniform(0, 2 * Math.PI)),
  };
}

/**
 * `scene(x, y)` is the true level. `noise`, `pixel`, `row` and `column` are standard deviations, of which the last three stay
 * the same in each frame. `spoil(value, x, y, frame)` plants the defects.
 */
export function frames({ width = 96, height = 80, depth = 8, count = 8, seed = 1, scene, spoil, ...deviations }) {
  const { noise = 0, pixel = 0, row = 0, column = 0 } = deviations;
  const { normal } = dice(seed);
  const white = 2 ** depth - 1;
  const rows = Array.from({ length: height }, () => row * normal());
  const columns = Array.from({ length: width }, () => column * normal());
  const fixed = Float64Array.from({ length: width * height }, (_, i) => {
    const [x, y] = [i % width, Math.floor(i / width)];
    return scene(x, y) + rows[y] + columns[x] + pixel * normal();
  });
  return Array.from({ length: count }, (_, frame) => {
    const samples = new (depth > 8 ? Uint16Array : Uint8Array)(fixed.length);
    fixed.forEach((level, i) => {
      const value = level + noise * normal();
      const spoilt = spoil?.(value, i % width, Math.floor(i / width), frame) ?? value;
      samples[i] = Math.max(0, Math.min(white, Math.round(spoilt)));
    });
    return { name: `frame ${frame + 1}`, width, height, samples, depth, black: 0, white };
  });
}

export function stackOf([first, ...rest]) {
  const stack = new Stack(first);
  for (const frame of rest) stack.add(frame);
  return stack;
}

export function flatOf(light, dark = undefined) {
  const notices = [];
  return {
    ...measureFlat(stackOf(light), dark && stackOf(dark), { dpi: 500, tell: (text) => notices.push(text) }),
    notices,
  };
}

export function pgm({ width, height, samples, white }) {
  const body = Buffer.from(samples.slice().buffer);
  return Buffer.concat([Buffer.from(`P5 ${width} ${height} ${white}\n`), white > 255 ? body.swap16() : body]);
}

/** Each gives a factor on the level, from a position that runs from -1 to 1. */
const SHADINGS = {
  even: () => 1,
  slope: (u, v) => 1 + 0.25 * u - 0.15 * v,
  bowl: (u, v) => 0.75 + 0.25 * (u * u + v * v),
  vignette: (u, v) => 1.1 - 0.3 * (u * u + v * v),
  steepVignette: (u, v) => 1 - 0.6 * ((u * u + v * v) / 2) ** 3,
  saddle: (u, v) => 1 + 0.2 * u * v,
  waves: (u, v) => 1 + 0.08 * Math.sin(4 * u + 1) * Math.cos(3 * v),
};

/** The same, from the distances to the nearest upright and level border, and the rim's width. */
const RIMS = {
  none: () => 1,
  step: (dx, dy, wide) => (Math.min(dx, dy) < wide ? 0.6 : 1),
  ramp: (dx, dy, wide) => Math.min(1, 0.5 + (0.5 * Math.min(dx, dy)) / (wide + 1)),
  fade: (dx, dy, wide) => 1 - 0.45 * Math.exp((-2 * Math.min(dx, dy)) / wide),
  product: (dx, dy, wide) => (1 - 0.4 * Math.exp(-dx / wide)) * (1 - 0.4 * Math.exp(-dy / wide)),
  bright: (_, dy) => 1 + 0.3 * 0.3 ** dy,
};

/** A random sensor with random defects, and the list of them. */
export function plantedSensor(seed) {
  const { uniform, below, pick, normal } = dice(seed);
  const [width, height] = pick([
    [80, 64],
    [114, 57],
    [56, 192],
    [96, 96],
    [160, 160],
  ]);
  const [depth, count] = [pick([8, 8, 10, 12, 14, 16]), pick([1, 2, 4, 8, 16])];
  const [shading, rim, wide] = [pick(Object.keys(SHADINGS)), pick(['none', ...Object.keys(RIMS)]), 1 + below(5)];
  const white = 2 ** depth - 1;
  const unit = depth === 8 ? 1 : pick([white / 255, white / 1020]);
  const level = white * uniform(0.4, 0.55);
  const [noise, pixel, line] = [uniform(0.5, 2.5), pick([0, 1, 2]), pick([0, 0, 0.7])].map((value) => value * unit);
  const offset = () => pick([-1, 1]) * uniform(12, 20) * Math.hypot(noise, pixel, unit / 2);
  const fault = () =>
    pick([
      () => 0,
      () => white,
      (
        (by) => (value) =>
          value + by
      )(offset()),
    ]);

  const [rows, columns, pixels] = [new Map(), new Map(), new Map()];
  const margin = rim === 'none' ? 1 : 2 * wide + 2;
  for (const [lines, length] of [
    [rows, height],
    [columns, width],
  ]) {
    if (below(2)) continue;
    const [first, spoil] = [margin + below(length - 2 * margin - 3), fault()];
    for (let i = pick([1, 1, 2, 3]); i--; ) lines.set(first + i, spoil);
    if (rim === 'none' && first > 8 && !below(3)) lines.set(0, pick([() => 0, () => white]));
  }
  for (let i = below(12); i--; ) {
    const side = pick([1, 1, 1, 1, 1, 2, 3, 5]);
    const anywhere = (length) => (side === 1 && !below(5) ? pick([0, length - 1]) : below(length - side + 1));
    const [x, y] = [anywhere(width), anywhere(height)];
    const isInCorner = Math.min(x, width - side - x) < margin && Math.min(y, height - side - y) < margin;
    const spoil = isInCorner ? () => white : fault();
    for (let j = 0; j < side * side; j++) pixels.set((y + Math.floor(j / side)) * width + x + (j % side), spoil);
  }
  if (count >= 16) pixels.set(below(width * height), (value) => value + 10 * noise * normal());

  const scene = (x, y) =>
    level *
    SHADINGS[shading]((2 * x) / (width - 1) - 1, (2 * y) / (height - 1) - 1) *
    RIMS[rim](Math.min(x, width - 1 - x), Math.min(y, height - 1 - y), wide);
  const spoil = (value, x, y) => (rows.get(y) ?? columns.get(x) ?? pixels.get(y * width + x))?.(value);
  const inOrder = (map) => [...map.keys()].sort((a, b) => a - b);
  return {
    title: `${seed}: ${width} x ${height}, ${count} of ${depth} bits, ${shading}, rim ${rim} ${wide}`,
    frames: frames({ width, height, depth, count, seed, scene, spoil, noise, pixel, row: line, column: line }),
    planted: {
      badRows: inOrder(rows),
      badColumns: inOrder(columns),
      badPixels: inOrder(pixels)
        .map((i) => [i % width, Math.floor(i / width)])
        .filter(([x, y]) => !rows.has(y) && !columns.has(x)),
    },
  };
}

/** The normal distribution's cumulative function, by Abramowitz and Stegun's 7.1.26. */
function blurredStep(z) {
  const t = 1 / (1 + (0.3275911 * Math.abs(z)) / Math.SQRT2);
  const terms = [1.061405429, -1.453152027, 1.421413741, -0.284496736, 0.254829592];
  const tail = (terms.reduce((sum, term) => (sum + term) * t, 0) * Math.exp(-(z ** 2) / 2)) / 2;
  return z < 0 ? tail : 1 - tail;
}

const across = (x, y, degrees) => x * Math.cos((degrees * Math.PI) / 180) + y * Math.sin((degrees * Math.PI) / 180);

/** A scene whose response is `gaussianResponse(blur)`. */
export const edgeScene =
  ({ width, height, angle, blur, dark = 40, light = 200 }) =>
  (x, y) =>
    dark + (light - dark) * blurredStep(across(x - width / 2, y - height / 2, angle) / blur);

export const gaussianResponse = (blur) => (frequency) => Math.exp(-2 * (Math.PI * blur * frequency) ** 2);

/** Bars of one cycle a millimetre. */
export const rulingScene =
  ({ ppi, angle, sharpness = 3 }) =>
  (x, y) =>
    120 + 80 * Math.tanh(sharpness * Math.sin((2 * Math.PI * 25.4 * across(x, y, angle)) / ppi + 1));
