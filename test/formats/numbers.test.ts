// Frames as text: tables, logs, source code and Base64.
import { execFileSync } from 'node:child_process';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { readImage, writeImage } from '../../formats/image.ts';
import { inspect } from '../../formats/inspect.ts';
import { InputError } from '../../winbio/errors.ts';
import { needCommand } from '../support/needs.ts';
import { deep, FRAME, read, SIZE, words } from './frame.ts';

function dumped(context, line, input) {
  const [command, ...args] = line.split(' ');
  needCommand(context, command);
  return execFileSync(command, args, { input });
}

const { width, height, pixels } = FRAME;
const rowsOf = (values, length = width) =>
  Array.from({ length: values.length / length }, (_, y) => [...values.slice(y * length, (y + 1) * length)]);
const lines = (values, line, length) => `${rowsOf(values, length).map(line).join('\r\n')}\r\n`;
const hex = (digits) => (value) => value.toString(16).padStart(digits, '0');
const columns = (name) => Array.from({ length: width }, (_, x) => name(x));
const ADC = deep(12);
const CSV = lines(pixels, String);

const TABLES = {
  commas: CSV,
  'tabs, in UTF-16': Buffer.from(`\ufeff${lines(ADC, (row) => row.join('\t'))}`, 'utf16le'),
  'a German spreadsheet': `\ufeffsep=;\n${lines(ADC, (row) => row.map((value) => `${value},0`).join(';'))}`,
  'a French spreadsheet': lines(ADC, (row) => row.map((value) => value.toLocaleString('fr')).join(';')),
  'padded and signed': lines(ADC, (row) => row.map((value) => String(value - 2048).padStart(6)).join('')),
  savetxt: lines(pixels, (row) => row.map((value) => value.toExponential(18)).join(' ')),
  'fractions of full scale': lines(pixels, (row) => row.map((value) => (value / 255).toFixed(4))),
  'unpadded hex': lines(ADC, (row) => row.map(hex(0)).join(' ')),
  pandas: `,${columns(String)}\n${lines(pixels, (row, y) => [y, ...row])}`,
  'named rows and columns': `,${columns((x) => `Col ${x}`)}\n${lines(pixels, (row, y) => [`Row ${y}`, ...row])}`,
  'a JSON matrix': JSON.stringify(rowsOf(pixels), null, 1),
  'JSON with its size': JSON.stringify({ width, height, dpi: 508, data: [...ADC] }),
  'a C matrix': `const uint16_t f[${height}][${width}] = {\n${lines(ADC, (row) => `{0x${row.map(hex(4)).join(', 0x')}},`)}};`,
  'an ESP-IDF log': `I (20) boot: v5.1 ready\n${lines(pixels, (row, y) => `\x1b[0;32mI (${900 + y}) fp: ${row.join(' ')}\x1b[0m`)}`,
};

test.for(Object.keys(TABLES))('%s gives its own size', (name) => {
  expect(read(TABLES[name])).toMatchObject(FRAME);
  expect(read(TABLES[name], SIZE)).toMatchObject(FRAME);
});

const LISTS = {
  'one line': pixels.join(', '),
  'a value a line': `value\n${ADC.join('\n')}`,
  'Segger RTT': lines(pixels, (row) => `00> ${row.map(hex(2)).join(' ')}`, 16),
  'a serial monitor': lines(pixels, (row, y) => `12:00:01.${100 + y} -> ${row.map(hex(0)).join(' ')}`, 16),
  'a logic analyser': `Time [s],MOSI,MISO\n${lines(pixels, ([value], n) => `${(n / 1e5).toFixed(6)},0x00,0x${hex(2)(value)}`, 1)}`,
  'a typed array as JSON': JSON.stringify(pixels),
  'the bytes of words': `{${[...words(ADC)].map((byte) => `0x${hex(2)(byte)}`)}}`,
};

test.for(Object.keys(LISTS))('%s is read at the size given', (name) => {
  expect(read(LISTS[name], SIZE)).toMatchObject(FRAME);
});

test.for(['od -v -Ax -tu2', 'od -v -td2', 'od -An -v -tx2', 'hexdump -v -d', 'xxd'])(
  'words from %s',
  (line, context) => {
    expect(read(dumped(context, line, words(ADC)), SIZE)).toMatchObject(FRAME);
  },
);

test('a dump may start with repeated rows, and decimal rows that are left out are missed', (context) => {
  const input = pixels.slice().fill(255, 0, 160);
  expect(read(dumped(context, 'od -tx1', input), SIZE).pixels).toEqual(input);
  expect(() => read(dumped(context, 'od -tu1', input), SIZE)).toThrow(/line 2 is a \*.* -v/);
});

test('a list with no size is refused, with the size that it shows', () => {
  expect(() => read(LISTS['one line'])).toThrow('--size 80x64');
  expect(() => read(LISTS['a serial monitor'])).toThrow('--size 80x64');
});

test('digits that could be hex are said to be taken as decimal', () => {
  const text = lines(pixels, (row) => row.map((value) => 10 + (value >> 2)));
  expect(read(text).assumed).toEqual([expect.stringContaining('--radix')]);
  expect(read(text, { radix: 16 }).pixels[0]).toBe(Number.parseInt(text, 16));
});

test.for([
  ['an empty cell', CSV.replace(/(?<=\n\d+,)\d+/, ''), /line 2 has 79 numbers, where most have 80/],
  ["a spreadsheet's error", CSV.replace(/^\d+/, '#DIV/0!'), /line 1 has 79 numbers/],
  ['a short last line', CSV.slice(0, -100), /cut off: line 64 has \d+ numbers, where most have 80/],
  [
    'rows that alternate',
    lines(
      deep(12).map((noise, i) => 120 + 30 * (Math.floor(i / 80) % 2) + (noise & 3)),
      String,
    ),
    /--size 80x64/,
  ],
  ['a garbled cell', CSV.replace(/(?<=\n\d+,)\d+/, '1?7'), /line 2 has "1\?7"/],
  ['a word in JSON', JSON.stringify(rowsOf(pixels)).replace(/\d+/, '"n/a"'), /row 1 has "n\/a"/],
  ['an open list', TABLES['a JSON matrix'].slice(0, -900), /cut off/],
])('%s is refused by its place', ([, text, message]) => {
  expect(() => read(text)).toThrow(message);
});

test('a line between the rows is said to be left out', () => {
  const { assumed } = read(CSV.split('\n').with(9, 'overrun').join('\n'));
  expect(assumed).toEqual([expect.stringContaining('before line 11')]);
});

const PNG = Buffer.from(writeImage(FRAME, 'png'));
const BASE64 = PNG.toString('base64');

test.for([
  ['URL-safe and unpadded', PNG.toString('base64url')],
  ['a data URL', `<img src="data:image/png;base64,${BASE64}">`],
  ['certutil', `-----BEGIN CERTIFICATE-----\r\n${BASE64.replace(/.{1,64}/g, '$&\r\n')}-----END CERTIFICATE-----\r\n`],
  ['joined by a shell', BASE64.replace(/.{76}/g, '$& ')],
  ['in JSON', JSON.stringify({ ErrorCode: 0, Image: BASE64 })],
  ['of a table', Buffer.from(CSV).toString('base64')],
])('Base64: %s', ([, text]) => {
  expect(read(text)).toMatchObject(FRAME);
});

test('any bytes come back from Base64 and from numbers, however they are laid out', async () => {
  const spellings = [
    (bytes, wrap) => bytes.toString('base64').replace(new RegExp(`.{${4 * wrap}}`, 'g'), '$&\n'),
    (bytes) => bytes.toString('base64url'),
    ...[String, (value) => `0x${hex(0)(value)}`, hex(2)].flatMap((cell) =>
      [',', ', ', ';', '\t', ' '].map(
        (gap) => (bytes, wrap) => [...bytes].map((byte, i) => cell(byte) + ((i + 1) % wrap ? gap : '\n')).join(''),
      ),
    ),
  ];
  const data = fc.uint8Array({ minLength: 1, maxLength: 90, size: 'max' });
  await fc.assert(
    fc.property(data, fc.constantFrom(...spellings), fc.integer({ min: 8, max: 40 }), (pixels, spell, wrap) => {
      const file = writeImage({ width: pixels.length, height: 1, pixels }, 'bir');
      expect(inspect(Buffer.from(spell(Buffer.from(file), wrap))).bytes).toEqual(file);
    }),
  );
});

test('a text that is changed anywhere is refused or gives a whole picture', async () => {
  const texts = Object.values({ ...TABLES, ...LISTS, BASE64 }).map(String);
  const insert = fc.string({ unit: fc.constantFrom(...'019afx-.,;:[]{}*#" \n'), maxLength: 5 });
  const change = fc.tuple(fc.oneof(fc.nat(60), fc.nat(9000)), fc.oneof(fc.nat(9), fc.nat(1e5)), insert);
  await fc.assert(
    fc.property(fc.constantFrom(...texts), change, fc.constantFrom({}, SIZE), (text, [at, cut, insert], options) => {
      try {
        const image = readImage(Buffer.from(text.slice(0, at) + insert + text.slice(at + cut)), options);
        expect(image.pixels.length).toBe(image.width * image.height);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { numRuns: 100 },
  );
});

test.for([
  ['a byte-order mark', `\ufeffP2\n80 64\n255\n${pixels.join(' ')}`],
  ["PowerShell's >", Buffer.from(`\ufeffP2\r\n80 64\r\n255\r\n${pixels.join('\r\n')}\r\n`, 'utf16le')],
  ['12 bits under a header of 255', `P2 80 64 255 ${ADC.join(' ')}`],
  ['the height first', `P2 64 80 255 ${pixels.join(' ')}`],
  ['a careless header', `p2\n80x64\n255\n${CSV}`],
  ['CRLF', Buffer.concat([Buffer.from('P5\r\n80 64\r\n255\r\n'), pixels])],
  ['the low byte first', Buffer.concat([Buffer.from('P5 80 64 4095\n'), words(ADC)])],
])('PGM with %s', ([, file]) => {
  expect(read(file)).toMatchObject(FRAME);
});

test('too many numbers are refused before they are parsed', () => {
  expect(() => readImage(Buffer.alloc(20_000_002, '1,'))).toThrow('limit of 10 million numbers');
});
