import { Command } from 'commander';
import { setUpWine } from '../../native-bridge/windows/wine.ts';
import { InputError } from '../../winbio/errors.ts';
import { jsonOption } from '../options.ts';
import { answer } from '../output.ts';

export const command: Command = new Command('setup-wine')
  .description('install what Wine needs to run DLLs on Linux')
  .addOption(jsonOption())
  .action(async (flags: { json?: boolean }) => {
    if (process.platform === 'win32') throw new InputError('Windows runs DLLs without Wine.');
    const folder = await setUpWine();
    answer(flags, { ok: true, folder }, `DLLs can now run under Wine. The runtime and the prefix are in ${folder}.`);
  });
