import { Command } from 'commander';
import { InputError } from '../../winbio/errors.ts';
import { parseHex, type UnitFlags, withMatchOptions } from '../options.ts';
import { report, requireSource, withUnit } from '../with-unit.ts';

interface Flags extends UnitFlags {
  hello?: boolean;
  secure?: boolean;
  key?: string;
  nonce?: string;
}

export const command: Command = withMatchOptions(
  new Command('identify')
    .description('find whose finger this is')
    .argument('[file]', 'an image, in place of a sensor')
    .option('--hello', 'as a Windows Hello unlock: start another capture afterwards, and cancel it')
    .option('--secure', 'a secure identify, with the bench as the TPM')
    .option('--key <hex>', 'the key to share with the engine (default: random)')
    .option('--nonce <hex>', 'the nonce to issue (default: random)'),
).action(async (file: string | undefined, { hello, secure, key, nonce, ...flags }: Flags) => {
  const files = file === undefined ? [] : [file];
  requireSource(flags, files);
  if (!secure && (key ?? nonce)) throw new InputError('--key and --nonce belong to --secure.');
  const challenge = secure ? { key: parseHex('--key', key), nonce: parseHex('--nonce', nonce) } : undefined;
  const attempt = await withUnit(flags, files, (unit, signal) => unit.identify({ signal, hello, secure: challenge }));
  report(flags, attempt, secure ? 'Identified, and the authorization is right.' : 'Identified.');
});
