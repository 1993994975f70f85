import { Command } from 'commander';
import { InputError } from '../../winbio/errors.ts';
import { type UnitFlags, withUnitOptions } from '../options.ts';
import { answer, table } from '../output.ts';
import { report, withUnit } from '../with-unit.ts';

export const command: Command = withUnitOptions(
  new Command('templates').description('list, delete or erase the enrolled templates'),
)
  .configureHelp({ showGlobalOptions: true })
  .action(async (flags: UnitFlags) => {
    const templates = await withUnit(flags, [], (unit) => unit.templates());
    const rows = templates.map(({ identity, finger, size, engine }) => [
      identity,
      finger,
      String(size),
      engine ? `made by engine ${engine}` : '',
    ]);
    answer(
      flags,
      templates,
      rows.length ? table([['IDENTITY', 'FINGER', 'BYTES', ''], ...rows]) : 'Nothing is enrolled.',
    );
  });

command
  .command('delete')
  .description("delete an identity's templates")
  .requiredOption('--identity <who>', 'a name, a GUID or a SID')
  .option('--finger <finger>', 'right-index and its like, or a number (default: all)')
  .action(async (who: { identity: string; finger?: string }) => {
    const flags = command.opts<UnitFlags>();
    report(flags, await withUnit(flags, [], (unit) => unit.deleteTemplates(who)), 'Deleted.');
  });

command
  .command('erase')
  .description("erase all of this unit's templates; on a chip, also the fingers that its owner signs in with")
  .option('--yes', 'confirm it')
  .action(async ({ yes }: { yes?: boolean }) => {
    if (!yes)
      throw new InputError(
        'This erases every template. On a chip that includes the fingers that its owner signs in with. To go ahead, add --yes.',
      );
    const flags = command.opts<UnitFlags>();
    report(flags, await withUnit(flags, [], (unit) => unit.eraseDatabase({ confirmed: true })), 'Erased.');
  });
