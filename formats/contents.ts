import type { Decoded } from './decoded.ts';
import { FLAGS, type LayoutOption, type ReadOptions } from './read-options.ts';
import { type Recognised, recognise } from './recognise.ts';
import { Report } from './report.ts';

export interface Contents extends Pick<Recognised, 'format' | 'spelling'> {
  report: Report;
  /** Fills in the report, and gives its images, not yet decoded. Throws an InputError where the file is damaged. */
  read(): (() => Decoded)[];
}

/** A file in any format. An image says which of the user's options it had no use for. */
export function contentsOf(input: Uint8Array, options: ReadOptions): Contents {
  const { format, spelling, bytes, takes = [], read } = recognise(input, options);
  const report = new Report(bytes, options);
  const withUnused = (image: Decoded): Decoded => {
    const isUsed = (option: LayoutOption): boolean =>
      takes.includes(option) ||
      (option === 'depth' && (image.levels?.depth ?? 8) === options.depth) ||
      (option === 'raw' && image.width === options.raw?.width && image.height === options.raw.height);
    const unused = (Object.keys(FLAGS) as LayoutOption[]).filter((key) => options[key] !== undefined && !isUsed(key));
    if (unused.length === 0) return image;
    const flags = unused.map((option) => FLAGS[option]).join(' and ');
    const clause = `it is read as ${format}, which has no use for ${flags}`;
    return { ...image, assumed: [...(image.assumed ?? []), clause] };
  };
  return {
    format,
    spelling,
    report,
    read() {
      read(report);
      return report.images.map((decode) => () => withUnused(decode()));
    },
  };
}
