// What in an INF would keep Windows from building a unit, or Windows Hello from using it.
import { ADAPTER_KINDS } from '../../winbio/adapters.ts';
import { NULL_GUID, parseGuid } from '../../winbio/guid.ts';
import {
  binaryName,
  configurationsOf,
  defaultOf,
  type InfConfiguration,
  locate,
  named,
  vendorAdaptersOf,
} from './configuration.ts';
import { DATABASES_KEY, type Install, isWinBioValue, lastPart, lineIn, same } from './install.ts';
import type { InfValue } from './registry.ts';
import { type InfLine, PLUG_INS, type Sections } from './syntax.ts';

/** The message follows the name of the value. */
export type InfFinding = [name: string, line: InfLine | undefined, message: string];

interface Inf {
  sections: Sections;
  install: Install;
  /** The package's files, where they are known. */
  listing?: string[];
}

const REG_DWORD = 4;
const DATABASE_VALUES = ['BiometricType', 'Attributes', 'Format', 'InitialSize', 'AutoCreate', 'AutoName'];

const about = ({ name = '', line }: InfValue, message: string): InfFinding => [name, line, message];

function* adapterFindings({ sections, install, listing }: Inf, value: InfValue): Generator<InfFinding> {
  const name = lastPart(value.text);
  const copies = install.files.filter(({ target }) => same(lastPart(target), name));
  const wanted = name === value.text ? `${PLUG_INS}\\${name}` : value.text;
  if (listing && !locate(listing, install, value.text))
    yield about(value, `names ${name}, which is not in the package`);
  if (copies.length === 0) yield about(value, `names ${name}, which no CopyFiles list installs`);
  else if (!copies.some(({ target }) => same(target, wanted)))
    yield about(
      value,
      `names ${name}, which goes to the wrong folder: it is installed as ${copies[0].target}, and Windows loads ${wanted}`,
    );
  const attributes = (lineIn(sections, 'SignatureAttributes', name)?.values ?? []).map((section) =>
    lineIn(sections, section, 'WindowsHello'),
  );
  if (!attributes.some((line) => same(line?.values[0], 'true')))
    yield about(
      value,
      `names ${name}, which lacks the signature attribute WindowsHello = true under [SignatureAttributes]`,
    );
}

function* databaseFindings({ values }: Install, value: InfValue): Generator<InfFinding> {
  const id = parseGuid(value.text);
  if (!id || id === NULL_GUID) return yield about(value, `is "${value.text}", and must be a GUID of your own`);
  const databases = values.filter(({ key }) => key.toLowerCase().startsWith(`${DATABASES_KEY}\\`.toLowerCase()));
  const own = databases.filter(({ key }) => same(lastPart(key), `{${id}}`));
  const others = [...new Set(databases.map(({ key }) => lastPart(key)))].join(' and ');
  if (own.length === 0) {
    const found = others
      ? `has another id than the database key under WbioSrvc\\Databases, which is ${others}`
      : 'has no database key: it is missing under WbioSrvc\\Databases';
    return yield about(value, `${value.text} ${found}`);
  }
  const lacking = DATABASE_VALUES.filter((name) => !named(own, name));
  if (lacking.length) yield about(value, `has a database key without ${lacking.join(', ')}`);
  const type = named(own, 'BiometricType');
  if (type && type.text !== '8') yield about(type, `is ${type.text}, and must be 8 for fingerprints`);
}

function* configurationFindings(inf: Inf, { name, values }: InfConfiguration): Generator<InfFinding> {
  for (const required of ['SensorMode', 'DatabaseId', ...ADAPTER_KINDS.map(binaryName)])
    if (!named(values, required)?.text) yield [required, values[0].line, `is missing from configuration ${name}`];
  const [mode, system, database] = ['SensorMode', 'SystemSensor', 'DatabaseId'].map((one) => named(values, one));
  if (mode && !['1', '2'].includes(mode.text))
    yield about(mode, `is ${mode.text}, and must be 1 (basic) or 2 (advanced)`);
  for (const value of [mode, system])
    if (value && value.type !== REG_DWORD) yield about(value, 'must be a DWORD, with the flags 0x10001');
  if (system?.text !== '1')
    yield [
      'SystemSensor',
      (system ?? values[0]).line,
      `is not 1 in configuration ${name}, so nobody can sign in with it`,
    ];
  if (database?.text) yield* databaseFindings(inf.install, database);
}

export function* findingsOf(inf: Inf): Generator<InfFinding> {
  const { sections, install, listing } = inf;
  const configurations = configurationsOf(install);
  if (!sections.has('version')) yield ['[Version]', undefined, 'is missing'];
  for (const line of [...sections.values()].flat())
    if (line.undefinedString) yield [line.undefinedString, line, 'is not in [Strings]'];
  for (const { name, line } of install.missing)
    yield [`[${name}]`, line, 'is named here, and there is no such section'];
  if (configurations.length === 0)
    return yield ['WinBio\\Configurations', undefined, 'is not set, so Windows builds no unit from this file'];

  const stray = install.values.find((value) => isWinBioValue(value) && !value.key.startsWith(install.deviceKey));
  if (!install.device)
    yield ['[Manufacturer]', undefined, 'lists no device for 64-bit Windows that leads to the WinBio values'];
  else if (stray) yield about(stray, "is not under the device's key. Add it from the .HW section, with HKR");
  const chosen = defaultOf(install);
  if (!chosen) yield ['DefaultConfiguration', configurations[0].values[0].line, 'is missing'];
  else if (!configurations.some(({ name }) => name === chosen.text))
    yield about(chosen, `is ${chosen.text}, and there is no such configuration`);
  for (const configuration of configurations) yield* configurationFindings(inf, configuration);

  // A DLL that serves several times is reported once.
  const adapters = new Map(
    configurations
      .flatMap(vendorAdaptersOf)
      .reverse()
      .map(([, value]) => [lastPart(value.text).toLowerCase(), value]),
  );
  for (const value of adapters.values()) yield* adapterFindings(inf, value);
  for (const { target, source, line } of install.files)
    if (listing && !adapters.has(lastPart(target).toLowerCase()) && !locate(listing, install, target))
      yield [source, line, 'is to be copied, and is not in the package'];
}
