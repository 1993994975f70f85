import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** An INF may lie in a home folder, and all that is below it is not its package. */
const MAX_DEPTH = 4;
const MAX_ENTRIES = 20_000;

export const isInfName = (path: string): boolean => /\.in[fx]$/i.test(path);

/** The files in and below a folder, the nearest first, with backslashes as an INF writes them. */
export function listPackage(folder: string): string[] {
  const files: string[] = [];
  const folders: string[][] = [[]];
  for (const parts of folders) {
    if (files.length + folders.length > MAX_ENTRIES) break;
    try {
      for (const entry of readdirSync(join(folder, ...parts), { withFileTypes: true })) {
        const path = [...parts, entry.name];
        const found = entry.isSymbolicLink() ? statSync(join(folder, ...path), { throwIfNoEntry: false }) : entry;
        if (entry.name.startsWith('.')) continue;
        if (found?.isFile()) files.push(path.join('\\'));
        else if (found?.isDirectory() && path.length < MAX_DEPTH) folders.push(path);
      }
    } catch {
      // A folder that cannot be read holds nothing that a unit could load.
    }
  }
  return files;
}
