// The FBI's limits (EBTS Appendix F), from BSI TR-03121-3.1 and MITRE's test programs. They are set for 8 bits at 500 ppi.
import { cyclesPerPixel } from './figures.ts';
import type { Figures } from './result.ts';
import { MM_AN_INCH } from './ruling.ts';
import type { Limit } from './verdicts.ts';

export const APPENDIX_F = 'FBI Appendix F';

const UNIFORMITY = { rows: [1, 2], columns: [1, 2], pixels: [8, 22], areas: [3, 12] };
/** How far a flat's mean must lie inside the scale. A dead or saturated sensor is perfectly uniform, and misses only this. */
const HEADROOM = 4;
const SNR = 125;
const HIGHEST_RESPONSE = 1.05;
/** Cycles a pixel. The last limit, at 10 cycles/mm, lies just past Nyquist at 500 ppi. */
const HIGHEST_FREQUENCY = 0.52;
/** Inches. */
const ACROSS = { near: 0.0007, nearUpTo: 0.07, share: 0.01, farUpTo: 1.5 };

const lowestResponse = (f: number): number =>
  1.01306 - 1.062835e-1 * f - 2.818546e-3 * f ** 2 + 1.092026e-3 * f ** 3 - 5.603957e-5 * f ** 4;

/** A lone flat is held to the light limits, which are the looser. */
function ofAFlat({ black, white, mean = 0, dark, uniformity }: Figures): Limit[] {
  const level = (white - black) / 255;
  const doubtOf = (mean: number): string | undefined =>
    Math.min(mean - black, white - mean) < HEADROOM * level
      ? 'The flat lies so near an end of the scale that clipping hides its noise.'
      : undefined;
  const ofASet = (prefix: string, doubt: string | undefined, isLight: boolean): Limit[] => [
    { name: `${prefix}mean`, min: black + HEADROOM * level, max: white - HEADROOM * level },
    ...Object.entries(UNIFORMITY).map(([name, most]) => ({
      name: `${prefix}uniformity.${name}`,
      max: most[Number(isLight)] * level,
      doubt: name === 'areas' && uniformity?.blocks === 1 ? 'The frame holds only one block.' : doubt,
    })),
  ];
  const snrDoubt = dark ? (doubtOf(mean) ?? doubtOf(dark.mean)) : 'It needs a dark and a light set.';
  return [
    ...ofASet('', doubtOf(mean), true),
    ...(dark ? ofASet('dark.', doubtOf(dark.mean), false) : []),
    { name: 'snr', min: SNR, doubt: snrDoubt },
  ];
}

const ofAnEdge = ({ dpi }: Figures): Limit[] => [
  ...Array.from({ length: 10 }, (_, i) => ({
    name: `sfr@${i + 1}/mm`,
    min: Number(lowestResponse(i + 1).toFixed(3)),
    doubt:
      cyclesPerPixel(i + 1, dpi) > HIGHEST_FREQUENCY ? `At ${Math.round(dpi)} dpi it lies past Nyquist.` : undefined,
  })),
  { name: 'sfrPeak', max: HIGHEST_RESPONSE },
];

function ofARuling({ pitch = 1 }: Figures): Limit[] {
  const across = (name: string, cycles: number): Limit => {
    const inches = (cycles * pitch) / MM_AN_INCH;
    const doubt = inches > ACROSS.farUpTo ? 'No limit is set for so long a distance.' : undefined;
    return { name, max: inches <= ACROSS.nearUpTo ? ACROSS.near : ACROSS.share * inches, doubt };
  };
  return ['x', 'y'].flatMap((way) => [
    { name: `resolution.${way}.ppi`, min: 495, max: 505 },
    across(`resolution.${way}.oneBarError`, 1),
    across(`resolution.${way}.sixBarError`, 6),
    { name: `resolution.${way}.wander`, max: 0.016 },
  ]);
}

export const appendixF = (figures: Figures): Limit[] =>
  ({ flat: ofAFlat, edge: ofAnEdge, ruling: ofARuling })[figures.target](figures);
