import { Command } from 'commander';
import type { InspectedField, Inspection } from '../../formats/inspection.ts';
import { positionName } from '../../formats/records/meanings.ts';
import { type ImageFileOptions, inspectFile, withResolution } from '../../system/files/read.ts';
import { withImageOptions } from '../image-options.ts';
import { jsonOption } from '../options.ts';
import { answer, ExitStatus, oneLine, say, table } from '../output.ts';

interface Flags extends ImageFileOptions {
  json?: boolean;
}

export const command: Command = withImageOptions(new Command('inspect'))
  .description('explain a BIR, a fingerprint record, an image, a hex dump or an INF, field by field')
  .argument('<file>', 'recognised by its content')
  .addOption(jsonOption())
  .action((file: string, flags: Flags) => {
    const inspection = inspectFile(file, flags);
    const { format, isHexDump, bytes, minutiae, fields, findings, note } = inspection;
    const images = inspection.images.map(({ position, ...found }) => {
      const { image, notice } = withResolution(found, file, flags);
      if (notice) say(notice);
      return { width: image.width, height: image.height, dpi: image.dpi, isDpiStated: Boolean(found.dpi), position };
    });
    const error = inspection.error && `Cannot read ${file}: ${inspection.error}.`;
    const summary = [
      `${oneLine(file)}: ${format}, ${bytes.length} bytes${isHexDump ? ', from a hex dump' : ''}`,
      ...images.map(({ width, height, dpi, isDpiStated, position }, i) =>
        [
          `Image ${i + 1}: ${width} x ${height}`,
          `${dpi} dpi${isDpiStated ? '' : ' (not from the file)'}`,
          ...fingerOf(position),
        ].join(', '),
      ),
      ...minutiae.map((view, i) =>
        [
          `View ${i + 1}: ${view.minutiae.length} minutiae in ${view.width} x ${view.height}`,
          ...fingerOf(view.position),
        ].join(', '),
      ),
      ...(note && minutiae.length === 0 ? [`Note: ${note}.`] : []),
    ];
    answer(
      flags,
      { file, format, size: bytes.length, isHexDump, images, minutiae, fields, findings, note, ok: !error, error },
      [summary.join('\n'), fieldTable(fields), findingList(inspection)].filter(Boolean).join('\n\n'),
    );
    if (!error) return;
    say(`error: ${error}`);
    process.exitCode = ExitStatus.INPUT;
  });

const fingerOf = (position = 0): string[] => (position ? [positionName(position) ?? `position ${position}`] : []);

/** One table, so that the columns line up, with a heading before each group. */
function fieldTable(fields: InspectedField[]): string {
  const rows = fields.map(({ offset, size, name, value, meaning }) => [
    String(offset).padStart(8),
    String(size).padStart(6),
    name,
    value,
    meaning,
  ]);
  const [heading, ...lines] = table([['  OFFSET', '  SIZE', 'FIELD', 'VALUE', 'MEANING'], ...rows]).split('\n');
  const grouped = lines.map((line, i) =>
    fields[i].group === fields[i - 1]?.group ? line : `${fields[i].group}\n${line}`,
  );
  return lines.length > 0 ? [heading, ...grouped].join('\n') : '';
}

function findingList({ findings, error }: Inspection): string {
  if (findings.length === 0) return error ? '' : 'No findings.';
  return findings
    .map(({ offset, line, message }) => oneLine(`warning: at ${line ? `line ${line}` : offset}, ${message}`))
    .join('\n');
}
