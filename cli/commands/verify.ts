import { Command } from 'commander';
import { type UnitFlags, withMatchOptions } from '../options.ts';
import { report, requireSource, withUnit } from '../with-unit.ts';

interface Flags extends UnitFlags {
  identity: string;
  finger?: string;
}

export const command: Command = withMatchOptions(
  new Command('verify')
    .description("check that a finger is one identity's")
    .argument('[file]', 'an image, in place of a sensor')
    .requiredOption('--identity <who>', 'a name, a GUID or a SID')
    .option('--finger <finger>', 'right-index and its like, or a number (default: any)'),
).action(async (file: string | undefined, { identity, finger, ...flags }: Flags) => {
  const files = file === undefined ? [] : [file];
  requireSource(flags, files);
  report(flags, await withUnit(flags, files, (unit, signal) => unit.verify({ identity, finger, signal })), 'Verified.');
});
