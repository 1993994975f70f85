import { type Command, SCREEN_IDS, screenKey } from '../../bench/api/commands.ts';
import { type Mode, setMode, start } from '../bench/store.ts';
import { askToExport } from '../captures/export.tsx';
import { bench } from '../connection.ts';
import { chooseFile, inspectFile } from '../inspect/store.ts';
import { measureFiles } from '../measure/store.ts';
import { reporting, tell } from '../store/messages.ts';
import { goTo, useNavigation } from '../store/navigation.ts';
import { cancel, reloadUnit, useUnit } from '../store/unit.ts';
import { proposeStudy } from '../study/study-store.ts';
import { chooseTrace, openTrace, saveTrace } from '../trace/files.ts';
import { chooseAdapter, openDatabase, openUnit, proposeDropped } from '../unit/store.ts';

const starting = (mode: Mode) => (): void => {
  goTo('bench');
  setMode(mode);
  if (!useUnit.getState().enrollment?.complete) void start();
};

async function exportAll(): Promise<void> {
  const { list } = await bench.captures();
  if (list.length) askToExport(list.map(({ id }) => id));
  else tell('info', 'There are no captures to export.');
}

const COMMANDS: Partial<Record<Command, () => unknown>> = {
  ...Object.fromEntries(SCREEN_IDS.map((screen) => [screen, () => goTo(screen)])),
  'open-file': chooseFile,
  'open-database': openDatabase,
  'load-adapter': chooseAdapter,
  'export-captures': () => reporting(exportAll()),
  'open-trace': chooseTrace,
  'save-trace': saveTrace,
  'reload-unit': reloadUnit,
  'start-enroll': starting('enroll'),
  'start-identify': starting('identify'),
  'start-verify': starting('verify'),
  'start-capture': starting('capture'),
  cancel,
};

const isDialogOpen = (): boolean => document.querySelector('dialog[open]') !== null;

function onMenu(command: string): void {
  const [, setting, path] = /^(db|adapter):(.+)$/s.exec(command) ?? [];
  if (isDialogOpen()) return;
  if (setting) void openUnit({ [setting]: path });
  else COMMANDS[command as Command]?.();
}

function onKeyDown(event: KeyboardEvent): void {
  if (isDialogOpen()) return;
  const { key, code, altKey, ctrlKey, metaKey, shiftKey } = event;
  const screen = SCREEN_IDS.find(
    (id) => code.replace('Digit', '').replace('Key', shiftKey ? 'Shift+' : '') === screenKey(id),
  );
  const filter = document.querySelector<HTMLElement>('[type=search]');
  if (key === 'Escape' && useUnit.getState().phase === 'waiting') cancel();
  else if (screen && altKey && !ctrlKey && !window.ridgebench) goTo(screen);
  else if (filter && key === 'f' && (ctrlKey || metaKey)) filter.focus();
  else return;
  event.preventDefault();
}

const showDropping = (isOn: boolean): void => void document.body.classList.toggle('dropping', isOn);

function onDragOver(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  showDropping(true);
}

function onDrop(event: DragEvent): void {
  showDropping(false);
  const [file, ...others] = event.dataTransfer?.files ?? [];
  if (!file) return;
  event.preventDefault();
  if (others.length) tell('warn', `Only ${file.name} is taken. Drop one file, or a folder.`);
  const path = window.ridgebench?.pathOf(file);
  const isFolder = event.dataTransfer?.items[0].webkitGetAsEntry()?.isDirectory ?? false;
  if (path && proposeDropped(path, isFolder)) return;
  const { screen } = useNavigation.getState();
  const isTrace = /\.jsonl$/i.test(file.name);
  if (path && screen === 'measure' && !isTrace) measureFiles(path);
  else if (path && isFolder) proposeStudy(path);
  else if (isTrace || screen === 'trace') void openTrace(file);
  else void inspectFile(file);
}

/** The native menu, the keys that work on every screen, and files dropped anywhere. */
export function listenForCommands(): void {
  window.ridgebench?.onMenu(onMenu);
  addEventListener('keydown', onKeyDown);
  addEventListener('dragover', onDragOver);
  addEventListener('dragleave', ({ relatedTarget }) => relatedTarget || showDropping(false));
  addEventListener('drop', onDrop);
}
