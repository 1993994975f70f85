import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Fault } from '../../winbio/errors.ts';
import { hresultFromWin32, hresultMeaning } from '../../winbio/hresult.ts';
import { u32, u64 } from '../../winbio/struct.ts';
import {
  cFunction,
  GetLastError,
  GetModuleHandleW,
  GetProcAddress,
  isWine,
  kernel32,
  VirtualProtect,
} from '../windows/win32.ts';
import type { Library } from './binary.ts';
import { type Import, importsOf } from './binary.ts';
import { makeCopyFolder } from './copy-folder.ts';
import { interceptImport } from './device-io.ts';
import { NULL, readValue, writeAddress } from './memory.ts';
import { allowExceptions } from './stubs.ts';
import type { Surroundings } from './surroundings.ts';

const LoadLibraryExW = kernel32('uint64 LoadLibraryExW(str16, uint64, uint32)');
const SetDllDirectoryW = kernel32('int SetDllDirectoryW(str16)');
const SetErrorMode = kernel32('uint32 SetErrorMode(uint32)');
const GetStdHandle = kernel32('uint64 GetStdHandle(int)');
const SetStdHandle = kernel32('int SetStdHandle(int, uint64)');
const [STD_OUTPUT_HANDLE, STD_ERROR_HANDLE] = [-11, -12];
const LOAD_WITH_ALTERED_SEARCH_PATH = 8;
const [NO_LOADER_DIALOGS, NO_CRASH_REPORT] = [0x8001, 0x2];
const PAGE_EXECUTE_READWRITE = 0x40;
const [ERROR_NOACCESS, ERROR_DLL_INIT_FAILED] = [998, 1114];
const [UNBUFFERED, MSVCRT_FILE_SIZE] = [4, 48];

/** A Windows adapter logs to the debugger, and that belongs with its printed output. */
const DEBUG_OUTPUT: Record<string, string | undefined> = { OutputDebugStringA: 'puts', OutputDebugStringW: '_putws' };

/** So that what an adapter prints lands under its call, and is not lost in a crash. Each C runtime has its own stdout. */
function joinOutputToTrace(): void {
  const streams: Record<string, (descriptor: number) => bigint> = {
    'msvcrt.dll': (descriptor) =>
      cFunction('msvcrt.dll', 'uint64 __iob_func()')() + BigInt(descriptor * MSVCRT_FILE_SIZE),
    'ucrtbase.dll': cFunction('ucrtbase.dll', 'uint64 __acrt_iob_func(uint32)'),
  };
  for (const [runtime, stream] of Object.entries(streams)) {
    cFunction(runtime, 'int _dup2(int, int)')(1, 2);
    for (const descriptor of [1, 2])
      cFunction(runtime, 'int setvbuf(uint64, void *, int, size_t)')(stream(descriptor), null, UNBUFFERED, 0);
  }
  // For a runtime that is linked into the DLL.
  SetStdHandle(STD_ERROR_HANDLE, GetStdHandle(STD_OUTPUT_HANDLE));
}

/** Windows locks a loaded DLL, so it is copied, with the DLLs beside it that it needs. Gives each copy's imports. */
function copyWithDependencies(original: string, folder: string, copies = new Map<string, Import[]>()): typeof copies {
  const bytes = readFileSync(original);
  const copy = join(folder, basename(original));
  const imports = importsOf(bytes);
  writeFileSync(copy, bytes);
  copies.set(copy, imports);
  for (const library of new Set(imports.map(({ library }) => basename(library)))) {
    const sibling = join(dirname(original), library);
    if (existsSync(sibling) && !existsSync(join(folder, library))) copyWithDependencies(sibling, folder, copies);
  }
  return copies;
}

function explain(path: string, error: number, folder: string, copies: Map<string, Import[]>): Fault {
  if (error === ERROR_DLL_INIT_FAILED) return new Fault(`${path} could not be loaded: its DllMain failed.`);
  if (error === ERROR_NOACCESS) return new Fault(`${path} could not be loaded: its DllMain or a constructor crashed.`);
  // Dependencies come first, so that the one to blame is named and not the DLL that needs it.
  for (const { library, name } of [...copies.values()].reverse().flat()) {
    const copy = join(folder, library);
    const module = LoadLibraryExW(
      existsSync(copy) ? copy : library,
      NULL,
      existsSync(copy) ? LOAD_WITH_ALTERED_SEARCH_PATH : 0,
    );
    if (!module && existsSync(copy))
      return new Fault(`${path} needs ${library}, and the one beside it cannot be loaded. Is it a 64-bit DLL?`);
    if (!module)
      return new Fault(`${path} has a missing dependency: ${library} was not found. Put it beside the adapter.`);
    if (name && !GetProcAddress(module, name))
      return new Fault(`${path} has a missing dependency: ${library} lacks ${name}.`);
  }
  return new Fault(`${path} could not be loaded, and may be damaged. ${hresultMeaning(hresultFromWin32(error))}`);
}

/** Imports are chosen by name, so it does not matter whether they come from kernel32 or from an API set. */
function patchImports(module: bigint, imports: Import[], sensorHandle: bigint): void {
  for (const { name = '', slot } of imports) {
    const address = module + BigInt(slot);
    const printer = DEBUG_OUTPUT[name];
    const replacement = printer
      ? GetProcAddress(GetModuleHandleW('msvcrt.dll'), printer)
      : interceptImport(name, readValue(address, u64), sensorHandle);
    if (!replacement) continue;
    const protection = new Uint8Array(u32.size);
    VirtualProtect(address, u64.size, PAGE_EXECUTE_READWRITE, protection);
    writeAddress(address, replacement);
    VirtualProtect(address, u64.size, u32.decode(protection), protection);
  }
}

export const dllLoader = (sensorHandle: bigint, _: Surroundings) => (path: string) => loadDll(path, sensorHandle);

function loadDll(path: string, sensorHandle: bigint): Library {
  joinOutputToTrace();
  allowExceptions();
  // Under Wine the report is one line of text, and the only thing that tells a crash from an exit.
  SetErrorMode(NO_LOADER_DIALOGS | (isWine() ? 0 : NO_CRASH_REPORT));
  // For DLLs that the adapter loads by name while it runs.
  SetDllDirectoryW(dirname(resolve(path)));
  const folder = makeCopyFolder();
  const copies = copyWithDependencies(resolve(path), folder);
  const module = LoadLibraryExW(join(folder, basename(path)), NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
  if (!module) throw explain(path, Number(GetLastError()), folder, copies);
  for (const [copy, imports] of copies) {
    // A dependency whose name was loaded already is not loaded again.
    const base = GetModuleHandleW(copy);
    if (base) patchImports(base, imports, sensorHandle);
  }
  return { symbol: (name) => GetProcAddress(module, name) };
}
