import { join, resolve } from 'node:path';
import envPaths from 'env-paths';
import type { SensorChoice } from '../../native-bridge/open-device.ts';
import { type DriverPackage, readPackage } from '../../system/files/package.ts';
import { ADAPTER_KINDS } from '../../winbio/adapters.ts';
import { InputError } from '../../winbio/errors.ts';

/** What a unit is made of. Whatever is left out is Ridgebench's own. */
export interface UnitOptions extends SensorChoice {
  /** A driver package: its INF, or the folder that has one. The options for adapters override its parts. */
  package?: string;
  /** The number of one of the package's configurations, in place of its default. */
  configuration?: number;
  /** In place of the package's, or of the one that the device's capabilities suggest. */
  sensorMode?: 'basic' | 'advanced';
  /** A library from which every table that it exports is taken. */
  adapter?: string;
  sensorAdapter?: string;
  engineAdapter?: string;
  storageAdapter?: string;
  /** The reference engine's score from which a comparison is a match. */
  threshold?: number;
  /** The algorithm of template hashes. Without it the engine is told none, as on Windows, and ours uses SHA-1. */
  hash?: 'sha1' | 'sha256';
  /** Seconds that one call into a vendor's library may take. 0 lifts the limit. */
  deadline?: number;
  /** A certificate file, in PEM or DER, with a development root that a secure sensor's chain may end at. */
  trust?: string;
  /** A file to write every IOCTL to, with its reply. It then serves as the sensor `replay:FILE`. */
  record?: string;
}

/** The id of the framework database that holds the reference engine's templates. A vendor's engine has its adapter id. */
export const REFERENCE_DATABASE_ID = '7c1f3b0e-52a4-4d6b-9e38-a1d05c9f2e47';

export const DATA_FOLDER: string = process.env.RIDGEBENCH_DATA || envPaths('ridgebench', { suffix: '' }).data;

export const databasePath = ({ db }: Pick<UnitOptions, 'db'>): string =>
  resolve(db || join(DATA_FOLDER, 'ridgebench.db'));

export function packageOf({ package: path, configuration }: UnitOptions): DriverPackage | undefined {
  if (!path && configuration !== undefined)
    throw new InputError('A configuration is one of a package, so it needs --package.');
  return path ? readPackage(path, configuration) : undefined;
}

/** The vendor's libraries that the options name, with those of `from` that they do not override. */
export function librariesOf(options: UnitOptions, from?: DriverPackage): string[] {
  const paths = ADAPTER_KINDS.map((kind) => options[`${kind}Adapter`] || from?.adapters[kind]?.path);
  return [...new Set([options.adapter, ...paths].filter((path): path is string => Boolean(path)))];
}
