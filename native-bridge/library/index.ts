// Loads a vendor's adapter libraries into the unit's process.

import { existsSync, realpathSync } from 'node:fs';
import type { DriverPackage } from '../../system/files/package.ts';
import { ADAPTER_KINDS, type AdapterKind, type Adapters, type Pipeline } from '../../winbio/adapters.ts';
import { InputError } from '../../winbio/errors.ts';
import { onWindows } from '../windows/win32.ts';
import { type BinaryFormat, type Library, readBinary } from './binary.ts';
import { dllLoader } from './dll/index.ts';
import { NativePipeline } from './native-pipeline.ts';
import { loadSharedObject } from './shared-object.ts';
import type { Surroundings } from './surroundings.ts';
import { exportName, readTable, type Table, type TableFacts } from './table.ts';

/** `all` stands for every table that the library exports, unless another path is given for that table. */
export type LibraryPaths = Partial<Record<AdapterKind | 'all', string>>;

export interface LoadedAdapters {
  adapters: Partial<Adapters>;
  tables: Partial<Record<AdapterKind, TableFacts>>;
  notices: string[];
  /** For calls at the level of the C interface. */
  native: NativePipeline;
}

const OWN_FORMAT: BinaryFormat = onWindows
  ? 'DLL'
  : process.platform === 'darwin'
    ? 'macOS library'
    : 'Linux shared object';

/** Loads each file once, so that adapters from one library share its globals. */
function loader(native: NativePipeline, surroundings: Surroundings): (path: string) => Library {
  const byFile = new Map<string, Library>();
  let loadDll: ((path: string) => Library) | undefined;
  return (path) => {
    const known = existsSync(path) && byFile.get(realpathSync(path));
    if (known) return known;
    const { bytes, format } = readBinary(path);
    if (format !== OWN_FORMAT) throw new InputError(`${path} is a ${format}, and a ${OWN_FORMAT} is needed here.`);
    if (onWindows) loadDll ??= dllLoader(native.exposeSensor(), surroundings);
    const library = loadDll ? loadDll(path) : loadSharedObject(path, bytes);
    byFile.set(realpathSync(path), library);
    return library;
  };
}

function packaged(kind: AdapterKind, from?: DriverPackage): string | undefined {
  const adapter = from?.adapters[kind];
  if (!adapter || adapter.path) return adapter?.path;
  throw new InputError(
    `${from.inf} names ${adapter.name} as its ${kind} adapter, and that is not in the package. Put it beside the INF, or give --${kind}-adapter.`,
  );
}

const kindsIn = (library?: Library): AdapterKind[] => ADAPTER_KINDS.filter((kind) => library?.symbol(exportName(kind)));

function missingExport(path: string, wanted: readonly AdapterKind[], library?: Library): InputError {
  const others = kindsIn(library).map(exportName);
  const advice = others.length ? `It exports ${others.join(' and ')}.` : 'In C++ the function must be extern "C".';
  return new InputError(`${path} does not export ${wanted.map(exportName).join(' or ')}. ${advice}`);
}

/** `pipeline.sensorHandle` must be set. Its adapters are looked up at each call, and may be assigned afterwards. */
export function loadAdapters(paths: LibraryPaths, pipeline: Pipeline, surroundings: Surroundings = {}): LoadedAdapters {
  const native = new NativePipeline(pipeline);
  const load = loader(native, surroundings);
  const inAll = paths.all ? kindsIn(load(paths.all)) : [];
  if (paths.all && !inAll.length) throw missingExport(paths.all, ADAPTER_KINDS);

  const tables: Partial<Record<AdapterKind, Table>> = {};
  for (const kind of ADAPTER_KINDS) {
    const path = paths[kind] || (inAll.includes(kind) && paths.all) || packaged(kind, surroundings.from);
    if (!path) continue;
    const query = load(path).symbol(exportName(kind));
    if (!query) throw missingExport(path, [kind], load(path));
    tables[kind] = readTable(kind, path, query);
  }

  const [engine, storage] = [tables.engine, tables.storage].map((table) => table && load(table.facts.path));
  const notices =
    engine !== storage && kindsIn(engine).includes('storage')
      ? [
          `${tables.engine?.facts.path} has a storage adapter of its own, which is not in use. An engine that matches on its chip finds no finger without it.`,
        ]
      : [];
  return {
    adapters: Object.keys(tables).length ? native.connect(tables) : {},
    tables: Object.fromEntries(Object.entries(tables).map(([kind, table]) => [kind, table.facts])),
    notices,
    native,
  };
}
