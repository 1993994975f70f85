import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import type { Captures } from '../../database/captures.ts';
import { FORMAT_NAMES } from '../../formats/output-formats.ts';
import { InputError } from '../../winbio/errors.ts';
import { FINGER_NAMES } from '../../winbio/sub-factor.ts';
import { encodeAs } from '../export/encode.ts';
import { type ExportSummary, exportCaptures } from '../export/export.ts';
import { withCaptures } from './captures.ts';
import type { Context } from './context.ts';
import { chosenOutput, deliver } from './delivery.ts';
import { method, nothing, path } from './method.ts';
import { sampleIn } from './sample.ts';

export interface HistoryEvents {
  capturesChanged: undefined;
  capturesDeleted: undefined;
  exporting: { done: number; total: number };
}

const ids = z.array(z.int());
const format = z.enum(FORMAT_NAMES);
const PROGRESS_EVERY = 25;
/** A download is one message, which is held in memory at both ends. */
const MAX_DOWNLOAD_BYTES = 256 * 2 ** 20;

export function historyApi({ station, emit, onClose }: Context<HistoryEvents>) {
  let exporting = new AbortController();
  onClose(() => exporting.abort());

  const read = <T>(work: (captures: Captures) => T): Promise<Awaited<T>> => withCaptures(station.state.db, work);
  async function remove(work: (captures: Captures) => unknown): Promise<void> {
    await read(work);
    emit('capturesDeleted', undefined);
    emit('capturesChanged', undefined);
  }

  function birOf(captures: Captures, id: number): Uint8Array {
    const bir = captures.bir(id);
    if (!bir) throw new InputError(`Capture ${id} has no sample.`);
    return bir;
  }

  const selection = z.object({ ids, format, overwrite: z.boolean().optional() });

  /** Gives nothing if it was cancelled. */
  async function exportTo(
    path: string,
    { overwrite, ...options }: z.output<typeof selection>,
  ): Promise<ExportSummary | undefined> {
    const out = { ...chosenOutput(station, path), force: overwrite };
    exporting = new AbortController();
    const { signal } = exporting;
    const onProgress = (done: number, total: number): void =>
      void (done % PROGRESS_EVERY === 0 && emit('exporting', { done, total }));
    return read((captures) => exportCaptures(captures, out, { ...options, signal, onProgress })).catch((error) =>
      signal.aborted ? undefined : Promise.reject(error),
    );
  }

  return {
    captures: method(nothing, () => read((captures) => ({ list: captures.list(), limit: captures.limit }))),
    captureSample: method(z.int(), (id) => read((captures) => sampleIn(captures.bir(id)))),
    captureBir: method(z.int(), (id) => read((captures) => birOf(captures, id))),
    deleteCaptures: method(ids, (ids) => remove((captures) => captures.delete(ids))),
    keepCaptures: method(z.int().min(0), (limit) => remove((captures) => captures.setLimit(limit))),
    saveCapture: method(z.object({ id: z.int(), format, path: path.optional() }), ({ id, format, path }) =>
      read((captures) => {
        const subFactor = FINGER_NAMES.indexOf(captures.get(id)?.finger ?? '') + 1;
        return deliver(station, path, encodeAs(format, { bir: birOf(captures, id), subFactor }));
      }),
    ),
    /** To a folder, or to a zip if the path ends in .zip. */
    exportCaptures: method(selection.extend({ path }), ({ path, ...options }) => exportTo(path, options)),
    downloadCaptures: method(selection, async (options) => {
      const wanted = new Set(options.ids);
      const kept = await read((captures) => captures.list().filter(({ id }) => wanted.has(id)));
      if (kept.reduce((sum, { size }) => sum + size, 0) > MAX_DOWNLOAD_BYTES)
        throw new InputError('That is too much for one download. Select fewer captures, or export to a folder.');
      const folder = mkdtempSync(join(tmpdir(), 'ridgebench-'));
      try {
        const summary = await exportTo(join(folder, 'captures.zip'), options);
        return summary && deliver(station, undefined, readFileSync(summary.path));
      } finally {
        rmSync(folder, { recursive: true, force: true });
      }
    }),
    cancelExport: method(nothing, () => exporting.abort()),
  };
}
