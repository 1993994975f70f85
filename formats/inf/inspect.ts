import { InputError } from '../../winbio/errors.ts';
import type { InspectedField, Inspection } from '../inspection.ts';
import { isWindowsAdapter } from './configuration.ts';
import { findingsOf } from './findings.ts';
import { type Install, installsOf, lastPart } from './install.ts';
import type { InfValue } from './registry.ts';
import { type InfLine, parseInf, type Sections } from './syntax.ts';

export const INF = 'INF';

const MEANINGS = new Map(
  Object.entries({
    DefaultConfiguration: 'The configuration that Windows uses',
    VirtualSecureConfiguration: 'The configuration for Enhanced Sign-in Security',
    VirtualSecureMode: 'With 1, the unit runs in Virtual Secure Mode',
    SensorMode: '1 is basic: the host matches. 2 is advanced: the sensor does',
    SystemSensor: 'With 1, it can be used to sign in',
    SensorAdapterBinary: 'The sensor adapter',
    EngineAdapterBinary: 'The engine adapter',
    StorageAdapterBinary: 'The storage adapter',
    DatabaseId: 'The database that holds its templates',
    BiometricType: '8 is fingerprints',
    AutoCreate: 'With 1, Windows creates the database',
    AutoName: 'With 1, Windows names its file',
    Exclusive: 'With 1, the device has one user at a time',
    Security: 'Who may open the device',
  }).map(([name, meaning]) => [name.toLowerCase(), meaning]),
);

const field = (
  group: string,
  name: string,
  value: string,
  { offset, size }: InfLine,
  meaning = '',
): InspectedField => ({ group, name, offset, size, value, meaning });

const meaningOf = ({ name = '', text }: InfValue): string | undefined =>
  isWindowsAdapter(text) ? "Windows' own. The bench uses its own in its place" : MEANINGS.get(name.toLowerCase());

function fieldsOf(sections: Sections, { device, deviceKey, values, files }: Install): InspectedField[] {
  const keys = [...new Set(values.map(({ key }) => key))];
  return [
    ...(sections.get('version') ?? []).map((line) => field('Version', line.key ?? '', line.values.join(','), line)),
    ...(device ? [field('Device', 'HardwareId', device.id, device.line, device.description)] : []),
    ...values
      .toSorted((a, b) => keys.indexOf(a.key) - keys.indexOf(b.key))
      .map((value) =>
        field(value.key.replace(deviceKey, 'HKR'), value.name || '(Default)', value.text, value.line, meaningOf(value)),
      ),
    ...files.map(({ target, source, line }) => field('Files', lastPart(target), target, line, `Copied from ${source}`)),
  ];
}

/** With the `listing` of the package's files, those that are missing are findings too. */
export function inspectInf(bytes: Uint8Array, listing?: string[]): Inspection {
  const blank = { format: INF, isHexDump: false, bytes, images: [], minutiae: [], fields: [], findings: [] };
  try {
    const sections = parseInf(bytes);
    const installs = installsOf(sections);
    const findings = installs
      .flatMap((install) => [...findingsOf({ sections, install, listing })])
      .map(([name, line, message]) => ({
        field: name,
        offset: line?.offset ?? 0,
        line: line?.number,
        message: `${name} ${message}.`,
      }));
    return {
      ...blank,
      fields: installs.flatMap((install) => fieldsOf(sections, install)),
      findings: [...new Map(findings.map((finding) => [finding.line + finding.message, finding])).values()].sort(
        (a, b) => a.offset - b.offset,
      ),
      note: 'it is the INF of a driver package, which holds no image. Run its adapters with --package',
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...blank, error: error.message };
  }
}
