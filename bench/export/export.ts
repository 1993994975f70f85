import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Capture, Captures } from '../../database/captures.ts';
import { OUTPUT_FORMATS, type OutputFormat } from '../../formats/output-formats.ts';
import { fileError, namingFile } from '../../system/files/file-error.ts';
import type { Output } from '../../system/files/write.ts';
import { InputError } from '../../winbio/errors.ts';
import { FINGER_NAMES } from '../../winbio/sub-factor.ts';
import { type Destination, openFolder, openZip } from './destinations.ts';
import { encodeAs } from './encode.ts';
import { MANIFEST_CSV, MANIFEST_JSON, type ManifestRow, manifestCsv, manifestJson } from './manifest.ts';

export interface ExportOptions {
  /** By default, every capture. */
  ids?: number[];
  format?: OutputFormat;
  /** Aborting rejects with the signal's reason, and leaves nothing behind. */
  signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

export interface ExportSummary {
  path: string;
  captures: number;
  /** Not counting the manifests. A capture without a sample has a row there and no file. */
  files: number;
  /** Captures that hold no image to convert, and were written as the BIRs they are. */
  keptAsBir: number;
}

/** To a folder, or to a zip if `out` ends in .zip. Only one sample is in memory at a time. */
export async function exportCaptures(
  history: Pick<Captures, 'list' | 'bir'>,
  out: Output,
  options: ExportOptions = {},
): Promise<ExportSummary> {
  const { ids, format = 'bir', signal, onProgress } = options;
  const captures = select(history.list(), ids);
  const path = resolve(out.path);
  const destination = namingFile('write', out.path, () =>
    (/\.zip$/i.test(path) ? openZip : openFolder)({ ...out, path }),
  );
  try {
    const rows: ManifestRow[] = [];
    for (const capture of captures) {
      rows.push({ ...capture, ...addSample(destination, capture, history.bir(capture.id), format) });
      onProgress?.(rows.length, captures.length);
      await setImmediate();
      signal?.throwIfAborted();
    }
    destination.add(MANIFEST_CSV, Buffer.from(manifestCsv(rows)));
    destination.add(MANIFEST_JSON, Buffer.from(manifestJson(rows)));
    destination.finish();
    const files = rows.filter(({ file }) => file);
    return { path, captures: rows.length, files: files.length, keptAsBir: files.filter(({ note }) => note).length };
  } catch (error) {
    throw fileError('write', out.path, error);
  } finally {
    destination.close();
  }
}

function select(captures: Capture[], ids: number[] | undefined): Capture[] {
  const known = new Set(captures.map(({ id }) => id));
  const wanted = new Set(ids ?? known);
  const missing = [...wanted].find((id) => !known.has(id));
  if (missing !== undefined) throw new InputError(`There is no capture with the id ${missing}.`);
  if (wanted.size === 0) throw new InputError('There are no captures to export.');
  return captures.filter(({ id }) => wanted.has(id));
}

function addSample(
  destination: Destination,
  capture: Capture,
  bir: Uint8Array | undefined,
  format: OutputFormat,
): Pick<ManifestRow, 'file' | 'sha256' | 'note'> {
  if (!bir?.length) return { note: 'No sample was kept.' };
  let bytes = bir;
  let note: string | undefined;
  try {
    bytes = encodeAs(format, { bir, subFactor: FINGER_NAMES.indexOf(capture.finger ?? '') + 1 });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    note = `Kept as a BIR: ${error.message}.`;
  }
  const file = `${fileStem(capture)}.${OUTPUT_FORMATS[note ? 'bir' : format].extensions[0]}`;
  destination.add(file, bytes);
  return { file, sha256: createHash('sha256').update(bytes).digest('hex'), note };
}

/** The id comes first, so that names are unique and sort by time. Only letters and digits of the user's text get in. */
function fileStem({ id, identity, finger }: Capture): string {
  const words = `${[...(identity ?? '')].slice(0, 40).join('')} ${finger ?? ''}`.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return [String(id).padStart(6, '0'), ...words].join('-');
}
