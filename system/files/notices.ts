// What the user is told about an image that was read: each guess, and where its resolution came from.
import type { Decoded } from '../../formats/decoded.ts';
import type { ReadOptions } from '../../formats/read-options.ts';
import { MAX_DPI } from '../../formats/resolution.ts';
import { ridgesAgainstDpi } from '../../formats/ridge-period.ts';
import { DEFAULT_DPI, type GreyImage } from '../../winbio/bir.ts';
import { InputError } from '../../winbio/errors.ts';

const MIN_GIVEN_DPI = 100;

export interface ImageFileOptions extends ReadOptions {
  /** For a file that gives no plausible resolution. */
  dpi?: number;
  /** In place of the file's resolution. */
  forceDpi?: number;
}

export interface ImageFile {
  /** `dpi` is always set. */
  image: GreyImage;
  /** Where the resolution came from. */
  dpiFrom: 'file' | 'user' | 'default';
  /** Sentences that start with the file's name. */
  notices: string[];
}

/** The image at the file's resolution, or else the user's, or else the usual one. */
export function withNotices(found: Decoded, name: string, options: ImageFileOptions): ImageFile {
  const { width, height, pixels, assumed = [] } = found;
  const given = options.forceDpi ?? options.dpi;
  if (given !== undefined && !(given >= MIN_GIVEN_DPI && given <= MAX_DPI))
    throw new InputError(`A resolution must be from ${MIN_GIVEN_DPI} to ${MAX_DPI} dpi, not ${given}.`);
  const dpiFrom = found.dpi && !options.forceDpi ? 'file' : given ? 'user' : 'default';
  const dpi = options.forceDpi ?? found.dpi ?? given ?? DEFAULT_DPI;
  const image = { width, height, pixels, dpi };
  const ridges = ridgesAgainstDpi(image);
  const claim = { file: 'is tagged', user: 'is read at', default: 'is read at' }[dpiFrom];
  const flag = found.dpi || options.forceDpi ? '--force-dpi' : '--dpi';
  const notices = [
    ...assumed.map((clause) => `${name}: ${clause}.`),
    dpiFrom === 'default' && `${name} gives no plausible resolution, so ${dpi} dpi is assumed (--dpi).`,
    given &&
      given !== dpi &&
      `${name} gives its own resolution, so ${dpi} dpi is used and not ${given}. To override it, give --force-dpi.`,
    ridges &&
      `${name} ${claim} ${dpi} dpi, but its ridges are ${ridges.period.toFixed(1)} pixels apart, as a finger's are at about ${ridges.likelyDpi} dpi. At a wrong resolution it will not match: give the true one with ${flag}.`,
  ];
  return { image, dpiFrom, notices: notices.filter((notice) => typeof notice === 'string') };
}

export const firstViewNotice = (name: string, count: number, { view }: ReadOptions): string[] =>
  count > 1 && !view ? [`${name} holds ${count} views, and the first is used. Choose another with --view.`] : [];

/** What a notice says, whatever its file and its figures. */
export const gistOf = (notice: string, name: string): string => notice.slice(name.length).replace(/[\d.]+/g, '');

/** One notice of each gist, with the number of other files that have it. */
export function condensed(files: { name: string; notices: string[] }[]): string[] {
  const gists = new Map<string, { notice: string; names: Set<string> }>();
  for (const { name, notices } of files)
    for (const notice of notices) {
      const gist = gistOf(notice, name);
      gists.set(gist, gists.get(gist) ?? { notice, names: new Set() });
      gists.get(gist)?.names.add(name);
    }
  return [...gists.values()].map(({ notice, names: { size } }) =>
    size > 1
      ? `${notice} The same goes for ${(size - 1).toLocaleString('en')} other file${size > 2 ? 's' : ''}.`
      : notice,
  );
}
