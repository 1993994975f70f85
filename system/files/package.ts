// A driver package on disk: its INF, and the files that the INF names.
import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import {
  chooseConfiguration,
  configurationsOf,
  defaultOf,
  locate,
  named,
  vendorAdaptersOf,
} from '../../formats/inf/configuration.ts';
import { installsOf, lastPart } from '../../formats/inf/install.ts';
import type { RegistryValue } from '../../formats/inf/registry.ts';
import { lineError, PLUG_INS, parseInf } from '../../formats/inf/syntax.ts';
import type { AdapterKind } from '../../winbio/adapters.ts';
import { SensorMode } from '../../winbio/constants.ts';
import { InputError } from '../../winbio/errors.ts';
import { type Guid, parseGuid } from '../../winbio/guid.ts';
import { namingFile } from './file-error.ts';
import { isInfName, listPackage } from './package-listing.ts';
import { readBytes } from './read-bytes.ts';

export interface DriverPackage {
  inf: string;
  configuration: string;
  /** The vendor's. Without a path, the file is not in the package. */
  adapters: Partial<Record<AdapterKind, { name: string; path?: string }>>;
  sensorMode?: number;
  databaseId?: Guid;
  /** Where Windows would put each file, and where it is here. */
  files: { target: string; path: string }[];
  values: RegistryValue[];
  /** What was assumed. */
  notices: string[];
}

const within = (folder: string, path: string): string => join(folder, ...path.split('\\'));

/** A package may have an INF for each of its drivers. The one with WinBio values is meant. */
function findInf(folder: string): string {
  const all = listPackage(folder).filter(isInfName);
  const isBiometric = (name: string): boolean => {
    try {
      return configurationsOf(installsOf(parseInf(readBytes(within(folder, name))))[0]).length > 0;
    } catch {
      return false;
    }
  };
  const narrowings = [isBiometric, (name: string) => !name.includes('\\'), (name: string) => /\.inf$/i.test(name)];
  const names = narrowings.reduce((left, keeps) => (left.some(keeps) ? left.filter(keeps) : left), all);
  if (names.length === 1) return within(folder, names[0]);
  throw new InputError(
    names.length ? `it has ${names.length} INF files, so name one: ${names.join(', ')}` : 'it has no INF file',
  );
}

function readInf(inf: string, wanted: string | undefined): DriverPackage {
  const [install, other] = installsOf(parseInf(readBytes(inf)));
  const configuration = chooseConfiguration(install, wanted);
  const listing = listPackage(dirname(inf));
  const pathOf = (name: string): string | undefined => {
    const found = locate(listing, install, name);
    return found && within(dirname(inf), found);
  };
  const broken = configuration.values.find(({ line }) => line.undefinedString)?.line;
  if (broken) throw lineError(broken, `uses ${broken.undefinedString}, which is not in [Strings]`);
  const [mode, database, secure] = ['SensorMode', 'DatabaseId', 'VirtualSecureMode'].map((name) =>
    named(configuration.values, name),
  );
  const sensorMode = mode && [SensorMode.BASIC, SensorMode.ADVANCED].find((known) => known === Number(mode.text));
  const databaseId = database && parseGuid(database.text);
  if (mode && !sensorMode) throw lineError(mode.line, `sets SensorMode to ${mode.text}, and it must be 1 or 2`);
  if (database && !databaseId)
    throw lineError(database.line, `sets DatabaseId to "${database.text}", which is no GUID`);

  const adapters = vendorAdaptersOf(configuration).map(
    ([kind, { text }]) => [kind, { name: lastPart(text), path: pathOf(text) }] as const,
  );
  const targets = [
    ...install.files.map(({ target }) => target),
    ...adapters.map(([, { name }]) => `${PLUG_INS}\\${name}`),
  ];
  return {
    inf,
    configuration: configuration.name,
    adapters: Object.fromEntries(adapters),
    sensorMode,
    databaseId,
    files: targets.flatMap((target) => [pathOf(target) ?? []].flat().map((path) => ({ target, path }))),
    values: install.values.map(({ key, name, type, data }) => ({ key, name, type, data })),
    notices: [
      other && `The INF sets up several devices in different ways. The first is taken: ${install.device?.id}.`,
      !wanted && !defaultOf(install) && `The INF names no default configuration, so ${configuration.name} is taken.`,
      !named(configuration.values, 'EngineAdapterBinary') && 'The INF names no engine adapter.',
      secure?.text === '1' && 'This configuration is for Virtual Secure Mode. Here its adapters run outside it.',
    ].filter((notice) => typeof notice === 'string'),
  };
}

/** `path` is an INF, or the folder that has one. */
export function readPackage(path: string, configuration?: number): DriverPackage {
  const inf = namingFile('read', path, () => (statSync(path).isDirectory() ? findInf(path) : path));
  return namingFile('read', inf, () => readInf(resolve(inf), configuration?.toString()));
}
