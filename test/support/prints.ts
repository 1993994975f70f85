import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeImage } from '../../formats/image.ts';
import { growFinger } from '../../native-bridge/virtual/finger.ts';
import { touch } from '../../native-bridge/virtual/touch.ts';
import { encodeImageBir } from '../../winbio/bir.ts';
import { Purpose } from '../../winbio/constants.ts';

const fingers = [];

/** One impression of a synthetic finger. */
export function print(finger, impression, pose = {}) {
  fingers[finger] ??= growFinger(finger);
  return touch(fingers[finger], { seed: 100 * finger + impression, ...pose });
}

export const birOf = (image) => encodeImageBir(image, { purpose: Purpose.IDENTIFY });

/** Writes it as FINGER_IMPRESSION.png, and gives the path. */
export function printFile(folder, finger, impression, pose = {}) {
  const path = join(folder, `${finger}_${impression}.png`);
  writeFileSync(path, writeImage(print(finger, impression, pose), 'png'));
  return path;
}
