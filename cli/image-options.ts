// The flags that say how to read an image. Parsed, they are an `ImageFileOptions`.
import { type Command, Option } from 'commander';
import { numberBetween, parseSize, wholeNumberBetween } from './number-arguments.ts';

const HEADING = 'Reading images:';

/** `--size`, under the name that it has in code. */
class SizeOption extends Option {
  override attributeName(): string {
    return 'raw';
  }
}

const imageOptions = (): Option[] => [
  new Option('--dpi <n>', 'the resolution, where a file or sensor states none').argParser(numberBetween(100, 4000)),
  new Option('--force-dpi <n>', 'the resolution, whatever a file states')
    .argParser(numberBetween(100, 4000))
    .conflicts('dpi'),
  new Option('--view <n>', 'which of several pages, views or frames').argParser(wholeNumberBetween(1, 0xffff)),
  new SizeOption('--size <WxH>', 'the size of files that hold nothing but pixels').argParser(parseSize),
];

export const withImageOptions = (command: Command): Command =>
  imageOptions().reduce((command, option) => command.addOption(option.helpGroup(HEADING)), command);
