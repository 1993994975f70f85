import { create } from 'zustand';
import type { UnitChoice } from '../../bench/api/settings.ts';
import { bench } from '../connection.ts';
import { NO_READING } from '../inspect/reading-fields.tsx';
import { choosePath, confirm } from '../store/dialogs.ts';
import { reporting } from '../store/messages.ts';
import { goTo, useNavigation } from '../store/navigation.ts';
import { useUnit } from '../store/unit.ts';

export const LIBRARY_EXTENSIONS = ['dll', 'so', 'dylib'];

/** What the user has changed and not yet opened. An empty text takes a choice back. */
export const useDraft = create<UnitChoice & { pin?: string }>(() => ({}));

export const revert = (): void => useDraft.setState({}, true);

/** Opens the current unit with these changes. */
export async function openUnit({ pin, ...changes }: UnitChoice & { pin?: string }): Promise<void> {
  const { choice, enrollment } = useUnit.getState();
  const text = `The samples of ${enrollment?.identity} so far are lost when the unit is replaced.`;
  if (enrollment && !(await confirm({ title: 'Discard the open enrollment?', text, action: 'Discard' }))) return;
  const wanted = { ...choice, ...changes };
  // The fields for files are hidden with the folder, so their values go with it.
  const given = Object.entries({ ...wanted, ...(!wanted.sensor?.startsWith('folder:') && NO_READING) }).filter(
    ([, value]) => value !== undefined && value !== '',
  );
  useDraft.setState({ pin: '' });
  if (await reporting(bench.openUnit({ choice: Object.fromEntries(given), pin: pin || undefined }))) revert();
}

export async function openDatabase(): Promise<void> {
  const db = await reporting(choosePath({ kind: 'open', title: 'Open a database', extensions: ['db'] }));
  if (db) await openUnit({ db });
}

export function proposePackage(path: string): void {
  useDraft.setState({ package: path, configuration: undefined });
  goTo('unit');
}

/** Says whether the unit takes what was dropped. That runs code, so it is only filled in: the user opens the unit. */
export function proposeDropped(path: string, isFolder: boolean): boolean {
  const has = (extensions: string[]): boolean => extensions.some((one) => path.toLowerCase().endsWith(`.${one}`));
  const isHere = useNavigation.getState().screen === 'unit';
  if (!isFolder && has(LIBRARY_EXTENSIONS)) useDraft.setState({ adapter: path });
  else if (isHere && (isFolder || has(['inf', 'inx']))) proposePackage(path);
  else if (isHere && has(['mjs', 'js'])) useDraft.setState({ driver: path });
  else return false;
  goTo('unit');
  return true;
}

export async function chooseAdapter(): Promise<void> {
  const request = { kind: 'open', title: 'Load an adapter library', extensions: LIBRARY_EXTENSIONS } as const;
  const adapter = await reporting(choosePath(request));
  if (adapter) await openUnit({ adapter });
}
