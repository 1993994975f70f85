import { extname } from 'node:path';
import type { SensorListing as HardwareListing } from '../../native-bridge/hardware/index.ts';
import { Supervised } from '../process/supervised.ts';
import type { SensorsFunctions } from './sensors-process.ts';

export interface SensorListing extends Omit<HardwareListing, 'route'> {
  route: HardwareListing['route'] | 'virtual' | 'wbdi';
}

export type SensorsProcess = Supervised<SensorsFunctions>;

/** After `remote.watch()`, it calls `changed` whenever a device comes or goes. */
export const startSensorsProcess = (changed = (): void => {}): Promise<SensorsProcess> =>
  Supervised.start(new URL(`./sensors-process${extname(import.meta.url)}`, import.meta.url), { changed }, {});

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
