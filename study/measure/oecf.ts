// The sensor's grey-level curve. An edge's response is that of light, so a bent curve must be undone first.
import { namingFile } from '../../system/files/file-error.ts';
import { InputError } from '../../winbio/errors.ts';
import type { Plane } from './plane.ts';
import { interpolate } from './statistics.ts';
import { readText } from './text-file.ts';

export type Oecf = [grey: number, reflectance: number][];

/** Each line has a reflectance and its grey level. Lines that do not begin with a number are headings. */
export const readOecf = (path: string): Oecf =>
  namingFile('read', path, () => {
    const lines = readText(path)
      .split(/[\r\n]+/)
      .filter((line) => /^\s*[-+.\d]/.test(line));
    const curve = lines.map((line): Oecf[number] => {
      const hasDecimalCommas = /\d[;\t]/.test(line) && !line.includes('.');
      const cells = (hasDecimalCommas ? line.replaceAll(',', '.') : line)
        .split(/[\s,;]+/)
        .filter(Boolean)
        .map(Number);
      if (cells.length === 2 && cells.every(Number.isFinite)) return [cells[1], cells[0]];
      throw new InputError(`its line "${line.trim().slice(0, 40)}" is not a reflectance and a grey level`);
    });
    curve.sort(([a], [b]) => a - b);
    const ways = new Set(curve.slice(1).map(([, reflectance], i) => Math.sign(reflectance - curve[i][1])));
    if (curve.length < 2 || ways.size > 1 || ways.has(0))
      throw new InputError('it needs two or more lines of a reflectance and a grey level, which rise or fall together');
    return curve;
  });

export function linearised(plane: Plane, oecf: Oecf): Plane {
  const [least, greatest] = [oecf[0][0], oecf[oecf.length - 1][0]];
  const margin = (greatest - least) / 10;
  if (
    plane.values.filter((grey) => grey < least - margin || grey > greatest + margin).length >
    plane.values.length / 10
  )
    throw new InputError(
      `The grey-level curve covers ${least} to ${greatest}, and much of the picture lies outside that. Its columns are the reflectance, then the grey level.`,
    );
  return { ...plane, values: plane.values.map((grey) => interpolate(oecf, grey)) };
}
