// What Windows would do with an INF for its biometric device: the files that it copies, and the values that it adds.
import { addValue, type InfValue } from './registry.ts';
import { DIRECTORY_IDS, type InfLine, type Sections } from './syntax.ts';

export interface InfFile {
  /** The full path that it gets on Windows. */
  target: string;
  /** Within the package, with backslashes. */
  source: string;
  line: InfLine;
}

export interface Install {
  /** Absent where no device leads to the WinBio values. */
  device?: { description: string; id: string; line: InfLine };
  /** The key that HKR stands for in the device's .HW section. */
  deviceKey: string;
  files: InfFile[];
  values: InfValue[];
  /** Sections that a line names and the file lacks. */
  missing: { name: string; line: InfLine }[];
}

const CONTROL_SET = 'HKLM\\System\\CurrentControlSet';
const CLASS_KEY = `${CONTROL_SET}\\Control\\Class\\{53d29ef7-377c-4d14-864b-eb3a85769359}\\0000`;
export const DATABASES_KEY = `${CONTROL_SET}\\Services\\WbioSrvc\\Databases`;

export const same = (a: string | undefined, b: string): boolean => a?.toLowerCase() === b.toLowerCase();
export const lastPart = (path: string): string => path.slice(path.lastIndexOf('\\') + 1);
const joined = (...parts: (string | undefined)[]): string =>
  parts.flatMap((part = '') => part.split(/[\\/]/).filter((name) => name && name !== '.')).join('\\');

export const lineIn = (sections: Sections, section: string, key: string): InfLine | undefined =>
  sections.get(section.toLowerCase())?.find((line) => same(line.key, key));

/** An .inx still has $ARCH$ where the build puts the processor. */
const forProcessor = (name: string): string[] => [`${name}amd64`, `${name}$arch$`];

function fileOf(sections: Sections, list: string, line: InfLine, [name, original]: string[]): InfFile {
  const about = (table: string, key: string): string[] =>
    [...forProcessor(`${table}.`), table].map((section) => lineIn(sections, section, key)).find(Boolean)?.values ?? [];
  const [id = '11', subfolder] =
    (lineIn(sections, 'DestinationDirs', list) ?? lineIn(sections, 'DestinationDirs', 'DefaultDestDir'))?.values ?? [];
  const [disk = '', onDisk] = about('SourceDisksFiles', original || name);
  return {
    target: joined(id === '-1' ? '' : (DIRECTORY_IDS.get(id) ?? `%${id}%`), subfolder, name),
    source: joined(about('SourceDisksNames', disk)[3], onDisk, original || name),
    line,
  };
}

/** `parts` are install sections, each with whether HKR is the device's key there. */
function installOf(
  sections: Sections,
  parts: [section: string, isHardware: boolean][],
  device?: Install['device'],
): Install {
  const deviceKey = `${CONTROL_SET}\\Enum\\${device?.id || 'Root\\Biometric'}\\0000\\Device Parameters`;
  const install: Install = { device, deviceKey, files: [], values: [], missing: [] };
  const values = new Map<string, InfValue>();
  const followed = new Set<string>();

  function follow(section: string, hkr: string): void {
    if (followed.has(section)) return;
    followed.add(section);
    for (const line of sections.get(section) ?? []) {
      const directive = line.key?.toLowerCase();
      const [service, , serviceSection] = line.values;
      if (directive === 'addservice' && serviceSection)
        follow(serviceSection.toLowerCase(), `${CONTROL_SET}\\Services\\${service}`);
      for (const name of line.values.filter(Boolean)) {
        const listed = sections.get(name.toLowerCase());
        // What is needed and not here is in one of Windows' own files.
        if (directive === 'needs') follow(name.toLowerCase(), hkr);
        else if (directive !== 'addreg' && directive !== 'copyfiles') break;
        else if (name.startsWith('@')) install.files.push(fileOf(sections, '', line, [name.slice(1)]));
        else if (!listed) install.missing.push({ name, line });
        else if (directive === 'addreg') for (const entry of listed) addValue(values, entry, hkr);
        else install.files.push(...listed.map((entry) => fileOf(sections, name, entry, entry.values)));
      }
    }
  }

  for (const [section, isHardware] of parts) follow(section, isHardware ? deviceKey : CLASS_KEY);
  return { ...install, values: [...values.values()] };
}

/** The sections that list devices for 64-bit Windows, the newest Windows first. */
function modelSections(sections: Sections): string[] {
  const newestFirst = new Intl.Collator('en', { numeric: true });
  return (sections.get('manufacturer') ?? []).flatMap(({ values: [name, ...targets] }) => [
    ...targets
      .filter((target) => /^nt(amd64|\$arch\$|)(\.|$)/i.test(target))
      .sort((a, b) => newestFirst.compare(b, a))
      .map((target) => `${name}.${target}`),
    name,
  ]);
}

export const isWinBioValue = ({ key }: InfValue): boolean => /\\WinBio\\Configurations(\\|$)/i.test(key);

/** One for each different way in which the file installs a biometric unit. Failing that, one for all that is in it. */
export function installsOf(sections: Sections): Install[] {
  const installs = new Map<string, Install>();
  for (const line of modelSections(sections).flatMap((name) => sections.get(name.toLowerCase()) ?? [])) {
    const [name, id = ''] = line.values;
    const bases = [...forProcessor(`${name}.nt`), `${name}.nt`, name].map((base) => base.toLowerCase());
    const [main, hardware, services] = ['', '.hw', '.services'].map(
      (suffix) => bases.map((base) => base + suffix).find((section) => sections.has(section)) ?? '',
    );
    const device = { description: line.key ?? '', id, line };
    const install = installOf(
      sections,
      [
        [main, false],
        [services, false],
        [hardware, true],
      ],
      device,
    );
    const lines = install.values
      .filter(isWinBioValue)
      .map(({ line }) => line.number)
      .join();
    if (lines && !installs.has(lines)) installs.set(lines, install);
  }
  return installs.size
    ? [...installs.values()]
    : [
        installOf(
          sections,
          [...sections.keys()].map((name) => [name, true]),
        ),
      ];
}
