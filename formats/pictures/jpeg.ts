import type { GreyImage } from '../../winbio/bir.ts';
import { InputError } from '../../winbio/errors.ts';
import { be16 } from '../big-endian.ts';
import { checkImageSize, partOf } from '../limits.ts';
import { CM_PER_INCH, plausibleDpi } from '../resolution.ts';
import { hasMagic } from '../text.ts';
import { jpegJs } from './codecs.ts';
import { toGrey } from './samples.ts';
import { dpiOf, readTags, type Tags, upright } from './tiff-tags.ts';

const Marker = { BASELINE: 0xc0, PROGRESSIVE: 0xc2, END: 0xd9, SCAN: 0xda, JFIF: 0xe0, EXIF: 0xe1 };
const MAX_MEMORY_MB = 1024;

export function decodeJpeg(bytes: Uint8Array): GreyImage {
  let frame: Uint8Array | undefined;
  let dpi: number | undefined;
  let exif: Tags = {};
  let at = 2;
  while (partOf(bytes, at, 4, 'the next segment')[1] !== Marker.SCAN) {
    const marker = bytes[at + 1];
    if (bytes[at] !== 0xff || marker === 0xff) {
      at++;
      continue;
    }
    const body = partOf(bytes, at + 2, be16.decode(bytes.subarray(at + 2)), 'the next segment').subarray(2);
    if (marker >= Marker.BASELINE && marker <= Marker.PROGRESSIVE) frame = body;
    if (marker === Marker.JFIF && hasMagic(body, 'JFIF\0'))
      dpi = be16.decode(body.subarray(8)) * [0, 1, CM_PER_INCH][body[7]];
    if (marker === Marker.EXIF && hasMagic(body, 'Exif\0\0')) exif = readExif(body.subarray(6));
    at += 4 + body.length;
  }
  if (frame?.[0] !== 8) throw new InputError('only baseline and progressive JPEG of 8 bits is supported');
  checkImageSize(be16.decode(frame.subarray(3)), be16.decode(frame.subarray(1)));
  if (!bytes.subarray(at).some((byte, i, scans) => byte === Marker.END && scans[i - 1] === 0xff))
    throw new InputError('it is cut off in the compressed pixels');
  const { width, height, data } = jpegJs().decode(bytes, {
    useTArray: true,
    formatAsRGBA: false,
    tolerantDecoding: false,
    maxMemoryUsageInMB: MAX_MEMORY_MB,
  });
  const pixels = toGrey({ samples: data, channels: 3, max: 255 });
  return upright({ width, height, pixels, dpi: plausibleDpi(dpiOf(exif)) ?? dpi }, exif);
}

/** Editors often leave it damaged, and the image does not depend on it. */
function readExif(bytes: Uint8Array): Tags {
  try {
    return readTags(bytes);
  } catch {
    return {};
  }
}
