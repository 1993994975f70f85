// Every figure that a limit can name, and that two runs are compared by.
import type { FlatSet } from './flat.ts';
import type { TargetKind } from './options.ts';
import type { Figures } from './result.ts';
import { type Geometry, MM_AN_INCH } from './ruling.ts';
import { interpolate } from './statistics.ts';

export interface Figure {
  title: string;
  unit: string;
  target: TargetKind;
  /** What a run must have for it to be measured. */
  needs?: string;
  of(figures: Figures): number | null | undefined;
}

type Row<From> = [title: string, unit: string, of: (from: From) => number | null | undefined, needs?: string];

const SEVERAL = 'two or more frames';
const BOTH_SETS = 'a dark and a light set of two or more frames';

const OF_A_SET: Record<string, Row<Partial<FlatSet>>> = {
  mean: ['Mean', 'levels', (set) => set.mean],
  temporalNoise: ['Temporal noise', 'levels', (set) => set.temporalNoise, SEVERAL],
  'fixedPatternNoise.total': ['Fixed-pattern noise', 'levels', (set) => set.fixedPatternNoise?.total, SEVERAL],
  'fixedPatternNoise.row': ['Fixed pattern of rows', 'levels', (set) => set.fixedPatternNoise?.row, SEVERAL],
  'fixedPatternNoise.column': ['Fixed pattern of columns', 'levels', (set) => set.fixedPatternNoise?.column, SEVERAL],
  'fixedPatternNoise.pixel': ['Fixed pattern of pixels', 'levels', (set) => set.fixedPatternNoise?.pixel, SEVERAL],
  'uniformity.rows': ['Step between rows', 'levels', (set) => set.uniformity?.rows],
  'uniformity.columns': ['Step between columns', 'levels', (set) => set.uniformity?.columns],
  'uniformity.pixels': ['Pixel from its block’s mean', 'levels', (set) => set.uniformity?.pixels],
  'uniformity.areas': ['Difference between blocks', 'levels', (set) => set.uniformity?.areas],
  'greyRange.min': ['Lowest value', '', (set) => set.greyRange?.min],
  'greyRange.max': ['Highest value', '', (set) => set.greyRange?.max],
  'greyRange.levels': ['Values in use', '', (set) => set.greyRange?.levels, 'whole samples'],
  'greyRange.missingCodes': ['Missing codes', '', (set) => set.greyRange?.missingCodes?.length, 'whole samples'],
  'greyRange.clippedLow': ['Share clipped at black', '', (set) => set.greyRange?.clippedLow],
  'greyRange.clippedHigh': ['Share clipped at white', '', (set) => set.greyRange?.clippedHigh],
};

const OF_A_FLAT: Record<string, Row<Figures>> = {
  badPixels: ['Bad pixels', '', (run) => run.badPixels?.length],
  badRows: ['Bad rows', '', (run) => run.badRows?.length],
  badColumns: ['Bad columns', '', (run) => run.badColumns?.length],
  clusters: ['Clusters', '', (run) => run.clusters?.length],
  largestCluster: ['Largest cluster', 'pixels', (run) => run.clusters?.reduce((n, one) => Math.max(n, one.pixels), 0)],
  snr: ['SNR', '', (run) => run.snr],
  temporalSnr: ['Temporal SNR', '', (run) => run.temporalSnr, `${SEVERAL} that differ`],
  dsnu: ['DSNU', 'levels', (run) => run.dsnu, BOTH_SETS],
  prnu: ['PRNU, as a share', '', (run) => run.prnu, BOTH_SETS],
};

const OF_AN_EDGE: Record<string, Row<Figures>> = {
  sfr50: ['Half response at', 'cycles/pixel', (run) => run.sfr50, 'a response that falls to a half'],
  sfrPeak: ['Highest response', '', ({ sfr }) => sfr && Math.max(...sfr.map(([at, value]) => (at <= 0.5 ? value : 0)))],
};

