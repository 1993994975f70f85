/** As in ../../texture/tuning.ts, which keeps larger touches away. */
export const MAX_PIXELS = 40000;
export const MAX_KEYPOINTS = 3000;
/** Ridges and grain are kept in signed bytes, this many to a deviation. */
export const BYTE_SCALE: f32 = 40;

/** A point in the middle of a ridge. */
@unmanaged
export class Keypoint {
  x: f32;
  y: f32;
  /** The direction along the ridge, either way. */
  cos: f32;
  sin: f32;
}

/** A small touch, ready to be matched: this header, its pixels, and its keypoints' descriptors and places. */
@unmanaged
export class Texture {
  width: i32;
  height: i32;
  count: i32;
  /** See fineness.ts. */
  fineness: f32;

  /** Two bytes each: the ridges and the grain. Both are 0 only outside the finger. */
  get pixels(): usize {
    return changetype<usize>(this) + 16;
  }

  /** 16 bytes each: the bits that stay when the patch is turned half round, and then those that flip. */
  get descriptors(): usize {
    return this.pixels + ((this.width * this.height) << 1);
  }

  keypoint(index: i32): Keypoint {
    return changetype<Keypoint>(this.descriptors + ((this.count + index) << 4));
  }

  get bytes(): i32 {
    return <i32>(changetype<usize>(this.keypoint(this.count)) - changetype<usize>(this));
  }
}

export const MAX_TEXTURE_BYTES = 32 + 2 * MAX_PIXELS + 32 * MAX_KEYPOINTS;

/** Takes a point of the probe to the enrolled touch. */
@unmanaged
export class Pose {
  xx: f32;
  xy: f32;
  yx: f32;
  yy: f32;
  /** Where the pose is surest, in the probe and in the enrolled touch. */
  fromX: f32;
  fromY: f32;
  toX: f32;
  toY: f32;
}

export const pose = changetype<Pose>(memory.data(offsetof<Pose>(), 16));
