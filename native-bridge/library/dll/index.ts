// Loads a vendor's DLLs so that they find their device, their files and their registry values.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { HR } from '../../../winbio/hresult.ts';
import { bindAll, GetModuleHandleW, GetProcAddress, isWine, kernel32 } from '../../windows/win32.ts';
import type { Library } from '../binary.ts';
import { makeCopyFolder } from '../copy-folder.ts';
import { interceptImport } from '../device-io.ts';
import { allowExceptions } from '../stubs.ts';
import type { Surroundings } from '../surroundings.ts';
import { Copies, patchImports, type Replace } from './copies.ts';
import { explain } from './explain.ts';
import { fileHooks } from './files.ts';
import { type Hooks, hooked, runSteps } from './hook.ts';
import { libraryHooks, loadCopy, systemLoader } from './libraries.ts';
import { C_RUNTIMES, DEBUG_OUTPUT_HOOKS, joinOutputToTrace } from './output.ts';
import { OwnRegistry } from './own-registry.ts';
import { importsOf } from './pe.ts';
import { Places } from './places.ts';
import { registryHooks } from './registry.ts';
import { wideResult } from './text.ts';

const SetErrorMode = kernel32('uint32 SetErrorMode(uint32)');
const GetModuleFileNameW = kernel32('uint32 GetModuleFileNameW(uint64, void *, uint32)');
const [NO_LOADER_DIALOGS, NO_CRASH_REPORT] = [0x8001, 0x2];
const INTEGRITY_NOTE = "cleared in the bench's copy, so that it needs no signature";

/** Makes one stub for each function and folder, however often it is asked for. */
function replacing(hooks: () => Hooks, fallback?: Replace): Replace {
  const stubs = new Map<string, bigint | undefined>();
  return (name, original, home) => {
    const [id, hook] = [`${name} ${original} ${home}`, Object.hasOwn(hooks(), name) ? hooks()[name] : undefined];
    if (!stubs.has(id)) stubs.set(id, hook ? hooked(hook, original, { home }) : fallback?.(name, original));
    return stubs.get(id);
  };
}

/** Call once in a process. */
export function dllLoader(
  sensorHandle: bigint,
  { from, database, report = () => {} }: Surroundings,
): (path: string) => Library {
  joinOutputToTrace();
  allowExceptions();
  // Under Wine the report is one line of text, and the only thing that tells a crash from an exit.
  SetErrorMode(NO_LOADER_DIALOGS | (isWine() ? 0 : NO_CRASH_REPORT));
  // A hook may run while a DllMain holds the loader's lock, and looking a function up would then wait for ever.
  bindAll('kernel32.dll', 'advapi32.dll');

  const folder = makeCopyFolder();
  const id = createHash('sha1')
    .update(from?.inf.toLowerCase() ?? '')
    .digest('hex')
    .slice(0, 8);
  const written = `${database ?? join(folder, 'unit')}.package-${id}`;
  const places = new Places(folder, database, from && { from, installed: makeCopyFolder(), written });
  const system = systemLoader();
  const replace = replacing(
    () => hooks,
    (name, original) => interceptImport(name, original, sensorHandle),
  );
  const copies = new Copies(folder, places, replace, ({ original, hadIntegrityCheck }) =>
    report(
      'Loaded',
      { path: original, ...(hadIntegrityCheck && { '/INTEGRITYCHECK': INTEGRITY_NOTE }) },
      { hr: HR.S_OK },
    ),
  );
  const files = fileHooks(places, report);
  const hooks: Hooks = {
    ...files,
    ...DEBUG_OUTPUT_HOOKS,
    ...libraryHooks(system, copies, replace, report),
    ...registryHooks(from && new OwnRegistry(from.values, join(written, 'registry.json')), report),
  };
  // A C runtime that is not linked into the adapter opens its files for it.
  for (const module of Object.keys(C_RUNTIMES).map((name) => GetModuleHandleW(name))) {
    const path = wideResult((buffer, length) => GetModuleFileNameW(module, buffer, length));
    patchImports(
      module,
      importsOf(readFileSync(path)),
      replacing(() => files),
    );
  }

  return (path) => {
    const copy = copies.of(resolve(path));
    const { result: module, error } = runSteps(loadCopy(system, copies, copy));
    if (!module) throw runSteps(explain(system, path, copy, error));
    return { symbol: (name) => GetProcAddress(module, name) };
  };
}
