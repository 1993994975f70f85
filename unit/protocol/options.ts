import { join, resolve } from 'node:path';
import envPaths from 'env-paths';
import type { SensorChoice } from '../../native-bridge/open-device.ts';

/** What a unit is made of. Whatever is left out is Ridgebench's own. */
export interface UnitOptions extends SensorChoice {
  /** The database file. The default is in the user's data folder, and is shared with the app. */
  db?: string;
  /** A library from which every table that it exports is taken. */
  adapter?: string;
  sensorAdapter?: string;
  engineAdapter?: string;
  storageAdapter?: string;
  /** The reference engine's score from which a comparison is a match. */
  threshold?: number;
  /** The algorithm of template hashes. Windows uses SHA-1, which is the default. */
  hash?: 'sha1' | 'sha256';
  /** Seconds that one call into a vendor's library may take. 0 lifts the limit. */
  deadline?: number;
}

/** The id of the framework database that holds the reference engine's templates. A vendor's engine has its adapter id. */
export const REFERENCE_DATABASE_ID = '7c1f3b0e-52a4-4d6b-9e38-a1d05c9f2e47';

export const DATA_FOLDER: string = process.env.RIDGEBENCH_DATA || envPaths('ridgebench', { suffix: '' }).data;

export const databasePath = ({ db }: Pick<UnitOptions, 'db'>): string =>
  resolve(db || join(DATA_FOLDER, 'ridgebench.db'));

export const librariesOf = ({ adapter, sensorAdapter, engineAdapter, storageAdapter }: UnitOptions): string[] => [
  ...new Set([adapter, sensorAdapter, engineAdapter, storageAdapter].filter((path): path is string => Boolean(path))),
];
