import { InputError } from '../winbio/errors.ts';

/** Everything that can be written. The first extension is the one that new files get. */
export const OUTPUT_FORMATS = {
  bir: { title: 'BIR, raw', extensions: ['bir'] },
  'bir-intermediate': { title: 'BIR, intermediate (feature set)', extensions: ['bir'] },
  'bir-processed': { title: 'BIR, processed (template)', extensions: ['bir'] },
  png: { title: 'PNG', extensions: ['png'] },
  bmp: { title: 'BMP', extensions: ['bmp'] },
  pgm: { title: 'PGM', extensions: ['pgm'] },
  incits381: { title: 'INCITS 381-2004 image', extensions: ['381', 'ansi381', 'incits381'] },
  'iso19794-4': { title: 'ISO 19794-4:2005 image', extensions: ['fir', 'iso19794-4'] },
  ansi378: { title: 'ANSI 378-2004 minutiae', extensions: ['378', 'ansi', 'ansi378'] },
  'iso19794-2': { title: 'ISO 19794-2:2005 minutiae', extensions: ['fmr', 'iso', 'iso19794-2'] },
};

export type OutputFormat = keyof typeof OUTPUT_FORMATS;

export const FORMAT_NAMES = Object.keys(OUTPUT_FORMATS) as OutputFormat[];

export function formatOfPath(path: string): OutputFormat {
  const isNamedBy = (extension: string): boolean => path.toLowerCase().endsWith(`.${extension}`);
  const format = FORMAT_NAMES.find((name) => OUTPUT_FORMATS[name].extensions.some(isNamedBy));
  if (format) return format;
  const known = new Set(FORMAT_NAMES.map((name) => `.${OUTPUT_FORMATS[name].extensions[0]}`));
  throw new InputError(
    `The extension of ${path} names no format that can be written. Use one of ${[...known].join(', ')}.`,
  );
}
