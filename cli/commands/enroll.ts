import { basename } from 'node:path';
import { Command } from 'commander';
import { enroll } from '../../unit/handle/enroll.ts';
import { parseHex, type UnitFlags, withUnitOptions } from '../options.ts';
import { say } from '../output.ts';
import { report, requireSource, verdictOf, withUnit } from '../with-unit.ts';

interface Flags extends UnitFlags {
  identity: string;
  finger: string;
  payload?: string;
}

export const command: Command = withUnitOptions(
  new Command('enroll')
    .description('enroll one finger, from a sensor or from image files')
    .argument('[files...]', 'the samples of one enrollment; one good file is enough')
    .requiredOption('--identity <who>', 'a name, a GUID or a SID')
    .requiredOption('--finger <finger>', 'right-index and its like, or a number')
    .option('--payload <hex>', 'bytes to store with the template, which come back with each match'),
).action(async (files: string[], { identity, finger, payload: hex, ...flags }: Flags) => {
  requireSource(flags, files);
  const payload = parseHex('--payload', hex);
  const samples: object[] = [];
  const attempt = await withUnit(flags, files, (unit, signal) =>
    enroll(unit, {
      identity,
      finger,
      payload,
      signal,
      onSample(sample, touch) {
        const file = files[(touch - 1) % files.length];
        const { result, rejectDetail, quality, percentComplete } = sample;
        samples.push({ file, result, rejectDetail, quality });
        const progress = percentComplete === undefined ? '' : `, ${percentComplete} % complete`;
        say(`${file ? basename(file) : `Touch ${touch}`}: ${sample.ok ? `accepted${progress}` : verdictOf(sample)}`);
      },
    }),
  );
  report(flags, attempt, 'Enrolled.', { samples });
});
