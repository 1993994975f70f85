import { extname } from 'node:path';
import { Supervised, type Supervision } from '../handle/supervised.ts';
import type { SensorListing, SensorsFunctions } from './process/sensors-process.ts';

export type { SensorListing };
export type SensorsProcess = Supervised<SensorsFunctions>;

/** After `remote.watch()`, it calls `changed` whenever a device comes or goes. */
export const startSensorsProcess = (changed = (): void => {}, supervision: Supervision = {}): Promise<SensorsProcess> =>
  Supervised.start(
    new URL(`./process/sensors-process${extname(import.meta.url)}`, import.meta.url),
    { changed },
    supervision,
  );

const VIRTUAL: SensorListing = {
  spec: 'virtual',
  name: 'Virtual sensor with synthetic fingers',
  route: 'virtual',
  supported: true,
};

/** Every sensor that can be chosen, and the devices that cannot. */
export const listSensors = async ({ remote }: SensorsProcess, driver?: string): Promise<SensorListing[]> => [
  VIRTUAL,
  ...(await remote.list(driver)),
];
