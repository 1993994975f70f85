import { stringify } from 'csv-stringify/sync';
import type { Capture } from '../../database/captures.ts';

const VERSION = 1;

export const MANIFEST_CSV = 'manifest.csv';
export const MANIFEST_JSON = 'manifest.json';

export interface ManifestRow extends Omit<Capture, 'size'> {
  /** Absent when the sensor gave no sample. */
  file?: string;
  sha256?: string;
  /** Why the file is missing, or is not in the format that was asked for. */
  note?: string;
}

const COLUMNS: (keyof ManifestRow)[] = [
  'file',
  'id',
  'time',
  'sensor',
  'purpose',
  'identity',
  'finger',
  'quality',
  'result',
  'rejectDetail',
  'score',
  'sha256',
  'note',
];

/** Excel needs the byte-order mark to read UTF-8, and would run a cell that starts like a formula. */
export const manifestCsv = (rows: ManifestRow[]): string =>
  stringify(rows, {
    columns: COLUMNS,
    header: true,
    bom: true,
    record_delimiter: 'windows',
    quoted_match: /[\r\n;\t]/,
    cast: { string: (text) => (/^[\s=+\-@＝＋－＠]/.test(text) ? `'${text}` : text) },
  });

export function manifestJson(rows: ManifestRow[]): string {
  const captures = rows.map((row) => Object.fromEntries(COLUMNS.map((column) => [column, row[column] ?? null])));
  return `${JSON.stringify({ version: VERSION, captures }, null, 2)}\n`;
}

/** The files that an earlier export's JSON manifest lists. Nothing, if the text is no such manifest. */
export function filesListedIn(json: string): Set<string | undefined> {
  try {
    return new Set((JSON.parse(json).captures as ManifestRow[]).map(({ file }) => file));
  } catch {
    return new Set();
  }
}
