import { Command, Option } from 'commander';
import { exportCaptures } from '../../bench/export/export.ts';
import { Captures } from '../../database/captures.ts';
import { Connection } from '../../database/connection.ts';
import { FORMAT_NAMES, type OutputFormat } from '../../formats/output-formats.ts';
import type { Output } from '../../system/files/write.ts';
import { databasePath } from '../../unit/protocol/options.ts';
import { interruption } from '../interrupt.ts';
import { dbOption, jsonOption, wholeNumberBetween } from '../options.ts';
import { answer, ExitStatus, oneLine, say } from '../output.ts';
import { outputOption } from '../outputs.ts';

interface Flags {
  out: Output;
  format: OutputFormat;
  db?: string;
  json?: boolean;
}

const parseId = wholeNumberBetween(0, Number.MAX_SAFE_INTEGER);

export const command: Command = new Command('export')
  .description('write the captures to a folder or a zip, with a manifest in CSV and JSON')
  .argument('[ids...]', 'only these captures', (text, ids: number[] = []) => [...ids, parseId(text)])
  .addOption(
    outputOption('--out <path>', 'a folder, or a file that ends in .zip', { isFolder: true }).makeOptionMandatory(),
  )
  .addOption(new Option('--format <format>', 'the format of the files').choices(FORMAT_NAMES).default('bir'))
  .addOption(dbOption())
  .addOption(jsonOption())
  .action(async (ids: number[], flags: Flags) => {
    const { out, format } = flags;
    const signal = interruption();
    const db = new Connection(databasePath(flags));
    try {
      const summary = await exportCaptures(new Captures(db), out, {
        ids: ids.length > 0 ? ids : undefined,
        format,
        signal,
      });
      const { captures, files, keptAsBir } = summary;
      if (files < captures) say(`Captures without a sample, which are only in the manifest: ${captures - files}.`);
      if (keptAsBir > 0) say(`Captures without an image, which stay BIRs: ${keptAsBir}.`);
      answer(
        flags,
        summary,
        `Exported ${captures} ${captures === 1 ? 'capture' : 'captures'} to ${oneLine(out.path)}.`,
      );
    } catch (error) {
      if (!signal.aborted) throw error;
      say('Interrupted. Nothing was exported.');
      if (flags.json) answer(flags, { ok: false, error: 'Interrupted.' }, '');
      process.exitCode = ExitStatus.INTERRUPTED;
    } finally {
      db.close();
    }
  });
