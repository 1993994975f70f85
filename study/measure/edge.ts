// The spatial frequency response of a slanted edge, after ISO 12233.
import { InputError } from '../../winbio/errors.ts';
import { edgesIn } from './edge-search.ts';
import { type EdgeSpread, spreadOf } from './edge-spread.ts';
import { type Plane, type Region, transposed } from './plane.ts';

export interface EdgeResponse {
  /** From 0 to 1 cycle a pixel. Nyquist is 0.5. */
  sfr: [cyclesPerPixel: number, value: number][];
  /** Where the response first falls to a half, in cycles a pixel. */
  sfr50: number | null;
  edge: {
    /** An upright edge gives the response along the rows. */
    direction: 'upright' | 'level';
    /** Degrees from that direction, clockwise. */
    angle: number;
    /** The ends of the part that was used, and the pixels used on each side of it. */
    from: [x: number, y: number];
    to: [x: number, y: number];
    reach: number;
    modulation: number;
  };
}

const FREQUENCIES = Array.from({ length: 101 }, (_, i) => i / 100);
const CANDIDATES = 8;
/** Pixels. With wider gaps between the phases, the profile is undersampled. */
const WIDEST_GAP = 0.5;
const STANDARD = { steps: 5, reach: 20, length: 80, modulation: 0.2 };

export const isStandard = ({ edge: { reach, from, to, modulation } }: EdgeResponse): boolean =>
  reach >= STANDARD.reach &&
  modulation >= STANDARD.modulation &&
  Math.hypot(to[0] - from[0], to[1] - from[1]) >= STANDARD.length;

const degreesOf = (slope: number): number => (Math.atan(slope) * 180) / Math.PI;

function isSlanted({ profile, width }: EdgeSpread): boolean {
  const near = profile.filter(([distance]) => Math.abs(distance) < width + 2);
  return near.slice(1).every(([distance], i) => distance - near[i][0] <= WIDEST_GAP);
}

/** The window is level over the edge itself, so that it does not sharpen it, and falls away over the noise beyond. */
function responseOf({ profile, width, reach }: EdgeSpread): [number, number][] {
  const level = Math.min(reach / 2, 2 * width + 2);
  const end = Math.min(reach, 4 * level);
  const slices = profile.slice(1).map(([to, share], i) => {
    const [from, before] = profile[i];
    const beyond = Math.min(1, Math.max(0, Math.abs(from + to) / 2 - level) / (end - level));
    return { at: (from + to) / 2, span: to - from, rise: ((share - before) * (1 + Math.cos(Math.PI * beyond))) / 2 };
  });
  const magnitudes = FREQUENCIES.map((frequency) => {
    let [real, imaginary] = [0, 0];
    for (const { at, span, rise } of slices) {
      // A difference over a span has the response sinc(frequency × span).
      const turn = Math.PI * frequency * Math.min(span, WIDEST_GAP);
      const corrected = turn ? (rise * turn) / Math.sin(turn) : rise;
      real += corrected * Math.cos(2 * Math.PI * frequency * at);
      imaginary += corrected * Math.sin(2 * Math.PI * frequency * at);
    }
    return Math.hypot(real, imaginary);
  });
  return FREQUENCIES.map((frequency, i) => [frequency, magnitudes[i] / magnitudes[0]]);
}

function halfPoint(sfr: [number, number][]): number | null {
  const below = sfr.findIndex(([, value]) => value <= 0.5);
  if (below < 0) return null;
  const [[f0, v0], [f1, v1]] = [sfr[below - 1], sfr[below]];
  return f0 + ((f1 - f0) * (v0 - 0.5)) / (v0 - v1);
}

interface EdgeOptions {
  name: string;
  black: number;
  /** Where the plane lies in the frame. */
  origin: Pick<Region, 'x' | 'y'>;
  tell(notice: string): void;
}

/** Of several edges it takes the longest and strongest, and prefers the standard's slant of a few degrees. */
export function measureEdge(plane: Plane, { name, black, origin, tell }: EdgeOptions): EdgeResponse {
  const found = [plane, transposed(plane)]
    .flatMap((from) => edgesIn(from).map((edge) => ({ from, edge, angle: Math.abs(degreesOf(edge.line.slope)) })))
    .map((one) => {
      const preference = one.angle < 0.5 ? 0.05 : one.angle > 12 ? 0.5 : 1;
      return { ...one, merit: Math.abs(one.edge.rise) * one.edge.rows.length * preference };
    })
    .sort((a, b) => b.merit - a.merit)
    .slice(0, CANDIDATES)
    .flatMap(({ from, edge }) => {
      const spread = spreadOf(from, edge);
      return spread ? [{ ...spread, isUpright: from === plane }] : [];
    });
  if (found.length === 0)
    throw new InputError(
      `No edge was found in ${name}. It needs a straight border between a plain dark and a plain light area, slanted by about 5°, with 20 pixels or more on each side.`,
    );
  const slanted = found.filter(isSlanted);
  if (slanted.length === 0)
    throw new InputError(
      `The edge in ${name} lies at ${Math.abs(degreesOf(found[0].line.slope)).toFixed(1)}°, in step with the pixel grid, so its rows all sample it alike. Slant it by about 5°.`,
    );

  const [{ line, rows, reach, sides, isUpright }] = slanted;
  const [from, to] = [rows[0], rows[rows.length - 1]].map((y): [number, number] => {
    const x = Math.round(line.intercept + line.slope * y);
    return isUpright ? [origin.x + x, origin.y + y] : [origin.x + y, origin.y + x];
  });
  const modulation = Math.abs(sides[1] - sides[0]) / (sides[0] + sides[1] - 2 * black);
  const shortfalls = [
    Math.abs(line.slope) * rows.length < STANDARD.steps && `crosses fewer than ${STANDARD.steps} pixels`,
    reach < STANDARD.reach && `has only ${reach} plain pixels on a side, where ${STANDARD.reach} are asked for`,
    modulation < STANDARD.modulation && `has a modulation under ${100 * STANDARD.modulation} %`,
  ].filter(Boolean);
  if (shortfalls.length) tell(`The edge ${shortfalls.join(', and ')}, so its response is less certain.`);
  if (slanted.length > 1)
    tell(
      `${name} has several edges. The one from ${from.join(':')} to ${to.join(':')} is used. Choose another with --region.`,
    );
  const sfr = responseOf(slanted[0]);
  const angle = degreesOf(isUpright ? -line.slope : line.slope);
  return {
    sfr,
    sfr50: halfPoint(sfr),
    edge: { direction: isUpright ? 'upright' : 'level', angle, from, to, reach, modulation },
  };
}
