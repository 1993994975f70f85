import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inspectInf } from '../../../formats/inf/inspect.ts';
import { parseInf } from '../../../formats/inf/syntax.ts';
import { readPackage } from '../../../system/files/package.ts';
import { inspectFile } from '../../../system/files/read.ts';
import { InputError } from '../../../winbio/errors.ts';
import { needShared } from '../../support/needs.ts';
import { EXAMPLE_INF, folderOf } from '../../support/package.ts';

const DLLS = { 'build/exampleengine.dll': '', 'build/ExampleDecoder.dll': '' };
const ID = '3f6b1c52-9d07-4e8a-b1a4-6c20d95e7f13';

const packaged = (inf, files = DLLS) => join(folderOf({ 'a.inf': inf, ...files }), 'a.inf');
const edited = (from, to) => {
  expect(EXAMPLE_INF.replace(from, to)).not.toBe(EXAMPLE_INF);
  return EXAMPLE_INF.replace(from, to);
};

/** Without the paths, which differ from one folder to the next. */
function meaningOf(inf) {
  const { adapters, sensorMode, databaseId, values, files } = readPackage(packaged(inf));
  const lower = (text) => text?.toLowerCase();
  return {
    adapters: Object.entries(adapters).map(([kind, { name, path }]) => [kind, lower(name), Boolean(path)]),
    sensorMode,
    databaseId,
    values: values.map(({ key, name, type }) => [lower(key), lower(name), type]),
    targets: files.map(({ target }) => lower(target)),
  };
}

describe('files that others wrote', () => {
  test("Microsoft's sample, an .inx in UTF-16", (context) => {
    const path = needShared(context, 'wbf/inf/WudfBioUsbSample.inx');
    expect(readPackage(path)).toMatchObject({ sensorMode: 1, adapters: { engine: { name: 'EngineAdapter.DLL' } } });
    expect(Object.keys(readPackage(path).adapters)).toEqual(['engine']);
    expect(inspectFile(path).findings.map(({ field }) => field)).toContain('EngineAdapterBinary');
  });

  test('a match-on-chip package, which is sound once its files are beside it', (context) => {
    const inf = readFileSync(needShared(context, 'wbf/inf/crosfingerprint.inf'));
    const path = packaged(inf, { 'crosfingerprint.dll': '', 'CrosFingerprintAdapter.dll': '' });
    const adapter = { path: join(path, '../CrosFingerprintAdapter.dll') };
    expect(readPackage(join(path, '..'))).toMatchObject({
      sensorMode: 2,
      databaseId: 'b50d01d8-c2b1-11ed-a508-00155ddcffec',
      adapters: { sensor: adapter, engine: adapter, storage: adapter },
    });
    expect(inspectFile(path).findings).toEqual([]);
  });
});

test('an INF means the same however it is saved and spelt', () => {
  const plain = meaningOf(EXAMPLE_INF);
  expect(plain).toMatchObject({ adapters: [['engine', 'exampleengine.dll', true]], sensorMode: 1, databaseId: ID });
  const spellings = [
    (text) => text.replaceAll('\n', '\r\n'),
    (text) => text.replaceAll(', ', ','),
    (text) => text.replace(/^(HK.*?)(\r?)$/gm, '$1; a "comment$2'),
    (text) => text.replace('NT.HW', 'hw').replaceAll('WinBioSensorAdapter', 'winbiosensoradapter'),
    (text) => text.replace(/AddReg = Unit, ?/, 'AddReg = Unit\nAddReg=\\\n  '),
    (text) => `${text.replaceAll('0x10001', '%REG_DWORD%')}REG_DWORD = 0x00010001\n`,
    (text) => text.replace(/,\s*,\s*"0"/, ',0x00010001,0'),
    (text) => text.replaceAll('NTamd64', 'NTamd64.10.0...18362'),
  ];
  const encodings = [
    (text) => text,
    (text) => `\ufeff${text}`,
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    (text) => Buffer.from(`; \xa9 Zo\xeb\n${text}`, 'latin1'),
  ];
  const withoutTypes = (meaning) => ({ ...meaning, values: meaning.values.map(([key, name]) => [key, name]) });
  fc.assert(
    fc.property(fc.subarray(spellings), fc.constantFrom(...encodings), (changes, encode) => {
      const text = changes.reduce((left, change) => change(left), EXAMPLE_INF);
      expect(withoutTypes(meaningOf(encode(text)))).toEqual(withoutTypes(plain));
    }),
    { numRuns: 40 },
  );
});

