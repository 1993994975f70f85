import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { Fault, InputError, messageOf } from '../winbio/errors.ts';
import { hresultName } from '../winbio/hresult.ts';
import { expandWildcards, inDeclaredCase } from './as-typed.ts';
import { refuseLostFlags } from './lost-flags.ts';
import { dbOption } from './options.ts';
import { answer, ExitStatus, say } from './output.ts';
import { guardOutputs } from './outputs.ts';

const COMMANDS: Record<string, () => Promise<{ command: Command }>> = {
  serve: () => import('./commands/serve.ts'),
  sensors: () => import('./commands/sensors.ts'),
  capture: () => import('./commands/capture.ts'),
  enroll: () => import('./commands/enroll.ts'),
  identify: () => import('./commands/identify.ts'),
  verify: () => import('./commands/verify.ts'),
  connect: () => import('./commands/connect.ts'),
  templates: () => import('./commands/templates.ts'),
  captures: () => import('./commands/captures.ts'),
  export: () => import('./commands/export.ts'),
  inspect: () => import('./commands/inspect.ts'),
  convert: () => import('./commands/convert.ts'),
  evaluate: () => import('./commands/evaluate.ts'),
  measure: () => import('./commands/measure.ts'),
  conform: () => import('./commands/conform.ts'),
  trace: () => import('./commands/trace.ts'),
  'setup-wine': () => import('./commands/setup-wine.ts'),
};

function throwOnExit(command: Command): Command {
  command.commands.forEach(throwOnExit);
  return command.exitOverride().configureOutput({ writeErr: (text) => say(text.trimEnd()) });
}

async function run(args: string[]): Promise<void> {
  const { version, description } = createRequire(import.meta.url)('#package');
  const program = new Command('ridgebench')
    .description(`${description}.\nWith no command, it opens the desktop app.`)
    .version(version)
    .enablePositionalOptions()
    .hook('preAction', expandWildcards);
  const first = args[0]?.toLowerCase();
  const isDesktop = args.length === 0 || /^--db(=|$)/.test(first);
  if (isDesktop) {
    const { openDesktop } = await import('./desktop.ts');
    program.addOption(dbOption()).action(openDesktop);
  }
  const isVersion = ['--version', '-V'].includes(args[0]);
  // Only the command that is asked for is loaded, which keeps start-up short.
  const loaders = Object.hasOwn(COMMANDS, first)
    ? [COMMANDS[first]]
    : isDesktop || isVersion
      ? []
      : Object.values(COMMANDS);
  for (const load of loaders) program.addCommand(guardOutputs((await load()).command));
  refuseLostFlags(program, args);
  await throwOnExit(program).parseAsync(inDeclaredCase(program, args), { from: 'user' });
}

function fail(error: unknown): void {
  const isUsage = error instanceof CommanderError;
  if (isUsage && error.exitCode === 0) return;
  if (!isUsage) say(`error: ${messageOf(error)}`);
  const result = error instanceof Fault && error.hr ? hresultName(error.hr) : undefined;
  if (process.argv.some((arg) => arg.toLowerCase() === '--json'))
    answer({ json: true }, { result, ok: false, error: messageOf(error) }, '');
  process.exitCode = isUsage || error instanceof InputError ? ExitStatus.INPUT : ExitStatus.FAULT;
}

// A reader that has seen enough, as `head` does, is no fault.
process.stdout.on('error', () => {});
process.on('uncaughtException', (error) => {
  fail(error);
  process.exit();
});
// Started through the launcher, this process must not outlive it.
process.on('disconnect', () => process.exit(ExitStatus.INTERRUPTED)).channel?.unref();

export const runCommand = (args: string[]): Promise<void> => run(args).catch(fail);
