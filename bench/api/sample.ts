import { extract, type Minutia, type Stages, stagesOf } from '../../engine/index.ts';
import { readImage } from '../../formats/image.ts';
import type { GreyImage } from '../../winbio/bir.ts';
import { InputError } from '../../winbio/errors.ts';
import { rejectDetailAdvice, rejectDetailName } from '../../winbio/reject-detail.ts';

/** An image with what the reference engine sees in it, whichever engine the unit has. */
export interface Sample {
  image: GreyImage;
  quality: number;
  minutiae: Minutia[];
  stages: Stages;
  /** Why the reference engine would reject it. */
  doubt?: { rejectDetail: string; advice: string };
}

export function sampleOf(image: GreyImage): Sample {
  const { quality, minutiae, rejectDetail } = extract(image);
  const doubt = rejectDetail
    ? { rejectDetail: rejectDetailName(rejectDetail), advice: rejectDetailAdvice(rejectDetail) }
    : undefined;
  return { image, quality: Math.round(quality), minutiae, stages: stagesOf(image), doubt };
}

/** Nothing for a BIR without a readable image, such as one with only a vendor's block. */
export function sampleIn(bir: Uint8Array | undefined): Sample | undefined {
  try {
    return bir && sampleOf(readImage(bir));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
