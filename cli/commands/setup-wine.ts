import { Command } from 'commander';
import { setUpWine } from '../../native-bridge/windows/wine.ts';
import { jsonOption } from '../options.ts';
import { answer } from '../output.ts';

export const command: Command = new Command('setup-wine')
  .description('install what Wine needs to run DLLs on Linux')
  .addOption(jsonOption())
  .action(async (flags: { json?: boolean }) => {
    if (process.platform === 'win32')
      return answer(flags, { ok: true }, 'Windows runs DLLs itself, so there is nothing to set up.');
    const folder = await setUpWine();
    answer(flags, { ok: true, folder }, `DLLs can now run under Wine. The runtime and the prefix are in ${folder}.`);
  });
