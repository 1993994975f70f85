// The flags that say how to read an image. Parsed, they are an `ImageFileOptions`.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { MAX_FILE_BYTES, MAX_VIEWS } from '../formats/limits.ts';
import type { ByteOrder } from '../formats/read-options.ts';
import { numberBetween, parseSize, wholeNumberBetween } from './number-arguments.ts';

const HEADING = 'Reading images:';

/** `--size`, under the name that it has in code. */
class SizeOption extends Option {
  override attributeName(): string {
    return 'raw';
  }
}

/** The negation of `--signed`, with no default of its own. */
class UnsignedOption extends Option {
  override negate = true;
  override attributeName(): string {
    return 'signed';
  }
}

/** A debugger gives it in hexadecimal. */
const parseOffset = (text: string): number =>
  wholeNumberBetween(0, MAX_FILE_BYTES)(/^0x[\da-f]+$/i.test(text) ? String(Number(text)) : text);

function parseByteOrder(text: string): ByteOrder {
  if (/^(little([-_ ]?endian)?|le|lsb)$/i.test(text)) return 'little';
  if (/^(big([-_ ]?endian)?|be|msb)$/i.test(text)) return 'big';
  throw new InvalidArgumentError('Give little or big.');
}

function parseRadix(text: string): number {
  if (text === '10' || text === '16') return Number(text);
  throw new InvalidArgumentError('Give 10 or 16.');
}

const imageOptions = (): Option[] => [
  new Option('--dpi <n>', 'the resolution, where a file or sensor states none').argParser(numberBetween(100, 4000)),
  new Option('--force-dpi <n>', 'the resolution, whatever a file states')
    .argParser(numberBetween(100, 4000))
    .conflicts('dpi'),
  new Option('--view <n>', 'which of several pages, views or frames').argParser(wholeNumberBetween(1, MAX_VIEWS)),
  new SizeOption('--size <WxH>', 'the size of files that hold nothing but pixels').argParser(parseSize),
  new Option('--offset <n>', 'the bytes, or in a text the numbers, before the first pixel').argParser(parseOffset),
  new Option('--depth <bits>', 'the bits of a pixel that are in use').argParser(wholeNumberBetween(1, 32)),
  new Option('--byte-order <order>', 'little or big: whether the low or the high part comes first').argParser(
    parseByteOrder,
  ),
  new Option('--signed', "the pixels are in two's complement"),
  new UnsignedOption('--unsigned', 'they are not'),
  new Option('--radix <n>', '10 or 16: of numbers in a text that have no 0x').argParser(parseRadix),
];

export const withImageOptions = (command: Command): Command =>
  imageOptions().reduce((command, option) => command.addOption(option.helpGroup(HEADING)), command);
