import type { Spared } from '../system/files/spared.ts';
import { matching } from '../system/files/wildcards.ts';
import { databasePath } from '../unit/protocol/options.ts';
import { loadSettings, SETTINGS_FILE } from './api/settings.ts';

/**
 * What the outputs of a command or a screen must spare. Each of the `given` values that names a file or a folder is taken
 * for an input, so that a new one cannot be forgotten.
 */
export function sparedFiles(db: string | undefined, given: unknown[]): Spared {
  const { unit, recentDatabases } = loadSettings();
  const paths = given.flat().flatMap((value) => (typeof value === 'string' && value !== 'virtual' ? [value] : []));
  return {
    databases: [db, undefined, unit.db, ...recentDatabases].map((db) => databasePath({ db })),
    inputs: [
      SETTINGS_FILE,
      ...paths
        .map((path) => path.replace(/^(folder|replay):/, ''))
        .filter(Boolean)
        .flatMap(matching),
    ],
  };
}
