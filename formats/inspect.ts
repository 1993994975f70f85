import { InputError } from '../winbio/errors.ts';
import { inspectInf } from './inf/inspect.ts';
import { isInf } from './inf/syntax.ts';
import type { InspectedImage, Inspection } from './inspection.ts';
import { MAX_PIXELS } from './limits.ts';
import type { ReadOptions } from './read-options.ts';
import { recognise } from './recognise.ts';
import { Report } from './report.ts';

/** Throws an InputError for bytes in no known format. Damage to a known one is given in `error`. */
export function inspect(input: Uint8Array, options: ReadOptions = {}): Inspection {
  if (isInf(input)) return inspectInf(input);
  const { format, bytes, isHexDump, read } = recognise(input, options);
  const report = new Report(bytes);
  const images: InspectedImage[] = [];
  let error: string | undefined;
  try {
    read(report);
    let pixels = 0;
    for (const decode of report.images) {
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
  const { minutiae, fields, note, bir } = report;
  const findings = report.findings.toSorted((a, b) => a.offset - b.offset);
  return { format, isHexDump, bytes, bir, images, minutiae, fields, findings, note, error };
}
