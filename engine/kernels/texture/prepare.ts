import { clamp, rounded } from '../arithmetic';
import { mixture, Plane } from '../extraction/plane';
import { finenessOf } from './fineness';
import { directionsOf, grainOf, ridgesOf } from './grain';
import { describe, findKeypoints } from './keypoints';
import { Relief } from './relief';
import { BYTE_SCALE, MAX_KEYPOINTS, Texture } from './texture';
import { PATCH_RIDGES } from './tuning';

function byteFor(value: f32): i32 {
  return rounded(clamp(value * BYTE_SCALE, -127, 127));
}

function packPixels(texture: Texture, ridges: Plane, grain: Plane): void {
  for (let y = 0, address = texture.pixels; y < ridges.height; y++) {
    for (let x = 0; x < ridges.width; x++, address += 2) {
      const pair = (byteFor(ridges.at(x, y)) & 255) | (byteFor(grain.at(x, y)) << 8);
      store<u16>(address, pair === 0 ? i32(ridges.at(x, y) !== 0) : pair);
    }
  }
}

/** Fills `texture` with all that matching derives from a stored relief, and returns its length. */
export function prepareTexture(stored: Relief, texture: Texture): i32 {
  const relief = stored.unpacked();
  const along = directionsOf(relief);
  const ridges = ridgesOf(relief, along);
  const grain = grainOf(relief, ridges);
  const keypoints = heap.alloc(MAX_KEYPOINTS << 4);

  texture.width = relief.width;
  texture.height = relief.height;
  texture.count = findKeypoints(ridges, along, keypoints);
  texture.fineness = finenessOf(grain, along);
  packPixels(texture, ridges, grain);
  memory.copy(changetype<usize>(texture.keypoint(0)), keypoints, texture.count << 4);
  const image = mixture(ridges, PATCH_RIDGES, grain, 1);
  for (let i = 0; i < texture.count; i++) describe(image, texture.keypoint(i), texture.descriptors + (i << 4));
  return texture.bytes;
}
