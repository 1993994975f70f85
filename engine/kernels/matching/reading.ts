import { PI } from '../arithmetic';
import { add, all, byteOf, cosTurns, cross, dot, mul, signOf, sinTurns, sub, sums, within, wrapped } from '../lanes';
import { cellsOf, Print, phasesAt, qualitiesOf } from '../print';
import { block, columnOf, rowOf } from './field';

/** A single cell may be anything, so what it can claim is bounded. */
const MAX_TURN: f32 = 0.3;
const MAX_STRETCH: f32 = 0.25;

/** How two prints' ridges differ in a block. Each figure is a sum over its cells, weighted by the quality of both. */
@unmanaged
export class Reading {
  /** 1 for four perfect cells. */
  weight: f32;
  /** The cosine of the phase difference. */
  inPhase: f32;
  /** In radians. */
  turn: f32;
  squaredTurn: f32;
  /** The move that would bring the ridges into phase. */
  shiftX: f32;
  shiftY: f32;
  /** The other print's flow, as a vector at twice the angle. */
  flowX: f32;
  flowY: f32;

  /** The change of the map that would give the ridges the same period. */
  get stretch(): v128 {
    return v128.load(changetype<usize>(this), 32);
  }
}

export const reading = changetype<Reading>(memory.data(48, 16));

/** Fills `reading` for a block of one print, laid on the other as `block` says. */
export function read(print: Print, other: Print, index: i32): void {
  const columns = i32x4.add(i32x4.splat(columnOf(index)), i32x4(0, 1, 0, 1));
  const own = print.cellsAt(columns, i32x4.add(i32x4.splat(rowOf(index)), i32x4(0, 0, 1, 1)));
  const dx = f32x4(-2, 2, -2, 2);
  const dy = f32x4(-2, -2, 2, 2);
  const x = add(all(block.x), dot(all(block.xx), all(block.xy), dx, dy));
  const y = add(all(block.y), dot(all(block.yx), all(block.yy), dx, dy));
  const cells = other.cellsAt(cellsOf(x), cellsOf(y));
  const weights = mul(mul(qualitiesOf(own), qualitiesOf(cells)), all(0.25 / (255 * 255)));

  const ownX = byteOf(own, 1);
  const ownY = byteOf(own, 2);
  const waveX = byteOf(cells, 1);
  const waveY = byteOf(cells, 2);
  // The other's wave as it would lie in this print.
  const mappedX = dot(all(block.xx), all(block.yx), waveX, waveY);
  const mappedY = dot(all(block.xy), all(block.yy), waveX, waveY);
  const sign = signOf(dot(ownX, ownY, mappedX, mappedY));
  const gap = wrapped(mul(sub(v128.xor(byteOf(own, 0), sign), phasesAt(cells, x, y)), all(1.0 / 256)));

  const ownPower = dot(ownX, ownY, ownX, ownY);
  const mappedPower = dot(mappedX, mappedY, mappedX, mappedY);
  const unit = f32x4.div(all(1), add(add(ownPower, mappedPower), all(1)));
  const turn = within(mul(v128.xor(cross(ownX, ownY, mappedX, mappedY), sign), add(unit, unit)), MAX_TURN);
  const stretch = within(mul(sub(ownPower, mappedPower), unit), MAX_STRETCH);

  // One step of phase, as a move across the other's ridges.
  const share = f32x4.div(weights, add(dot(waveX, waveY, waveX, waveY), all(1)));
  const acrossX = mul(share, waveX);
  const acrossY = mul(share, waveY);
  const steps = mul(sinTurns(gap), all(128 / PI));
  const stretchX = mul(stretch, acrossX);
  const stretchY = mul(stretch, acrossY);
  const flowX = cross(acrossX, acrossY, waveY, waveX);
  const flowY = dot(acrossX, acrossY, waveY, waveX);

  const result = changetype<usize>(reading);
  const turns = mul(weights, turn);
  v128.store(result, sums(weights, mul(weights, cosTurns(gap)), turns, mul(turns, turn)));
  v128.store(result, sums(mul(steps, acrossX), mul(steps, acrossY), flowX, flowY), 16);
  v128.store(
    result,
    sums(mul(stretchX, mappedX), mul(stretchY, mappedX), mul(stretchX, mappedY), mul(stretchY, mappedY)),
    32,
  );
}
