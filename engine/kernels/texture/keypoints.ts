import { PI } from '../arithmetic';
import { Flow } from '../extraction/flow';
import { Plane } from '../extraction/plane';
import { add, all, mul, sub } from '../lanes';
import { sampled } from './grain';
import { Keypoint, MAX_KEYPOINTS } from './texture';
import { KEYPOINT_MARGIN, LEAST_DEPTH, PATCH_STRIDE } from './tuning';

/** Writes a keypoint for every second pixel along the middle of each ridge, and returns their number. */
export function findKeypoints(ridges: Plane, along: Flow, keypoints: usize): i32 {
  let count = 0;
  for (let y = KEYPOINT_MARGIN; y < ridges.height - KEYPOINT_MARGIN; y++) {
    for (let x = KEYPOINT_MARGIN; x < ridges.width - KEYPOINT_MARGIN && count < MAX_KEYPOINTS; x++) {
      const depth = ridges.at(x, y);
      if (depth > -LEAST_DEPTH) continue;
      const down = i32(along.cos.at(x, y) > abs(along.sin.at(x, y)));
      if ((down ? x : y) & 1) continue;
      const before = ridges.at(x - 1 + down, y - down);
      const after = ridges.at(x + 1 - down, y + down);
      if (before <= depth || after < depth || before === 0 || after === 0) continue;
      const offset: f32 = (0.5 * (before - after)) / (before + after - 2 * depth);
      const keypoint = changetype<Keypoint>(keypoints + (count++ << 4));
      keypoint.x = <f32>x + (down ? 0 : offset);
      keypoint.y = <f32>y + (down ? offset : 0);
      keypoint.cos = along.cos.at(x, y);
      keypoint.sin = along.sin.at(x, y);
    }
  }
  return count;
}

const SIDE = 16;
/** The frequencies that are kept, along the ridge and across it. */
const ALONG = 10;
const ACROSS = 12;
/** In each half of a descriptor. */
export const BITS = (ALONG * ACROSS) / 2;

/** The cosine transform's waves: a row for each sample, with its value in each frequency. */
const WAVES = memory.data(SIDE * SIDE * 4, 16);
for (let i = 0; i < SIDE * SIDE; i++)
  store<f32>(WAVES + (i << 2), Mathf.cos((PI * (<f32>(i / SIDE) + 0.5) * <f32>(i % SIDE)) / <f32>SIDE));

const PATCH = memory.data(SIDE * SIDE * 4, 16);
const SPECTRA = memory.data(SIDE * SIDE * 4, 16);

/** The signs of the cosine transform of the patch around a keypoint, in the ridge's own frame. */
export function describe(image: Plane, keypoint: Keypoint, descriptor: usize): void {
  const cos = all(keypoint.cos * PATCH_STRIDE);
  const sin = all(keypoint.sin * PATCH_STRIDE);
  for (let i = 0; i < SIDE * SIDE; i += 4) {
    const along = all(<f32>(i >> 4) - 7.5);
    const across = add(all(<f32>(i & 15) - 7.5), f32x4(0, 1, 2, 3));
    const x = add(all(keypoint.x), sub(mul(along, cos), mul(across, sin)));
    const y = add(all(keypoint.y), add(mul(along, sin), mul(across, cos)));
    v128.store(PATCH + (i << 2), sampled(image, x, y));
  }
  for (let row = 0; row < SIDE; row++) combine(PATCH + (row << 6), 4, WAVES, SPECTRA + (row << 6));
  let staying: u64 = 0;
  let flipping: u64 = 0;
  for (let frequency = 0; frequency < ALONG; frequency++) {
    combine(WAVES + (frequency << 2), SIDE << 2, SPECTRA, PATCH);
    for (let i = 0; i < ACROSS << 2; i += 16) {
      const signs = i32x4.bitmask(v128.load(PATCH + i));
      const even = (signs & 1) | ((signs >> 1) & 2);
      const odd = ((signs >> 1) & 1) | ((signs >> 2) & 2);
      staying = (staying << 2) | <u64>(frequency & 1 ? odd : even);
      flipping = (flipping << 2) | <u64>(frequency & 1 ? even : odd);
    }
  }
  store<u64>(descriptor, staying);
  store<u64>(descriptor, flipping, 8);
}

/** The weighted sum of 16 rows, in their first 12 columns. */
function combine(weights: usize, stride: i32, rows: usize, target: usize): void {
  let first = all(0);
  let second = all(0);
  let third = all(0);
  for (let i = 0; i < SIDE; i++, weights += stride, rows += SIDE << 2) {
    const weight = v128.load32_splat(weights);
    first = add(first, mul(weight, v128.load(rows)));
    second = add(second, mul(weight, v128.load(rows, 16)));
    third = add(third, mul(weight, v128.load(rows, 32)));
  }
  v128.store(target, first);
  v128.store(target, second, 16);
  v128.store(target, third, 32);
}
