// The probe is indexed once: for every byte that a descriptor can hold, a row of the points that it earns against each
// of the probe's descriptors. Comparing an enrolled descriptor with all of those is then a sum of rows.
import { cosSteps, greater, lengthOf, lesser, rounded, sinSteps, squared } from '../arithmetic';
import { descriptorAt, MAX_DESCRIBED, Minutia, Print } from '../print';
import * as tuning from '../tuning';
import { GROUP, GROUPS, LEVELS, OPPOSED, RINGS, SQUARE, SQUARES, squareX, squareY } from './descriptors';

export const ROW = MAX_DESCRIBED;
export const GROUP_BYTES = 256 * ROW;
export const INDEX = memory.data(GROUPS * GROUP_BYTES, 64);
const NEIGHBOURS = INDEX + 2 * RINGS * GROUP_BYTES;
const POINTS = memory.data(MAX_DESCRIBED * ROW * 2, 16);
let compared = 0;
/** How many of the probe's descriptors are indexed. */
let indexed = 0;
/** What a true pair has, about. It stands in for the pairs that were not compared. */
const USUAL_SIMILARITY: f32 = 0.4;

const LEVEL_POINTS = memory.data(LEVELS * 16, 16);
const OWN_LEVELS = memory.data(ROW, 16);

function pointsFor(isFlow: bool, gap: i32): i32 {
  if (!isFlow) return rounded(tuning.SAMPLE_POINTS * cosSteps((gap * 256) / LEVELS));
  const points = tuning.SAMPLE_POINTS - tuning.FLOW_PENALTY * <f32>min(gap, LEVELS - gap);
  return rounded(greater(points, -tuning.SAMPLE_POINTS));
}

/** Fills the rows of the three rings of flows, or of phases. An unknown sample earns nothing. */
function indexRings(probe: Print, isFlow: bool): void {
  for (let level = 0; level < LEVELS; level++) {
    for (let own = 0; own < LEVELS; own++)
      store<i8>(LEVEL_POINTS + level * 16 + own, pointsFor(isFlow, abs(level - own)));
  }
  for (let sample = isFlow ? 0 : RINGS * GROUP, end = sample + RINGS * GROUP; sample < end; sample++) {
    for (let lane = 0; lane < ROW; lane++) {
      store<u8>(
        OWN_LEVELS + lane,
        lane < probe.described ? <i32>load<u8>(probe.descriptor(lane).codes + sample) & 15 : LEVELS,
      );
    }
    for (let level = 0; level < LEVELS; level++) {
      const points = v128.load(LEVEL_POINTS + level * 16);
      for (let lane = 0; lane < ROW; lane += 16) {
        v128.store(INDEX + (sample * 16 + level) * ROW + lane, i8x16.swizzle(points, v128.load(OWN_LEVELS + lane)));
      }
    }
  }
}

/** Spreads points over the squares around a place in one of the two grids. */
function spread(grid: usize, x: f32, y: f32, reach: f32, points: f32): void {
  const falloff = points / squared(reach);
  for (let row = max(0, rounded(y - reach + 0.5)); row <= min(SQUARES - 1, rounded(y + reach - 0.5)); row++) {
    for (
      let column = max(0, rounded(x - reach + 0.5));
      column <= min(SQUARES - 1, rounded(x + reach - 0.5));
      column++
    ) {
      const entry = grid + (row * SQUARES + column) * ROW;
      const here = rounded(points - falloff * (squared(<f32>column - x) + squared(<f32>row - y)));
      store<i8>(entry, max<i32>(load<i8>(entry), here));
    }
  }
}

/** Marks where the enrolled print may have this neighbour. One that lies crosswise may be in either grid. */
function indexNeighbour(minutia: Minutia, neighbour: Minutia, lane: i32): void {
  const distance = lengthOf(neighbour.x - minutia.x, neighbour.y - minutia.y);
  const slack = tuning.NEIGHBOUR_SLACK + tuning.NEIGHBOUR_STRETCH * distance;
  if (distance > tuning.NEIGHBOUR_RADIUS + slack) return;
  const facing = cosSteps(neighbour.angle - minutia.angle);
  for (let side = 0; side <= OPPOSED; side += OPPOSED) {
    const points = tuning.NEIGHBOUR_POINTS * sqrt(neighbour.weight) * lesser(1, 1 + 3 * (side ? -facing : facing));
    if (points <= 0) continue;
    spread(
      NEIGHBOURS + side * ROW + lane,
      squareX(minutia, neighbour),
      squareY(minutia, neighbour),
      slack / SQUARE,
      points,
    );
  }
}

