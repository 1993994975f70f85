import { Command } from 'commander';
import type { InspectedField, Inspection } from '../../formats/inspection.ts';
import { positionName } from '../../formats/records/meanings.ts';
import { condensed, type ImageFileOptions, withNotices } from '../../system/files/notices.ts';
import { inspectFile } from '../../system/files/read.ts';
import { withVerdicts } from '../../system/secure-connection/inspection.ts';
import { connectionText, trustOption } from '../connection.ts';
import { withImageOptions } from '../image-options.ts';
import { jsonOption } from '../options.ts';
import { answer, ExitStatus, oneLine, say, table } from '../output.ts';

interface Flags extends ImageFileOptions {
  json?: boolean;
  trust?: string;
}

export const command: Command = withImageOptions(new Command('inspect'))
  .description(
    'explain a BIR, a fingerprint record, an image, a hex dump, an INF or a secure connection, field by field',
  )
  .argument('<file>', 'recognised by its content')
  .addOption(trustOption())
  .addOption(jsonOption())
  .action((file: string, flags: Flags) => {
    const inspection = withVerdicts(inspectFile(file, flags), flags.trust);
    const { format, isHexDump, spelling, bytes, minutiae, fields, findings, note, connection } = inspection;
    const read = inspection.images.map((found) => ({ ...found, ...withNotices(found, file, flags), name: file }));
    const notices = condensed(read);
    notices.map(oneLine).forEach(say);
    const images = read.map(({ image: { width, height, dpi }, dpiFrom, position, reading }) => ({
      width,
      height,
      dpi,
      isDpiStated: dpiFrom === 'file',
      position,
      reading,
    }));
    const error = inspection.error && `Cannot read ${file}: ${inspection.error}.`;
    const summary = [
      `${oneLine(file)}: ${format}, ${bytes.length} bytes${spelling ? `, from ${spelling}` : ''}`,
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
      {
        file,
        format,
        size: bytes.length,
        isHexDump,
        spelling,
        images,
        minutiae,
        fields,
        connection,
        findings,
        notices,
        note,
        ok: !error,
        error,
      },
      [summary.join('\n'), fieldTable(fields), connection && connectionText(connection), findingList(inspection)]
        .filter(Boolean)
        .join('\n\n'),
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
