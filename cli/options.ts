import { type Command, Option } from 'commander';
import { RECORDING, TRACE } from '../system/files/output-kinds.ts';
import type { Output } from '../system/files/write.ts';
import type { UnitOptions } from '../unit/protocol/options.ts';
import { fromHex } from '../winbio/bytes.ts';
import { InputError } from '../winbio/errors.ts';
import { trustOption } from './connection.ts';
import { withImageOptions } from './image-options.ts';
import { numberBetween, wholeNumberBetween } from './number-arguments.ts';
import { outputOption } from './outputs.ts';

export { numberBetween, parseSize, wholeNumberBetween } from './number-arguments.ts';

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
export const driverOption = (): Option =>
  new Option('--driver <module>', 'a stand-in for your Windows driver, or a driver for your USB or HID sensor');

/** What `withUnitOptions` adds to a command. */
export interface UnitFlags extends Omit<UnitOptions, 'files' | 'pin' | 'record'> {
  json?: boolean;
  trace?: Output;
  record?: Output;
}

export const withAdapterOptions = (command: Command): Command =>
  command
    .option('--package <folder|file.inf>', 'your driver package, as it ships')
    .option(
      '--configuration <n>',
      "one of the package's configurations (default: its own default)",
      wholeNumberBetween(0, 999),
    )
    .addOption(
      new Option('--sensor-mode <mode>', "the mode to set (default: the package's)").choices(['basic', 'advanced']),
    )
    .addOption(driverOption())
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
    withImageOptions(command)
      .option('--sensor <sensor>', 'virtual, folder:PATH, usb:VID:PID, hid:VID:PID, wbdi:DEVICE-PATH or replay:FILE')
      .addOption(trustOption())
      .addOption(dbOption())
      .addOption(jsonOption())
      .addOption(outputOption('--trace <file>', 'write every adapter call and IOCTL as JSON Lines', { kind: TRACE }))
      .addOption(
        outputOption('--record <file>', 'write every IOCTL with its reply, prints included, for --sensor replay:FILE', {
          kind: RECORDING,
        }),
      ),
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
