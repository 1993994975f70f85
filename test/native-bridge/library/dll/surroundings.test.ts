// What a vendor's DLL finds around it, under Wine.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readBinary } from '../../../../native-bridge/library/binary.ts';
import { WINE_PREFIX } from '../../../../native-bridge/windows/wine.ts';
import { buildNative, changedAdapter, exampleAdapter, needRunner } from '../../../support/native.ts';
import { EXAMPLE_INF, folderOf } from '../../../support/package.ts';
import { scratch } from '../../../support/scratch.ts';
import { openTestUnit } from '../../../support/units.ts';

const changed = (context, kind, changes) => {
  needRunner(context, 'dll');
  return changedAdapter(context, kind, { ...changes, extension: 'dll' });
};

const probe = (context) =>
  changed(context, 'engine', {
    source: readFileSync(new URL('probe.c', import.meta.url), 'utf8'),
    change: 'OnLoad();',
    args: ['-lshlwapi'],
  });

const helper = (context, name) =>
  buildNative(context, 'helper.dll', {
    source: `__declspec(dllexport) const char *Name(void) { return "${name}"; }`,
  });

/** Starts and ends a unit, and gives what its adapters printed as name=value. */
async function probed(options) {
  const { unit, log } = await openTestUnit(options);
  await unit.close();
  const lines = log.entries.filter(({ kind }) => kind === 'output').map(({ name }) => name.split('='));
  return { printed: Object.fromEntries(lines), entries: log.entries };
}

const FILES = { 'model.dat': 'model', 'probe.ini': '[Sensor]\r\nWidth=96\r\n', 'count.dat': '0' };

const FOUND = {
  fopen: 'model',
  relative: 'model',
  CreateFileA: 'yes',
  PathFileExists: '1',
  profile: '96',
  found: 'probe.ini',
  absent: '1',
  beside: 'model',
  besideA: 'model',
  byName: 'mine',
  same: '1',
  machine: '0',
  debug: 'Zoë 指紋',
};

test('a package finds what its INF installs and what it wrote, and leaves nothing for the next', async (context) => {
  const inf = EXAMPLE_INF.replace('ExampleDecoder.dll\n', `helper.dll\n${Object.keys(FILES).join('\n')}\n`)
    .replace('CopyFiles = PlugIns', 'CopyFiles = PlugIns, Tables')
    .replace(
      '[DestinationDirs]',
      '[Tables]\nrenamed.dat, table.bin\n[DestinationDirs]\nTables = 11, WinBioPlugIns\\Tables',
    )
    .replace(
      '[Settings]',
      '[Settings]\nHKLM,Software\\Probe\\Settings,Gain,0x10001,7\nHKLM,Software\\Probe\\Settings,Chip,,"Milan"',
    );
  const adapter = { copyOf: await probe(context) };
  const parts = { ...FILES, 'helper.dll': { copyOf: await helper(context, 'mine') } };
  const folder = folderOf({ 'probe.inf': inf, 'x64/ExampleEngine.dll': adapter }, join(scratch(), 'Zoë’s 指紋'));
  folderOf({ ...parts, 'table.bin': 'table' }, join(folder, 'data'));
  const listing = readdirSync(folder, { recursive: true });
  const db = join(scratch(), 'bench.db');

  const first = await probed({ package: folder, db });
  expect(first.printed).toEqual({
    ...FOUND,
    DllMain: '7 mine',
    renamed: 'table',
    chip: 'Milan',
    lookedUp: '7',
    thread: '7 model',
    runs: '1 x 0x',
  });
  expect(first.entries.filter(({ kind, failed }) => kind === 'library' && failed).map(({ args }) => args)).toEqual([
    { file: 'C:\\Windows\\System32\\WinBioPlugIns\\absent.dat' },
    { key: 'HKLM\\Software\\Probe\\Settings', value: 'Runs' },
  ]);
  expect((await probed({ package: folder, db })).printed.runs).toBe('2 xx 0xx');
  expect(readdirSync(folder, { recursive: true })).toEqual(listing);
  expect(readFileSync(join(folder, 'data/count.dat'), 'utf8')).toBe('0');
  expect(existsSync(join(WINE_PREFIX, 'drive_c/ProgramData/RidgebenchProbe'))).toBe(false);

  // Without an INF it has what lies beside it, and nothing of the package.
  const loose = folderOf({ ...parts, 'engine.dll': adapter }, join(scratch(), '指紋'));
  expect((await probed({ engineAdapter: join(loose, 'engine.dll'), db })).printed).toEqual({
    ...FOUND,
    DllMain: '0 mine',
    renamed: 'none',
    chip: 'none',
    lookedUp: '0',
    thread: '0 model',
  });
});

test('two adapters from two folders each find their own libraries and files', async (context) => {
  const options = {};
  for (const kind of ['engine', 'storage']) {
    const own = await helper(context, kind);
    const adapter = await changed(context, kind, {
      source: 'const char *Name(void);',
      change: `
        const char *(*Late)(void) = (void *)GetProcAddress(LoadLibraryW(L"late.dll"), "Name");
        char data[16] = "";
        DWORD size;
        ReadFile(CreateFileA("data.bin", GENERIC_READ, 1, NULL, OPEN_EXISTING, 0, NULL), data, 15, &size, NULL);
        printf("${kind}=%s %s %s\\n", Name(), Late(), data);`,
      args: ['-L', dirname(own), '-lhelper'],
    });
    const files = { 'adapter.dll': { copyOf: adapter }, 'helper.dll': { copyOf: own }, 'late.dll': { copyOf: own } };
    options[`${kind}Adapter`] = join(folderOf({ ...files, 'data.bin': kind }), 'adapter.dll');
  }
  expect((await probed(options)).printed).toEqual({
    engine: 'engine engine engine',
    storage: 'storage storage storage',
  });
});

test("/INTEGRITYCHECK is cleared in the copy alone, and a file opened later does not get Node's stderr", async (context) => {
  const built = await changed(context, 'storage', {
    source: 'extern IMAGE_DOS_HEADER __ImageBase;',
    change: `
      IMAGE_NT_HEADERS *headers = (void *)((char *)&__ImageBase + __ImageBase.e_lfanew);
      printf("flag=%d\\n", headers->OptionalHeader.DllCharacteristics & IMAGE_DLLCHARACTERISTICS_FORCE_INTEGRITY);
      // Node's own runtime gave this its handle at start-up.
      intptr_t (*HandleOf)(int) = (void *)GetProcAddress(GetModuleHandleW(NULL), "uv_get_osfhandle");
      printf("stderr=%d\\n", GetFileType((HANDLE)HandleOf(2)) == GetFileType((HANDLE)HandleOf(1)));`,
    args: ['-Wl,--forceinteg', '-Wno-array-bounds'],
  });
  const bytes = readFileSync(built);
  const adapter = join(scratch(), 'storage.dll');
  writeFileSync(adapter, bytes);
  const { printed, entries } = await probed({ adapter });
  expect(printed).toEqual({ flag: '0', stderr: '1' });
  expect(entries.find(({ name }) => name === 'Loaded').args).toHaveProperty(['/INTEGRITYCHECK']);
  expect(readFileSync(adapter).equals(bytes)).toBe(true);
});

test('a build for ARM64 Windows refuses a DLL at once', async (context) => {
  const adapter = await exampleAdapter(context, 'sensor', 'dll');
  onTestFinished(() => vi.restoreAllMocks());
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  vi.spyOn(process, 'arch', 'get').mockReturnValue('arm64');
  expect(() => readBinary(adapter)).toThrow(/is for ARM64.*Use its x64 build/);
});
