import { Command, Option } from 'commander';
import { encodeAs } from '../../bench/export/encode.ts';
import { FORMAT_NAMES, formatOfPath, type OutputFormat } from '../../formats/output-formats.ts';
import { checkWritable, writeFileSafely } from '../../system/files/write.ts';
import { Fault, InputError } from '../../winbio/errors.ts';
import { type UnitFlags, withUnitOptions } from '../options.ts';
import { report, requireSource, withUnit } from '../with-unit.ts';

interface Flags extends UnitFlags {
  out: string;
  format?: OutputFormat;
  force?: boolean;
}

export const command: Command = withUnitOptions(
  new Command('capture')
    .description('save one sample as the sensor gave it, even if the engine would reject it')
    .requiredOption('--out <file>', 'the file to write; its extension picks the format')
    .addOption(new Option('--format <format>', 'the format, whatever the extension').choices(FORMAT_NAMES))
    .option('--force', 'overwrite the file'),
).action(async ({ out, format = formatOfPath(out), force, ...flags }: Flags) => {
  requireSource(flags);
  // Checked first, so that no touch is wasted.
  checkWritable(out, { overwrite: force });
  const attempt = await withUnit(flags, [], async (unit, signal) => {
    const captured = await unit.capture({ signal });
    if (captured.ok) writeFileSafely(out, encodeSample(format, captured.bir), { overwrite: force });
    return captured;
  });
  report(flags, attempt, `Saved as ${out}.`, attempt.ok ? { file: out } : {});
});

function encodeSample(format: OutputFormat, bir: Uint8Array | undefined): Uint8Array {
  try {
    return encodeAs(format, { bir });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new Fault(
      `The sensor's sample cannot be saved as ${format}, because ${error.message}. Save it as a .bir file and inspect that.`,
    );
  }
}
