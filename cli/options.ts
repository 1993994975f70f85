import { type Command, InvalidArgumentError, Option } from 'commander';
import type { UnitOptions } from '../unit/protocol/options.ts';
import { fromHex } from '../winbio/bytes.ts';
import { InputError } from '../winbio/errors.ts';

export const numberBetween =
  (low: number, high: number) =>
  (text: string): number => {
    const value = Number(text);
    if (text.trim() && value >= low && value <= high) return value;
    throw new InvalidArgumentError(`Give a number from ${low} to ${high}.`);
  };

export const wholeNumberBetween =
  (low: number, high: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= low && Number(text) <= high) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${low} to ${high}.`);
  };

export function parseSize(text: string): { width: number; height: number } {
  const [width, height] = /^([1-9]\d*)[x×]([1-9]\d*)$/i.exec(text)?.slice(1).map(Number) ?? [];
  if (!width) throw new InvalidArgumentError('Give a width and a height in pixels, such as 160x160.');
  return { width, height };
}

/** Commander would repeat a wrong value, which may be a key, so this is called from the action. */
export function parseHex(flag: string, text: string | undefined): Uint8Array | undefined {
  if (text === undefined) return undefined;
  const digits = text.replace(/^0x/i, '').replace(/\s/g, '');
  if (/^([0-9a-f]{2})+$/i.test(digits)) return fromHex(digits);
  throw new InputError(`${flag} takes bytes in hexadecimal, two digits each.`);
}

export const jsonOption = (): Option => new Option('--json', 'print one JSON value and nothing else');
export const dbOption = (): Option =>
  new Option('--db <file>', "the database (default: the one in the user's data folder)");
export const dpiOption = (): Option =>
  new Option('--dpi <n>', 'the resolution, where a file or sensor states none').argParser(numberBetween(100, 4000));
export const sizeOption = (): Option =>
  new Option('--size <WxH>', 'the size of files that hold nothing but pixels').argParser(parseSize);
export const driverOption = (): Option =>
  new Option('--driver <module>', 'a driver module for your own USB or HID sensor');

/** What `withUnitOptions` adds to a command. */
export interface UnitFlags extends Omit<UnitOptions, 'files' | 'raw' | 'pin'> {
  json?: boolean;
  trace?: string;
  size?: UnitOptions['raw'];
}

export const withAdapterOptions = (command: Command): Command =>
  command
    .option('--adapter <library>', 'take every table that this library exports')
    .option('--sensor-adapter <library>', 'your sensor adapter')
    .option('--engine-adapter <library>', 'your engine adapter')
    .option('--storage-adapter <library>', 'your storage adapter')
    .option(
      '--deadline <seconds>',
      'the time that one call into your library may take; 0 for no limit (default: 10)',
      numberBetween(0, 86_400),
    );

export const withUnitOptions = (command: Command): Command =>
  withAdapterOptions(
    command
      .option('--sensor <sensor>', 'virtual, folder:PATH, usb:VID:PID, hid:VID:PID or wbdi:DEVICE-PATH')
      .addOption(driverOption())
      .addOption(dpiOption())
      .addOption(sizeOption())
      .addOption(dbOption())
      .addOption(jsonOption())
      .option('--trace <file>', 'write every adapter call and IOCTL as JSON Lines'),
  );

export const withMatchOptions = (command: Command): Command =>
  withUnitOptions(
    command
      .option(
        '--threshold <score>',
        "the reference engine's score for a match; each 10 more make false matches 10 times rarer (default: 50)",
        numberBetween(0, 1000),
      )
      .addOption(
        new Option('--hash <algorithm>', "the algorithm of the template's hash (default: sha1)").choices([
          'sha1',
          'sha256',
        ]),
      ),
  );
