import { buildTemplate, encodeFeatureSet, extract } from '../../engine/index.ts';
import { readImage, writeImage } from '../../formats/image.ts';
import type { MinutiaeView } from '../../formats/inspection.ts';
import type { OutputFormat } from '../../formats/output-formats.ts';
import { ANSI_378, encodeMinutiae, ISO_19794_2 } from '../../formats/records/minutiae.ts';
import { DEFAULT_DPI, encodeVendorBir, type GreyImage } from '../../winbio/bir.ts';
import { DataFlag, Purpose } from '../../winbio/constants.ts';
import { InputError } from '../../winbio/errors.ts';
import { FINGER_NAMES } from '../../winbio/sub-factor.ts';

/** Whichever of these there are. An image that is not given is taken from the BIR. */
export interface Sample {
  bir?: Uint8Array;
  image?: GreyImage;
  minutiae?: MinutiaeView;
  subFactor?: number;
}

/** A BIR stays byte for byte as it is. Minutiae, feature sets and templates come from the reference engine. */
export function encodeAs(format: OutputFormat, sample: Sample): Uint8Array {
  if (format === 'bir' && sample.bir) return sample.bir;
  // The standards have no place for the positions that Windows adds.
  const position = sample.subFactor && sample.subFactor <= FINGER_NAMES.length ? sample.subFactor : 0;
  switch (format) {
    case 'ansi378':
    case 'iso19794-2':
      return encodeMinutiae(
        format === 'ansi378' ? ANSI_378 : ISO_19794_2,
        sample.minutiae ?? minutiaeOf(imageOf(sample), position),
      );
    case 'bir-intermediate':
    case 'bir-processed': {
      const featureSet = extract(imageOf(sample));
      const facts = { subFactor: position, quality: Math.round(featureSet.quality) };
      return format === 'bir-processed'
        ? encodeVendorBir(buildTemplate([featureSet]), DataFlag.PROCESSED, { ...facts, purpose: Purpose.ENROLL })
        : encodeVendorBir(encodeFeatureSet(featureSet), DataFlag.INTERMEDIATE, { ...facts, purpose: Purpose.VERIFY });
    }
    default:
      return writeImage(imageOf(sample), format, position);
  }
}

function imageOf({ bir, image }: Sample): GreyImage {
  const found = image ?? (bir && readImage(bir));
  if (!found) throw new InputError('it holds no image');
  return { ...found, dpi: found.dpi ?? DEFAULT_DPI };
}

function minutiaeOf(image: GreyImage, position: number): MinutiaeView {
  const { width, height, dpi } = image;
  const featureSet = extract(image);
  const minutiae = featureSet.minutiae
    .filter(({ x, y }) => x >= 0 && y >= 0 && x < width && y < height)
    // A quality of 0 would mean that none is given.
    .map(({ x, y, angle, kind, quality }) => ({
      x,
      y,
      angle: (angle * 180) / Math.PI,
      type: kind,
      quality: Math.max(1, quality),
    }));
  return { width, height, dpi, position, quality: Math.round(featureSet.quality), minutiae };
}
