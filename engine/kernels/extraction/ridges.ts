import { rounded, zeroed } from '../arithmetic';
import { directionOf, Flow } from './flow';
import { DIRECTIONS, evenResponse, FILTERS, Filterable, kernelOf, oddResponse } from './gabor';
import { Plane } from './plane';

/** The ridges as a complex wave. Its phase grows along the direction that each pixel was filtered in. */
@unmanaged
export class Ridges {
  even: Plane;
  odd: Plane;
  directions: usize;

  constructor(width: i32, height: i32) {
    this.even = new Plane(width, height);
    this.odd = new Plane(width, height);
    this.directions = zeroed((width * height) >> 2);
  }

  directionAddress(x: i32, y: i32): usize {
    return this.directions + (y >> 1) * (this.even.width >> 1) + (x >> 1);
  }

  direction(x: i32, y: i32): i32 {
    return load<u8>(this.directionAddress(x, y));
  }

  /** The odd part with the sign it would have if filtered in (about) the given direction rather than against it. */
  oddTowards(x: i32, y: i32, direction: i32): f32 {
    const odd = this.odd.at(x, y);
    return select<f32>(-odd, odd, abs(this.direction(x, y) - direction) > DIRECTIONS / 2);
  }
}

export function ridgesOf(source: Filterable, flow: Flow, periods: Plane, active: Plane): Ridges {
  const ridges = new Ridges(active.width << 2, active.height << 2);
  for (let y = 0; y < ridges.even.height; y += 2) {
    for (let x = 0; x < ridges.even.width; x += 2) {
      if (active.at(x >> 2, y >> 2) == 0) continue;
      const direction = directionOf(flow.normalAt(<f32>x + 0.5, <f32>y + 0.5));
      const kernel = kernelOf(FILTERS, direction, rounded(periods.at(x >> 2, y >> 2)));
      store<u8>(ridges.directionAddress(x, y), direction);
      for (let i = 0; i < 4; i++) {
        source.respond(x + (i & 1), y + (i >> 1), kernel);
        ridges.even.set(x + (i & 1), y + (i >> 1), evenResponse);
        ridges.odd.set(x + (i & 1), y + (i >> 1), oddResponse);
      }
    }
  }
  return ridges;
}
