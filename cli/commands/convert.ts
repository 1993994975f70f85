import { Command, Option } from 'commander';
import { convert } from '../../bench/export/convert.ts';
import { FORMAT_NAMES, formatOfPath, OUTPUT_FORMATS, type OutputFormat } from '../../formats/output-formats.ts';
import { type ImageFileOptions, inspectFile } from '../../system/files/read.ts';
import { writeFileSafely } from '../../system/files/write.ts';
import { withImageOptions } from '../image-options.ts';
import { jsonOption } from '../options.ts';
import { answer, oneLine, say, table } from '../output.ts';

interface Flags extends ImageFileOptions {
  format?: OutputFormat;
  force?: boolean;
  json?: boolean;
}

const formats = Object.entries(OUTPUT_FORMATS).map(([name, { title, extensions }]) => [
  `  ${name}`,
  title,
  `.${extensions.join(' .')}`,
]);

export const command: Command = withImageOptions(new Command('convert'))
  .description('write a fingerprint file in another format')
  .argument('<in>', 'recognised by its content')
  .argument('<out>', 'its extension picks the format')
  .addOption(new Option('--format <format>', 'the format, whatever the extension').choices(FORMAT_NAMES))
  .option('--force', 'replace the output file if it exists')
  .addOption(jsonOption())
  .addHelpText('after', `\nFormats:\n${table(formats)}`)
  .action((input: string, out: string, flags: Flags) => {
    const format = flags.format ?? formatOfPath(out);
    const { bytes, notices } = convert(inspectFile(input, flags), input, { ...flags, format });
    writeFileSafely(out, bytes, { overwrite: flags.force });
    notices.forEach(say);
    answer(
      flags,
      { file: out, format, size: bytes.length, notices },
      `Wrote ${oneLine(out)}: ${OUTPUT_FORMATS[format].title}, ${bytes.length} bytes.`,
    );
  });
