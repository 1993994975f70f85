import type { Command, Option } from 'commander';
import { InputError } from '../winbio/errors.ts';

const optionsOf = (command: Command): Option[] => [...command.options, ...command.commands.flatMap(optionsOf)];

/**
 * PowerShell drops the bare `--` of `npm start -- identify --db=a.db`. Then npm keeps the flags, and passes them on only as
 * settings in the environment. The command would run without them.
 */
export function refuseLostFlags(program: Command, args: string[], env = process.env): void {
  const isStartedByNpm = env.npm_lifecycle_event === 'start' && env.npm_package_name === 'ridgebench';
  if (!isStartedByNpm || args.some((arg) => arg.startsWith('-'))) return;
  const flags = new Set(optionsOf(program).map(({ long }) => long));
  const lost = [...flags].filter((flag) => flag && env[`npm_config_${flag.slice(2).replaceAll('-', '_')}`]);
  if (lost.length)
    throw new InputError(
      `npm kept ${lost.join(', ')} for itself. Put "--", with the quotes, before the command: npm start "--" ${args[0] ?? lost[0]} …`,
    );
}
