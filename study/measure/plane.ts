/** A number for each pixel, row by row from the top left. */
export interface Plane {
  width: number;
  height: number;
  values: Float32Array;
}

/** A plane on its way to the window. A socket carries bytes, and no other array. */
export type PackedPlane = Omit<Plane, 'values'> & { bytes: Uint8Array };

export const packed = ({ width, height, values }: Plane): PackedPlane => ({
  width,
  height,
  bytes: new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
});

export const unpacked = ({ width, height, bytes }: PackedPlane): Plane => ({
  width,
  height,
  values: new Float32Array(new Uint8Array(bytes).buffer),
});

export interface Region {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Reads `WxH+X+Y`. */
export function parseRegion(text: string): Region | undefined {
  const [width, height, x, y] = /^([1-9]\d*)[x×]([1-9]\d*)\+(\d+)\+(\d+)$/i.exec(text)?.slice(1).map(Number) ?? [];
  return width ? { x, y, width, height } : undefined;
}

export const rowOf = ({ width, values }: Plane, y: number): Float32Array => values.subarray(y * width, (y + 1) * width);

/** Whatever is written for rows serves for columns too, through this. */
export function transposed({ width, height, values }: Plane): Plane {
  const turned = new Float32Array(values.length);
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) turned[x * height + y] = values[y * width + x];
  return { width: height, height: width, values: turned };
}

export function cropped(from: Plane, { x, y, width, height }: Region): Plane {
  const values = new Float32Array(width * height);
  for (let row = 0; row < height; row++) {
    const start = (y + row) * from.width + x;
    values.set(from.values.subarray(start, start + width), row * width);
  }
  return { width, height, values };
}

export const difference = (a: Plane, b: Plane): Plane => ({
  ...a,
  values: a.values.map((value, i) => value - b.values[i]),
});

/** Squares that cover the plane, and overlap where they do not fit a whole number of times. */
export function blocksOf({ width, height }: Pick<Plane, 'width' | 'height'>, side: number): Region[] {
  const starts = (length: number): number[] => {
    const count = Math.ceil(length / side);
    return Array.from({ length: count }, (_, i) => (count > 1 ? Math.round((i * (length - side)) / (count - 1)) : 0));
  };
  const size = { width: Math.min(side, width), height: Math.min(side, height) };
  return starts(height).flatMap((y) => starts(width).map((x) => ({ x, y, ...size })));
}

export function forEachIn(region: Region, stride: number, visit: (index: number) => void): void {
  for (let y = region.y; y < region.y + region.height; y++)
    for (let i = y * stride + region.x, end = i + region.width; i < end; i++) visit(i);
}

/** The pixels that each seed reaches, through neighbours for which `joins` holds. */
export function components(
  { width, height }: Pick<Plane, 'width' | 'height'>,
  isSeed: (index: number) => boolean,
  joins: (from: number, to: number) => boolean,
  { diagonals = false } = {},
): Int32Array[] {
  const seen = new Uint8Array(width * height);
  const queue = new Int32Array(seen.length);
  const found: Int32Array[] = [];
  for (let seed = 0, end = 0; seed < seen.length; seed++) {
    if (seen[seed] || !isSeed(seed)) continue;
    const start = end;
    seen[seed] = 1;
    queue[end++] = seed;
    for (let next = start; next < end; next++) {
      const from = queue[next];
      const x = from % width;
      for (let dy = -1; dy <= 1; dy++) {
        for (let dx = x > 0 ? -1 : 0; dx <= (x < width - 1 ? 1 : 0); dx++) {
          const to = from + dy * width + dx;
          if (to < 0 || to >= seen.length || seen[to] || (dx && dy && !diagonals) || !joins(from, to)) continue;
          seen[to] = 1;
          queue[end++] = to;
        }
      }
    }
    found.push(queue.subarray(start, end));
  }
  return found;
}

export function boundsOf(indices: Iterable<number>, stride: number): Region {
  let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
  for (const i of indices) {
    left = Math.min(left, i % stride);
    right = Math.max(right, i % stride);
    top = Math.min(top, Math.floor(i / stride));
    bottom = Math.max(bottom, Math.floor(i / stride));
  }
  return { x: left, y: top, width: right - left + 1, height: bottom - top + 1 };
}
