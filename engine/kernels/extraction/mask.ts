import { BODY_SHARE, BODY_WIDTH, ISLAND_SHARE, MASK_QUALITY, RIM_SHARE } from '../tuning';
import { blurred, Plane, product } from './plane';

function above(plane: Plane, level: f32): Plane {
  const result = plane.blank();
  const one = f32x4.splat(1);
  for (let i = 0; i < plane.bytes; i += 16)
    result.setVector(i, v128.and(f32x4.gt(plane.vector(i), f32x4.splat(level)), one));
  return result;
}

/** Replaces the region of ones that holds a cell by its area plus one, and returns that. */
function measureRegion(cells: Plane, start: i32, queue: usize): f32 {
  let area = 1;
  store<i32>(queue, start);
  cells.set(start & 0xffff, start >> 16, 0);
  for (let head = 0; head < area; head++) {
    const cell = load<i32>(queue + (head << 2));
    for (let side = 0; side < 4; side++) {
      const column = (cell & 0xffff) + i32(side === 0) - i32(side === 1);
      const row = (cell >> 16) + i32(side === 2) - i32(side === 3);
      if (<u32>column >= <u32>cells.width || <u32>row >= <u32>cells.height || cells.at(column, row) !== 1) continue;
      cells.set(column, row, 0);
      store<i32>(queue + (area++ << 2), (row << 16) | column);
    }
  }
  for (let i = 0; i < area; i++) {
    const cell = load<i32>(queue + (i << 2));
    cells.set(cell & 0xffff, cell >> 16, <f32>area + 1);
  }
  return <f32>area + 1;
}

function withoutIslands(cells: Plane): Plane {
  const queue = heap.alloc(cells.bytes);
  let largest: f32 = 0;
  for (let row = 0; row < cells.height; row++) {
    for (let column = 0; column < cells.width; column++) {
      if (cells.at(column, row) === 1) largest = max(largest, measureRegion(cells, (row << 16) | column, queue));
    }
  }
  return above(cells, ISLAND_SHARE * largest);
}

/** Clears the quality outside the finger. A strip, such as the sensor's edge, is too thin to have a body. */
export function masked(quality: Plane): Plane {
  const ridged = above(blurred(quality, 1), MASK_QUALITY);
  const body = withoutIslands(above(blurred(ridged, BODY_WIDTH), BODY_SHARE));
  return product(quality, above(blurred(body, BODY_WIDTH), RIM_SHARE));
}
