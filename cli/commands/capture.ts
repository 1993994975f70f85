import { Command, Option } from 'commander';
import { encodeAs } from '../../bench/export/encode.ts';
import { FORMAT_NAMES, formatOfPath, type OutputFormat } from '../../formats/output-formats.ts';
import { type Output, writeFileSafely } from '../../system/files/write.ts';
import type { Attempt } from '../../unit/protocol/attempt.ts';
import { encodeImageBir } from '../../winbio/bir.ts';
import { Purpose } from '../../winbio/constants.ts';
import { Fault, InputError } from '../../winbio/errors.ts';
import { type UnitFlags, withUnitOptions } from '../options.ts';
import { say } from '../output.ts';
import { outputOption } from '../outputs.ts';
import { report, requireSource, withUnit } from '../with-unit.ts';

interface Flags extends UnitFlags {
  out: Output;
  format?: OutputFormat;
}

export const command: Command = withUnitOptions(
  new Command('capture')
    .description('save one sample as the sensor gave it, even if the engine would reject it')
    .addOption(outputOption('--out <file>', 'the file to write; its extension picks the format').makeOptionMandatory())
    .addOption(new Option('--format <format>', 'the format, whatever the extension').choices(FORMAT_NAMES)),
).action(async ({ out, format = formatOfPath(out.path), ...flags }: Flags) => {
  requireSource(flags);
  const attempt = await withUnit(flags, [], async (unit, signal) => {
    const captured = await unit.capture({ signal });
    if (captured.ok) writeFileSafely(out, encodeSample(format, captured));
    return captured;
  });
  report(flags, attempt, `Saved as ${out.path}.`, attempt.ok ? { file: out.path } : {});
});

function encodeSample(format: OutputFormat, { bir, picture }: Attempt): Uint8Array {
  try {
    return encodeAs(format, { bir });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (picture) {
      say(
        "The stand-in's sample is in a layout of its own, so the source's picture is saved. A .bir file gets the sample.",
      );
      return encodeAs(format, { bir: encodeImageBir(picture, { purpose: Purpose.AUDIT }) });
    }
    throw new Fault(
      `The sensor's sample cannot be saved as ${format}, because ${error.message}. Save it as a .bir file and inspect that.`,
    );
  }
}
