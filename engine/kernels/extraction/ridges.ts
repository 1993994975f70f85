import { rounded, zeroed } from '../arithmetic';
import { FINE_QUALITY } from '../tuning';
import { directionOf, Flow } from './flow';
import { BROAD, DIRECTIONS, evenResponse, FINE, Filterable, kernelOf, oddResponse } from './gabor';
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

/** Filters each pixel along the flow, at the period there. `quality` is what an earlier pass found. */
export function ridgesOf(source: Filterable, flow: Flow, periods: Plane, contrast: Plane, quality: Plane): Ridges {
  const ridges = new Ridges(contrast.width << 2, contrast.height << 2);
  for (let y = 0; y < ridges.even.height; y += 2) {
    for (let x = 0; x < ridges.even.width; x += 2) {
      if (contrast.at(x >> 2, y >> 2) === 0) continue;
      const direction = directionOf(flow.normalAt(<f32>x + 0.5, <f32>y + 0.5));
      const bank = quality.at(x >> 2, y >> 2) > FINE_QUALITY ? FINE : BROAD;
      const kernel = kernelOf(bank, direction, rounded(periods.at(x >> 2, y >> 2)));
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
