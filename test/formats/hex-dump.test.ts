import { execFileSync } from 'node:child_process';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeImage } from '../../formats/image.ts';
import { inspect } from '../../formats/inspect.ts';
import { toHex } from '../../winbio/bytes.ts';
import { needCommand } from '../support/needs.ts';
import { RIDGES, ridgesBir } from './samples.ts';

const rows = (bytes, length, format) =>
  Array.from({ length: Math.ceil(bytes.length / length) }, (_, i) =>
    format(bytes.subarray(i * length, (i + 1) * length), i * length),
  ).join('\r\n');
const pairs = (row, separator = ' ', prefix = '') =>
  toHex(row)
    .match(/../g)
    .map((pair) => prefix + pair)
    .join(separator);
const letters = (row) => String.fromCharCode(...row.map((byte) => (byte >= 32 && byte < 127 ? byte : 46)));
const address = (offset) => (0x1a2f3b00 + offset).toString(16);

const DUMPS = {
  'WinDbg db': (bytes) =>
    `0: kd> db @rcx L90\n${rows(
      bytes,
      16,
      (row, at) =>
        `ffffc001\`${address(at)}  ${pairs(row)
          .replace(/^(.{23}) /, '$1-')
          .padEnd(47)}  ${letters(row)}`,
    )}\n0: kd> `,
  'Visual Studio': (bytes) =>
    rows(bytes, 21, (row, at) => `0x000001D4${address(at).toUpperCase()}  ${pairs(row).padEnd(62)}  ${letters(row)}`),
  gdb: (bytes) => rows(bytes, 8, (row, at) => `0x${address(at)} <sample+${at}>:\t${pairs(row, '\t', '0x')}`),
  'Format-Hex': (bytes) =>
    `   Path: C:\\a.bir\n\n           00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n\n${rows(bytes, 16, (row, at) => `${at.toString(16).padStart(8, '0')}   ${pairs(row).padEnd(47)}  ${letters(row)}`)}`,
  'a C array': (bytes) =>
    `// 0x10 captures\nconst UCHAR bir[0x90] = {\n${rows(bytes, 12, (row, at) => `  /* ${at} */ ${pairs(row, ', ', '0x')},`)}\n};`,
  'a decimal list': (bytes) => JSON.stringify([...bytes]),
  escapes: (bytes) => rows(bytes, 16, (row) => `"${pairs(row, '', '\\x')}"`),
  'in colour': (bytes) => rows(bytes, 16, (row, at) => `${address(at)}: ${pairs(row, '\x1b[0m ', '\x1b[1;32m')}`),
  BitConverter: (bytes) => pairs(bytes, '-').toUpperCase(),
  'bare rows': (bytes) => `Sample:\n${rows(bytes, 16, (row) => pairs(row))}\n`,
  'one run of digits': toHex,
};

// Pixels that look like hex digits in the text column are the hard case.
const trickyBir = fc
  .array(fc.constantFrom(...Buffer.from('0123abEF -|?*\0\xff', 'latin1')), { minLength: 1, maxLength: 60, size: 'max' })
  .map((pixels) => writeImage({ width: pixels.length, height: 1, pixels: Uint8Array.from(pixels) }, 'bir'));

test.for(Object.keys(DUMPS))('%s', async (name) => {
  await fc.assert(
    fc.property(trickyBir, (bytes) => {
      expect(inspect(Buffer.from(DUMPS[name](bytes)))).toMatchObject({ isHexDump: true, bytes });
    }),
  );
});

test.for([
  'xxd',
  'xxd -p',
  'xxd -i',
  'xxd -e',
  'xxd -a -g1 -c8',
  'hexdump -C',
  'hexdump',
  'od -tx1',
  'od -Ad -tx1z',
  'od -x',
])('%s', (line, context) => {
  const [command, ...args] = line.split(' ');
  needCommand(context, command);
  const input = writeImage({ ...RIDGES, pixels: RIDGES.pixels.slice().fill(0, 100, 900) }, 'bir');
  expect(inspect(execFileSync(command, args, { input })).bytes).toEqual(input);
});

test("WinDbg's dd, whose words are little-endian", () => {
  const bytes = writeImage({ width: 4, height: 2, pixels: RIDGES.pixels.slice(0, 8) }, 'bir');
  const text = rows(
    bytes,
    16,
    (row, at) => `${address(at)}  ${toHex(row.toReversed()).match(/.{8}/g).reverse().join(' ')}`,
  );
  expect(inspect(Buffer.from(text)).bytes).toEqual(bytes);
});

test.for([
  ['utf8', '\ufeff'],
  ['utf16le', '\ufeff'],
  ['utf16le', ''],
])('saved as %s', ([encoding, mark]) => {
  expect(inspect(Buffer.from(mark + DUMPS['WinDbg db'](ridgesBir()), encoding)).bytes).toEqual(ridgesBir());
});

test('a missing row is an error that names the line', () => {
  const lines = DUMPS['WinDbg db'](ridgesBir()).split('\n').toSpliced(20, 1);
  expect(() => inspect(Buffer.from(lines.join('\n')))).toThrow(/line 21 .* line 20/);
});

test('other text is no dump', () => {
  expect(() => inspect(Buffer.from('file,id\r\nface.bir,12\r\n'))).toThrow(/^it is in no known format/);
});