const OF_BARS: Record<string, Row<Geometry>> = {
  ppi: ['Resolution', 'ppi', (bars) => bars.ppi],
  oneBarError: ['Error over one bar', 'in', (bars) => bars.oneBarError],
  sixBarError: ['Error over six bars', 'in', (bars) => bars.sixBarError, 'seven bars or more'],
  wander: ['Wander of a bar', 'in', (bars) => bars.wander, 'bars of half an inch'],
};

export const DIRECTIONS = {
  x: { along: 'along rows', bars: 'upright bars' },
  y: { along: 'along columns', bars: 'level bars' },
};

/** The rows of a table that apply to a part of the result, under that part's name. */
function within<Part>(
  target: TargetKind,
  rows: Record<string, Row<Part>>,
  partOf: (figures: Figures) => Part | undefined,
  { prefix = '', suffix = '', needs = '' } = {},
): [string, Figure][] {
  return Object.entries(rows).map(([name, [title, unit, of, more]]) => [
    prefix + name,
    {
      title: title + suffix,
      unit,
      target,
      needs: [needs, more].filter(Boolean).join(', with '),
      of(figures) {
        const part = partOf(figures);
        return part && of(part);
      },
    },
  ]);
}

/** By their places in the JSON result. A list stands for its length. */
export const FIGURES: ReadonlyMap<string, Figure> = new Map([
  ...within('flat', OF_A_FLAT, (run) => run),
  ...within('flat', OF_A_SET, (run) => run),
  ...within('flat', OF_A_SET, (run) => run.dark, { prefix: 'dark.', suffix: ', dark', needs: 'a dark set' }),
  ...within('edge', OF_AN_EDGE, (run) => run),
  ...(['x', 'y'] as const).flatMap((way) =>
    within('ruling', OF_BARS, (run) => run.resolution?.[way], {
      prefix: `resolution.${way}.`,
      suffix: ` ${DIRECTIONS[way].along}`,
      needs: DIRECTIONS[way].bars,
    }),
  ),
]);

export const cyclesPerPixel = (perMm: number, dpi: number): number => (perMm * MM_AN_INCH) / dpi;

/** The frequency in a name such as `sfr@0.25` or `sfr@5/mm`, in cycles a pixel. */
export function frequencyIn(name: string, dpi: number): number | undefined {
  const [, cycles, perMm] = /^sfr@(\d*\.?\d+)(\/mm)?$/.exec(name) ?? [];
  return cycles ? (perMm ? cyclesPerPixel(Number(cycles), dpi) : Number(cycles)) : undefined;
}

export function figureNamed(name: string): Figure | undefined {
  if (frequencyIn(name, 1) === undefined) return FIGURES.get(name);
  return {
    title: `Response at ${Number.parseFloat(name.slice('sfr@'.length))} cycles/${name.endsWith('/mm') ? 'mm' : 'pixel'}`,
    unit: '',
    target: 'edge',
    needs: 'a frequency up to 1 cycle/pixel',
    of({ sfr, dpi }) {
      const frequency = frequencyIn(name, dpi) ?? Infinity;
      return sfr && frequency <= 1 ? interpolate(sfr, frequency) : undefined;
    },
  };
}

const fourDigits = new Intl.NumberFormat('en', { maximumSignificantDigits: 4 }).format;

export const figureText = (value: number, unit = ''): string =>
  `${Math.abs(value) >= 1000 ? value.toLocaleString('en', { maximumFractionDigits: 0 }) : fourDigits(value)} ${unit}`.trim();

/** The figures that a run has, as titles and texts. */
export function figureRows(figures: Figures): [title: string, text: string][] {
  const responses = [0.1, 0.2, 0.3, 0.4, 0.5].map((frequency) => `sfr@${frequency}`);
  return [...FIGURES.keys(), ...responses].flatMap((name): [string, string][] => {
    const figure = figureNamed(name);
    const value = figure?.of(figures);
    return figure && typeof value === 'number' ? [[figure.title, figureText(value, figure.unit)]] : [];
  });
}
