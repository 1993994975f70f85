// The values under WinBio\Configurations, which say what a unit is made of.
import { ADAPTER_KINDS, type AdapterKind, capitalise } from '../../winbio/adapters.ts';
import { InputError } from '../../winbio/errors.ts';
import { type Install, isWinBioValue, lastPart, same } from './install.ts';
import type { InfValue } from './registry.ts';

export interface InfConfiguration {
  /** Its number, as the key spells it. */
  name: string;
  values: InfValue[];
}

export const named = (values: InfValue[], name: string): InfValue | undefined =>
  values.find((value) => same(value.name, name));

export const binaryName = (kind: AdapterKind): string => `${capitalise(kind)}AdapterBinary`;

/** The adapters that come with Windows, and so not with the package. */
export const isWindowsAdapter = (name: string): boolean =>
  /^WinBio(Sensor|Storage|VsmNull)Adapter(\.dll)?$/i.test(lastPart(name));

export const defaultOf = ({ values }: Install): InfValue | undefined =>
  named(values.filter(isWinBioValue), 'DefaultConfiguration');

export function configurationsOf({ values }: Install): InfConfiguration[] {
  const nameOf = ({ key }: InfValue): string | undefined => /\\WinBio\\Configurations\\([^\\]+)$/i.exec(key)?.[1];
  const names = new Set(values.flatMap((value) => nameOf(value) ?? []));
  return [...names].map((name) => ({ name, values: values.filter((value) => nameOf(value) === name) }));
}

/** The one that is asked for, or else the default, or else the first. */
export function chooseConfiguration(install: Install, wanted = defaultOf(install)?.text): InfConfiguration {
  const all = configurationsOf(install);
  if (all.length === 0) {
    const [missing] = install.missing;
    const cause = missing
      ? `: line ${missing.line.number} names the section [${missing.name}], which is not there`
      : '';
    throw new InputError(`it sets no values under WinBio\\Configurations, and so names no adapters${cause}`);
  }
  const chosen = wanted === undefined ? all[0] : all.find(({ name }) => name === wanted);
  if (chosen) return chosen;
  throw new InputError(
    `it has no configuration ${wanted}. Choose ${all.map(({ name }) => name).join(' or ')} with --configuration`,
  );
}

/** The vendor's own adapters in a configuration. */
export const vendorAdaptersOf = ({ values }: InfConfiguration): [AdapterKind, InfValue][] =>
  ADAPTER_KINDS.flatMap((kind) => {
    const value = named(values, binaryName(kind));
    return value?.text && !isWindowsAdapter(value.text) ? [[kind, value]] : [];
  });

/** The file in the package that Windows would install under this name. `listing` has paths with backslashes. */
export function locate(listing: string[], { files }: Install, name: string): string | undefined {
  const source =
    files.find(({ target }) => same(target, name))?.source ??
    files.find(({ target }) => same(lastPart(target), lastPart(name)))?.source ??
    lastPart(name);
  // A package that is not laid out yet may have the file in a subfolder for each processor.
  const elsewhere = listing.filter((path) => same(lastPart(path), lastPart(source)));
  return (
    listing.find((path) => same(path, source)) ?? elsewhere.find((path) => /(x|amd)64/i.test(path)) ?? elsewhere[0]
  );
}