/** An enrolled neighbour costs points wherever the probe is clear enough to have shown it. */
function indexPenalties(probe: Print, minutia: Minutia, lane: i32): void {
  const cos = cosSteps(minutia.angle) * SQUARE;
  const sin = sinSteps(minutia.angle) * SQUARE;
  for (let square = 0; square < SQUARES * SQUARES; square++) {
    const ahead = <f32>((square % SQUARES) - (SQUARES >> 1));
    const aside = <f32>(square / SQUARES - (SQUARES >> 1));
    const quality = probe.qualityAt(minutia.x + cos * ahead - sin * aside, minutia.y + sin * ahead + cos * aside);
    for (let side = 0; side <= OPPOSED; side += OPPOSED) {
      const entry = NEIGHBOURS + (side + square) * ROW + lane;
      store<i8>(entry, load<i8>(entry) - rounded(tuning.NEIGHBOUR_PENALTY * sqrt(quality)));
    }
  }
}

export function indexProbe(probe: Print): void {
  indexed = probe.described;
  indexRings(probe, true);
  indexRings(probe, false);
  memory.fill(NEIGHBOURS, 0, GROUP_BYTES);
  for (let lane = 0; lane < probe.described; lane++) {
    const descriptor = probe.descriptor(lane);
    for (let k = 0; k < <i32>probe.count; k++) if (k !== lane) indexNeighbour(descriptor, probe.minutia(k), lane);
    indexPenalties(probe, descriptor, lane);
  }
}

function addWidened(sums: usize, bytes: v128): void {
  v128.store(sums, i16x8.add(v128.load(sums), i16x8.extend_low_i8x16_s(bytes)));
  v128.store(sums, i16x8.add(v128.load(sums, 16), i16x8.extend_high_i8x16_s(bytes)), 16);
}

/** The 16-bit points of an enrolled descriptor against each of the probe's. */
export function pointsOf(partner: i32): usize {
  return POINTS + partner * ROW * 2;
}

/** Sums the rows that a group of codes names. */
function addGroup(points: usize, rows: usize, codes: usize): void {
  let a = i8x16.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (const end = codes + GROUP; codes < end; codes += 2) {
    const first = rows + <i32>load<u8>(codes) * ROW;
    const second = rows + <i32>load<u8>(codes, 1) * ROW;
    a = i8x16.add_sat_s(a, i8x16.add(v128.load(first), v128.load(second)));
    b = i8x16.add_sat_s(b, i8x16.add(v128.load(first, 16), v128.load(second, 16)));
    if (indexed <= 32) continue;
    c = i8x16.add_sat_s(c, i8x16.add(v128.load(first, 32), v128.load(second, 32)));
    if (indexed > 48) d = i8x16.add_sat_s(d, i8x16.add(v128.load(first, 48), v128.load(second, 48)));
  }
  addWidened(points, a);
  addWidened(points + 32, b);
  addWidened(points + 64, c);
  addWidened(points + 96, d);
}

/** Group by group, as one group's rows fit in the processor's nearest cache. */
export function compareDescriptors(descriptors: usize, count: i32): void {
  compared = count;
  memory.fill(POINTS, 0, count * ROW * 2);
  for (let group = 0; group < GROUPS; group++) {
    for (let k = 0; k < count; k++) {
      addGroup(pointsOf(k), INDEX + group * GROUP_BYTES, descriptorAt(descriptors, k).codes + group * GROUP);
    }
  }
}

/** Of a probe's minutia and an enrolled one, as `compareDescriptors` last found it. */
export function similarity(minutia: i32, partner: i32): f32 {
  if (minutia >= MAX_DESCRIBED || partner >= compared) return USUAL_SIMILARITY;
  return <f32>load<i16>(POINTS + ((partner * ROW + minutia) << 1)) * (1 / tuning.FULL_POINTS);
}
