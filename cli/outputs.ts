// A command declares its outputs, and its action gets each as an `Output` that has passed the rule of system/files/write.ts.
import { Argument, type Command, Option } from 'commander';
import type { OutputKind } from '../system/files/output-kinds.ts';
import { identityOf } from '../system/files/spared.ts';
import { checkWritable, type Output } from '../system/files/write.ts';
import { InputError } from '../winbio/errors.ts';

type Parameter = Option | Argument;

interface Declaration {
  /** Without one, an earlier output takes --force too. */
  kind?: OutputKind;
  /** It may be a folder, so what writes it applies the rule, to each file. */
  isFolder?: boolean;
}

const declarations = new WeakMap<Parameter, Declaration>();

function declare<P extends Parameter>(parameter: P, declaration: Declaration): P {
  declarations.set(parameter, declaration);
  return parameter;
}

export const outputOption = (flags: string, description: string, declaration: Declaration = {}): Option =>
  declare(new Option(flags, description), declaration);

export const outputArgument = (name: string, description: string, declaration: Declaration = {}): Argument =>
  declare(new Argument(name, description), declaration);

export const declarationOf = (parameter: Parameter): Declaration | undefined => declarations.get(parameter);

export const parametersOf = (command: Command): Parameter[] => [...command.registeredArguments, ...command.options];

/** Values that are words and not paths. Whatever else a command is given counts as its input. */
const WORDS = /<(who|finger|hex|name|id)>/;

const isWord = (parameter: Parameter): boolean =>
  Boolean(parameter.argChoices) || (parameter instanceof Option && WORDS.test(parameter.flags));

const nameOf = (parameter: Parameter): string => (parameter instanceof Option && parameter.long) || parameter.name();

/** Gives a command that has outputs its --force, and checks them before its action does anything. */
export function guardOutputs(command: Command): Command {
  command.commands.forEach(guardOutputs);
  if (!parametersOf(command).some(declarationOf)) return command;
  return command
    .option('--force', 'let an output replace a file that exists; never a database or an input')
    .hook('preAction', claimOutputs);
}

async function claimOutputs(command: Command, running: Command): Promise<void> {
  const { db, force } = command.opts<{ db?: string; force?: boolean }>();
  command.setOptionValue('force', undefined);
  const values = [...new Set([command, running])].flatMap(valuesOf);
  const outputs = values.filter(({ parameter, value }) => declarationOf(parameter) && value !== undefined);
  if (outputs.length === 0) return;
  const inputs = values.filter(({ parameter }) => !declarationOf(parameter) && !isWord(parameter));
  const { sparedFiles } = await import('../bench/spared-files.ts');
  const spared = sparedFiles(
    db,
    inputs.map(({ value }) => value),
  );
  const taken = new Map<string, string>();
  for (const { parameter, value, set } of outputs) {
    if (typeof value !== 'string') continue;
    if (!value) throw new InputError(`${nameOf(parameter)} needs a name.`);
    const other = taken.get(identityOf(value));
    if (other) throw new InputError(`${other} and ${nameOf(parameter)} name the same file.`);
    taken.set(identityOf(value), nameOf(parameter));
    const { kind, isFolder } = declarationOf(parameter) ?? {};
    const output = { ...spared, path: value, kind, force };
    if (!isFolder) checkWritable(output);
    set(output);
  }
}

const valuesOf = (command: Command): { parameter: Parameter; value: unknown; set(output: Output): void }[] =>
  parametersOf(command).map((parameter, at) =>
    parameter instanceof Option
      ? {
          parameter,
          value: command.getOptionValue(parameter.attributeName()),
          set: (output) => command.setOptionValue(parameter.attributeName(), output),
        }
      : { parameter, value: command.processedArgs[at], set: (output) => command.processedArgs.splice(at, 1, output) },
  );
