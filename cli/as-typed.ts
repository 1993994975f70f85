// A command line as a Windows user types it: in any letter case, and with wildcards that no shell has expanded.
import type { Command } from 'commander';
import { sensorName } from '../native-bridge/sensor-name.ts';
import { matchingFiles, onlyMatch } from '../system/files/wildcards.ts';

/** The arguments, with the names of commands, flags, choices and sensors as they are declared. Other values stay as they are. */
export function inDeclaredCase(program: Command, args: string[]): string[] {
  const commands = [program];
  const declared: string[] = [];
  for (let at = 0; at < args.length; at++) {
    if (args[at] === '--') return [...declared, ...args.slice(at)];
    const [, flag, attached] = /^(--[^=]+)(?:=(.*))?$/s.exec(args[at]) ?? [];
    const word = (flag ?? args[at]).toLowerCase();
    const command = commands[0].commands.find((command) => command.name() === word);
    const option = commands.flatMap(({ options }) => options).find(({ long }) => long === word);
    if (command) commands.unshift(command);
    if (!option) declared.push(command || word === '--help' ? word : args[at]);
    else {
      const typed = attached ?? (option.required ? args[++at] : undefined);
      const choice = option.argChoices?.find((choice) => choice === typed?.toLowerCase());
      const value = typed && word === '--sensor' ? sensorName(typed) : (choice ?? typed);
      declared.push(...(attached !== undefined ? [`${word}=${value}`] : value === undefined ? [word] : [word, value]));
    }
  }
  return declared;
}

const INPUTS = ['file', 'files', 'in', 'folder'];

/** A hook for before any action. */
export function expandWildcards(_program: Command, { registeredArguments, processedArgs }: Command): void {
  for (const [at, argument] of registeredArguments.entries())
    if (INPUTS.includes(argument.name()) && processedArgs[at])
      processedArgs[at] = argument.variadic ? processedArgs[at].flatMap(matchingFiles) : onlyMatch(processedArgs[at]);
}