test('any text survives being quoted', () => {
  fc.assert(
    fc.property(fc.array(fc.string(), { minLength: 1 }), (values) => {
      const line = values.map((value) => `"${value.replace(/["%]/g, '$&$&')}"`).join(' , ');
      expect(parseInf(Buffer.from(`[S]\nKey = ${line} ; comment`)).get('s')).toMatchObject([{ key: 'Key', values }]);
    }),
  );
});

test('a damaged INF is read or refused, and never breaks the reader', () => {
  const damage = fc.tuple(fc.nat(EXAMPLE_INF.length), fc.nat(40), fc.stringMatching(/^[[\]",;=%\\\n x0-]{0,4}$/));
  fc.assert(
    fc.property(fc.array(damage, { maxLength: 4 }), (edits) => {
      const text = edits.reduce((left, [at, cut, put]) => left.slice(0, at) + put + left.slice(at + cut), EXAMPLE_INF);
      try {
        expect(inspectInf(Buffer.from(text)).format).toBeTruthy();
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { numRuns: 300 },
  );
});

test.for([
  ['[Models.NTamd64]', '[Models.NTamd64', /line 15 opens a section name/],
  ['"ExampleEngine.DLL"', '"ExampleEngine.DLL', /line 30 opens a quotation mark/],
  ['SensorMode, 0x10001, 1', 'SensorMode, 0x10001, basic', /line 27 has basic for its value/],
  ['DatabaseId,, %DatabaseId%', 'DatabaseId,, %Id%', /line 32 uses %Id%, which is not in/],
])('a broken line is named: %s', ([from, to, message]) => {
  expect(() => readPackage(packaged(edited(from, to)))).toThrow(message);
});

test.for([
  ['PlugIns = 11, WinBioPlugIns', 'PlugIns = 11', /goes to the wrong folder/],
  ['"ExampleEngine.DLL"', '"Other.dll"', /Other.dll, which is not in the package/],
  ['Unit, Database,', 'Unit,', /has no database key/],
  ['DatabaseId,, %DatabaseId%', 'DatabaseId,, 11111111-9D07-4E8A-B1A4-6C20D95E7F13', /another id/],
  ['WindowsHello = true', '', /lacks the signature attribute/],
  ['SensorMode, 0x10001, 1', 'SensorMode, 0x10001, 3', /must be 1 \(basic\) or 2/],
  ['DefaultConfiguration,, "0"', 'DefaultConfiguration,, "1"', /no such configuration/],
  ['Sensor.NT.HW]', 'Sensor.NT]', /not under the device's key/],
])('inspect finds what is wrong after a change to %s', ([from, to, message]) => {
  expect(inspectFile(packaged(EXAMPLE_INF)).findings).toEqual([]);
  expect(inspectFile(packaged(edited(from, to))).findings).toContainEqual(
    expect.objectContaining({ message: expect.stringMatching(message), line: expect.any(Number) }),
  );
});

test('another configuration can be chosen, and the default is the one that the INF names', () => {
  const first = EXAMPLE_INF.match(/^.*Configurations\\0.*\n/gm).join('');
  const second = first.replaceAll('\\0', '\\1').replace('SensorMode, 0x10001, 1', 'SensorMode, 0x10001, 2');
  const both = edited(first, first + second);
  expect(readPackage(packaged(both))).toMatchObject({ configuration: '0', sensorMode: 1 });
  expect(readPackage(packaged(both), 1)).toMatchObject({ configuration: '1', sensorMode: 2 });
  expect(readPackage(packaged(both.replace(',, "0"', ',, "1"'))).sensorMode).toBe(2);
});

test("a folder's biometric INF is told from its others, and two need choosing", () => {
  const files = { ...DLLS, 'bio.INF': EXAMPLE_INF, 'usb.inf': '[Version]\nSignature="$Windows NT$"\n' };
  expect(readPackage(folderOf(files)).inf).toMatch(/bio.INF$/);
  expect(() => readPackage(folderOf({ ...files, 'old.inf': EXAMPLE_INF }))).toThrow(/2 INF files, so name one/);
  expect(() => readPackage(folderOf(DLLS))).toThrow(/no INF file/);
});
