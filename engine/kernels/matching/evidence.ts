import { cosHalfSteps, greater, lesser, sinHalfSteps } from '../arithmetic';
import { MAX_MINUTIAE, MAX_SIDE, Print } from '../print';
import * as a from './alignment';
import { Block, BLOCK, blockAt, blockOf, GRID, isPlaced, NEIGHBOURS, ORDER } from './alignment';

export const EVIDENCE = memory.data(64 * 4, 16);
export const PAIRS = memory.data(MAX_MINUTIAE);
const TAKEN = memory.data(MAX_MINUTIAE * 4);
const COVER = memory.data(GRID * 50 * 2);
const SMOOTH = changetype<Block>(memory.data(48, 16));

export function note(index: i32, value: f32): void {
  store<f32>(EVIDENCE + (index << 2), load<f32>(EVIDENCE + (index << 2)) + value);
}

function smooth(index: i32): void {
  const block = blockAt(index);
  let total: f32 = 0.5;
  let x = block.x * total;
  let y = block.y * total;
  let map = f32x4.mul(v128.load(changetype<usize>(block)), f32x4.splat(total));
  for (let i = 0; i < 8; i++) {
    const dx = <i32>load<i8>(NEIGHBOURS + (i << 1));
    const dy = <i32>load<i8>(NEIGHBOURS + (i << 1), 1);
    const other = blockAt(index + dy * GRID + dx);
    if (!isPlaced(other) || other.trust == 0) continue;
    const w = other.trust + 0.2;
    x += w * (other.x - BLOCK * (other.xx * <f32>dx + other.xy * <f32>dy));
    y += w * (other.y - BLOCK * (other.yx * <f32>dx + other.yy * <f32>dy));
    map = f32x4.add(map, f32x4.mul(v128.load(changetype<usize>(other)), f32x4.splat(w)));
    total += w;
  }
  v128.store(changetype<usize>(SMOOTH), f32x4.div(map, f32x4.splat(total)));
  SMOOTH.x = x / total;
  SMOOTH.y = y / total;
}

export function weigh(probe: Print, enrolled: Print): void {
  memory.fill(COVER, 0, GRID * 50 * 2);
  memory.fill(TAKEN, 0, MAX_MINUTIAE * 4);
  let nc: f32 = 0,
    ns: f32 = 0,
    rc: f32 = 0,
    rs: f32 = 0,
    tw: f32 = 1e-6;
  for (let n = 0; n < a.placedCount; n++) {
    const index = <i32>load<u16>(ORDER + (n << 1));
    smooth(index);
    a.measure(probe, enrolled, index, SMOOTH);
    if (a.overlap == 0) continue;
    const w = a.weight;
    const fit = a.phaseCos / w;
    note(0, <f32>a.overlap * 0.25);
    note(1, w);
    note(2, a.phaseCos);
    note(3, a.turnSquares);
    note(4, w * w);
    note(5, w * a.phaseCos);
    note(6, w * a.turnSquares);
    if (fit > 0.85 && a.turnSquares < 0.015 * w) note(7, w);
    if (fit < 0.3) note(8, w);
    note(9, (w * abs(a.frequency - a.enrolledFrequency)) / (a.frequency + a.enrolledFrequency + 1e-6));
    const s = SMOOTH;
    const scale: f32 = 0.5 * sqrt((s.xx + s.yy) * (s.xx + s.yy) + (s.yx - s.xy) * (s.yx - s.xy));
    note(10, w * sqrt((s.xx - s.yy) * (s.xx - s.yy) + (s.xy + s.yx) * (s.xy + s.yx) + 4 * (scale - 1) * (scale - 1)));
    rc += (w * (s.xx + s.yy) * 0.5) / scale;
    rs += (w * (s.yx - s.xy) * 0.5) / scale;
    const good = greater(fit, 0) / w;
    nc += good * (a.normalX * a.normalX - a.normalY * a.normalY);
    ns += good * 2 * a.normalX * a.normalY;
    tw += w;
    note(11, good * w * w);
    note(12, sqrt(w) * fit);
    note(13, sqrt(w));
    if (s.x >= 0 && s.y >= 0 && s.x < 384 && s.y < 384)
      store<u8>(COVER + blockOf(s.x, s.y), <u8>(a.probeQuality * 255));
  }
  note(14, sqrt(nc * nc + ns * ns));
  note(15, sqrt(greater(0, 1 - sqrt(rc * rc + rs * rs) / tw)));
  for (let i = 0; i < <i32>probe.count; i++) {
    const index = blockOf(probe.x(i), probe.y(i));
    if (!isPlaced(blockAt(index)) || blockAt(index).trust == 0) continue;
    smooth(index);
    const cost = a.findPartner(probe, enrolled, i, index, SMOOTH);
    const quality = <f32>probe.minutia(i).quality / 255;
    if (cost < 1 && load<f32>(TAKEN + (a.partner << 2)) == 0) {
      store<f32>(TAKEN + (a.partner << 2), 1);
      store<u8>(PAIRS + i, a.partner + 1);
      const both = (quality * <f32>enrolled.minutia(a.partner).quality) / 255;
      note(16, 1);
      note(17, sqrt(both));
      note(18, sqrt(both) * (1 - cost) * (1 - cost));
      note(19, Mathf.exp(-8 * cost));
      note(20, both);
      if (probe.minutia(i).isEnding == enrolled.minutia(a.partner).isEnding) note(21, sqrt(both));
      note(26, <f32>similarity(probe.descriptors + i * 96, enrolled.descriptors + a.partner * 96) / 4096);
    } else {
      const q = quality * a.mappedQuality;
      note(22, q);
      note(23, q * q);
    }
  }
  for (let k = 0; k < <i32>enrolled.count; k++) {
    if (load<f32>(TAKEN + (k << 2)) != 0) continue;
    const q = (<f32>enrolled.minutia(k).quality * <f32>load<u8>(COVER + blockOf(enrolled.x(k), enrolled.y(k)))) / 65025;
    note(22, q);
    note(23, q * q);
  }
}
import { similarity } from './descriptors';
