import { Command, Option } from 'commander';
import { convert } from '../../bench/export/convert.ts';
import { FORMAT_NAMES, formatOfPath, OUTPUT_FORMATS, type OutputFormat } from '../../formats/output-formats.ts';
import { type ImageFileOptions, inspectFile } from '../../system/files/read.ts';
import { type Output, writeFileSafely } from '../../system/files/write.ts';
import { withImageOptions } from '../image-options.ts';
import { jsonOption } from '../options.ts';
import { answer, oneLine, say, table } from '../output.ts';
import { outputArgument } from '../outputs.ts';

interface Flags extends ImageFileOptions {
  format?: OutputFormat;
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
  .addArgument(outputArgument('<out>', 'its extension picks the format'))
  .addOption(new Option('--format <format>', 'the format, whatever the extension').choices(FORMAT_NAMES))
  .addOption(jsonOption())
  .addHelpText('after', `\nFormats:\n${table(formats)}`)
  .action((input: string, out: Output, flags: Flags) => {
    const format = flags.format ?? formatOfPath(out.path);
    const { bytes, notices } = convert(inspectFile(input, flags), input, { ...flags, format });
    writeFileSafely(out, bytes);
    notices.forEach(say);
    answer(
      flags,
      { file: out.path, format, size: bytes.length, notices },
      `Wrote ${oneLine(out.path)}: ${OUTPUT_FORMATS[format].title}, ${bytes.length} bytes.`,
    );
  });
