import { basename } from 'node:path';
import { Command } from 'commander';
import { enroll } from '../../unit/handle/enroll.ts';
import { InputError } from '../../winbio/errors.ts';
import { parseHex, type UnitFlags, withUnitOptions } from '../options.ts';
import { say } from '../output.ts';
import { report, requireSource, verdictOf, withUnit } from '../with-unit.ts';

interface Flags extends UnitFlags {
  identity: string;
  finger?: string;
  hello?: boolean;
  payload?: string;
}

export const command: Command = withUnitOptions(
  new Command('enroll')
    .description('enroll one finger, from a sensor or from image files')
    .argument('[files...]', 'the samples of one enrollment; one good file is enough')
    .requiredOption('--identity <who>', 'a name, a GUID or a SID')
    .option('--finger <finger>', 'right-index and its like, or a number (with --hello: the first free from 245)')
    .option('--hello', 'as the Windows Hello wizard: identify until the finger is unknown, then enroll')
    .option('--payload <hex>', 'bytes to store with the template, which come back with each match'),
).action(async (files: string[], { identity, finger, hello, payload: hex, ...flags }: Flags) => {
  if (finger === undefined && !hello)
    throw new InputError('Give --finger, such as right-index, or let --hello choose the position.');
  requireSource(flags, files);
  const payload = parseHex('--payload', hex);
  const samples: object[] = [];
  const attempt = await withUnit(flags, files, (unit, signal) =>
    enroll(unit, {
      identity,
      finger,
      hello,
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
