import { InputError } from '../winbio/errors.ts';
import { contentsOf } from './contents.ts';
import { inspectInf } from './inf/inspect.ts';
import { isInf } from './inf/syntax.ts';
import type { InspectedImage, Inspection } from './inspection.ts';
import { MAX_PIXELS } from './limits.ts';
import type { ReadOptions } from './read-options.ts';

/** Throws an InputError for bytes in no known format. Damage to a known one is given in `error`. */
export function inspect(input: Uint8Array, options: ReadOptions = {}): Inspection {
  if (isInf(input)) return inspectInf(input);
  const { format, spelling, report, read } = contentsOf(input, options);
  const images: InspectedImage[] = [];
  let error: string | undefined;
  try {
    let pixels = 0;
    for (const decode of read()) {
      if (pixels > MAX_PIXELS)
        throw new InputError(`its images are over the limit of ${MAX_PIXELS / 1e6} million pixels`);
      const { levels: _levels, ...image } = decode();
      pixels += image.pixels.length;
      images.push(image);
    }
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    error = thrown.message;
  }
  const isHexDump = spelling !== undefined && spelling !== 'Base64';
  const { bytes, minutiae, fields, note, bir } = report;
  const findings = report.findings.toSorted((a, b) => a.offset - b.offset);
  return { format, isHexDump, spelling, bytes, bir, images, minutiae, fields, findings, note, error };
}
