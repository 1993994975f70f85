import { Command } from 'commander';
import { Captures } from '../../database/captures.ts';
import { Connection } from '../../database/connection.ts';
import { databasePath } from '../../unit/protocol/options.ts';
import { InputError } from '../../winbio/errors.ts';
import { dbOption, jsonOption, wholeNumberBetween } from '../options.ts';
import { answer, table } from '../output.ts';

function withCaptures(work: (captures: Captures) => [value: unknown, text: string]): void {
  const flags = command.opts<{ db?: string; json?: boolean }>();
  const db = new Connection(databasePath(flags));
  try {
    answer(flags, ...work(new Captures(db)));
  } finally {
    db.close();
  }
}

const parseCount = wholeNumberBetween(0, Number.MAX_SAFE_INTEGER);

export const command: Command = new Command('captures')
  .description('list, delete or bound the capture history')
  .configureHelp({ showGlobalOptions: true })
  .addOption(dbOption())
  .addOption(jsonOption())
  .action(() =>
    withCaptures((captures) => {
      const list = captures.list();
      const rows = list.map(({ id, time, purpose, identity = '', finger = '', result, rejectDetail }) => [
        String(id),
        time,
        purpose,
        identity,
        finger,
        rejectDetail ?? result,
      ]);
      return [
        list,
        list.length
          ? table([['ID', 'TIME', 'PURPOSE', 'IDENTITY', 'FINGER', 'RESULT'], ...rows])
          : 'No capture is kept.',
      ];
    }),
  );

command
  .command('delete')
  .description('delete captures')
  .argument('[ids...]', 'their ids', (text, ids: number[] = []) => [...ids, parseCount(text)])
  .option('--all', 'delete every capture')
  .action((ids: number[], { all }: { all?: boolean }) => {
    if (!all && !ids.length) throw new InputError('Give the ids of the captures to delete, or --all.');
    withCaptures((captures) => {
      const deleted = captures.delete(all ? captures.list().map(({ id }) => id) : ids);
      return [{ deleted }, `Deleted ${deleted}.`];
    });
  });

command
  .command('keep')
  .description('keep only the newest captures, now and from now on')
  .argument('<count>', 'how many; 0 turns the history off', parseCount)
  .action((limit: number) =>
    withCaptures((captures) => {
      captures.setLimit(limit);
      return [{ limit }, limit ? `The newest ${limit} captures are kept.` : 'The capture history is off, and empty.'];
    }),
  );
