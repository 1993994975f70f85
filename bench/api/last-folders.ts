import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, sep } from 'node:path';
import type { PathRequest } from './host.ts';
import { loadSettings, saveSettings } from './settings.ts';

const REMEMBERED = 32;

/** Adapters, prints and traces live in different places, so each dialog has a folder of its own. */
const dialogOf = ({ title, extensions = [] }: PathRequest): string => [title, ...extensions].join(' ');

/** Where a dialog opens: on the path that it was given, in its own last folder, or in that of the latest dialog. */
export function startingPath(request: PathRequest): string | undefined {
  const { defaultPath = '' } = request;
  if (isAbsolute(defaultPath)) return defaultPath;
  const known = loadSettings().lastFolders;
  const own = known.filter(({ dialog }) => dialog === dialogOf(request));
  const last = [...own, ...known].find(({ folder }) => existsSync(folder));
  return last ? join(last.folder, defaultPath || sep) : request.defaultPath;
}

export function rememberFolder(request: PathRequest, chosen: string): void {
  const settings = loadSettings();
  const last = { dialog: dialogOf(request), folder: request.kind === 'folder' ? chosen : dirname(chosen) };
  const others = settings.lastFolders.filter(({ dialog }) => dialog !== last.dialog);
  try {
    saveSettings({ ...settings, lastFolders: [last, ...others].slice(0, REMEMBERED) });
  } catch {
    // Forgetting the folder is no reason not to use the file.
  }
}
