// Uniformity and SNR as Appendix F has them: of one frame, in blocks a quarter of an inch square.
import { blocksOf, cropped, type Plane, rowOf, transposed } from './plane.ts';
import { mean, quantile, variance } from './statistics.ts';

/** In grey levels. */
export interface Uniformity {
  blocks: number;
  /** What 99 % of the differences between the means of neighbouring rows, or columns, do not exceed. */
  rows: number;
  columns: number;
  /** What 99.9 % of the pixels of each block do not exceed, as a distance from its mean. */
  pixels: number;
  /** Between the means of the lightest and the darkest block. */
  areas: number;
}

export const blockSide = (dpi: number): number => Math.round(dpi / 4);

const blocksIn = (frame: Plane, dpi: number): Plane[] =>
  blocksOf(frame, blockSide(dpi)).map((block) => cropped(frame, block));

export const rowMeans = (plane: Plane): number[] =>
  Array.from({ length: plane.height }, (_, y) => mean(rowOf(plane, y)));

function rowSteps(block: Plane): number[] {
  const means = rowMeans(block);
  return means.slice(1).map((value, y) => Math.abs(value - means[y]));
}

export function uniformityOf(frame: Plane, dpi: number): Uniformity {
  const blocks = blocksIn(frame, dpi);
  const means = blocks.map(({ values }) => mean(values));
  const departures = blocks.map(({ values }, at) => values.map((value) => Math.abs(value - means[at])));
  return {
    blocks: blocks.length,
    rows: quantile(blocks.flatMap(rowSteps), 0.99),
    columns: quantile(blocks.map(transposed).flatMap(rowSteps), 0.99),
    pixels: Math.max(...departures.map((values) => quantile(values, 0.999))),
    areas: Math.max(...means) - Math.min(...means),
  };
}

/** What 97 % of the blocks reach, in the worse of the frames. Without a dark frame the signal counts from `black`. */
export function snrOf(light: Plane, dark: Plane | undefined, black: number, dpi: number): number {
  const [lights, darks] = [blocksIn(light, dpi), dark && blocksIn(dark, dpi)];
  const signals = lights.map(({ values }, at) => Math.abs(mean(values) - (darks ? mean(darks[at].values) : black)));
  const reached = (blocks: Plane[]): number =>
    -quantile(
      blocks.map(({ values }, at) => -(signals[at] && signals[at] / Math.sqrt(variance(values)))),
      0.97,
    );
  return Math.min(reached(lights), reached(darks ?? lights));
}
