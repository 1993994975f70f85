// Lists USB, HID and WBDI devices, and lends one to a unit under Wine. Native USB code stays out of the bench's own process.
import {
  type SensorListing as HardwareListing,
  listHardware,
  watchHardware,
} from '../../../native-bridge/hardware/index.ts';
import { hostDriver } from '../../../native-bridge/wbdi/driver-host.ts';
import { invite } from '../../../system/link.ts';
import { serveParent } from '../../protocol/serve-parent.ts';

export interface SensorListing extends Omit<HardwareListing, 'route'> {
  route: HardwareListing['route'] | 'virtual' | 'wbdi';
}

let releaseDevice = async (): Promise<void> => {};

async function listWindowsDrivers(): Promise<SensorListing[]> {
  if (process.platform !== 'win32') return [];
  const { listWbdiDevices } = await import('../../../native-bridge/windows/index.ts');
  return listWbdiDevices().map(({ path, name }) => ({ spec: `wbdi:${path}`, name, route: 'wbdi', supported: true }));
}

const functions = {
  async list(driver?: string): Promise<SensorListing[]> {
    return [...(await listWindowsDrivers()), ...(await listHardware(driver))];
  },
  async isStandIn(driver: string): Promise<boolean> {
    const { loadVendorDriver } = await import('../../../native-bridge/hardware/vendor-driver.ts');
    return (await loadVendorDriver(driver)).route === 'stand-in';
  },
  watch(): void {
    watchHardware(() => parent.changed.asEvent());
  },
  /** Gives the address at which a driver thread can have this process open its device. */
  async lend(): Promise<string> {
    const { address, accepted } = await invite();
    void accepted.then((link) => {
      const host = hostDriver(link.send);
      releaseDevice = () => host({ type: 'close' });
      link.onMessage(host);
    });
    return address;
  },
};

export type SensorsFunctions = typeof functions;

const parent = serveParent<{ changed(): void }>(functions, () => releaseDevice());
