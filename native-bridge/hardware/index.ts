// Sensors on USB and HID. The native modules load only when a bus is looked at.
import { type Found, survey } from './catalogue.ts';
import { fido2 } from './drivers/fido2.ts';
import { FIDO_NEEDS_ADMINISTRATOR } from './problems.ts';

export { openHardware } from './open.ts';

/** A HID node, and the permission on any node, come a little after the USB event. */
const SETTLE_MS = 500;

export interface SensorListing {
  /** Such as `usb:05ba:000a`. */
  spec: string;
  name: string;
  route: 'usb' | 'hid';
  supported: boolean;
  /** Why it cannot be used as things stand, and what to do. */
  problem?: string;
}

/** Every device but the hubs, the supported ones first. Nothing is sent to any of them. */
export async function listHardware(driverModule?: string): Promise<SensorListing[]> {
  const vendor = driverModule ? await (await import('./vendor-driver.ts')).loadVendorDriver(driverModule) : undefined;
  const { found } = await survey(vendor?.route === 'stand-in' ? undefined : vendor);
  return found.map(({ spec, device, driver }) => ({
    spec,
    name: (driver === fido2 ? device.product : undefined) || driver?.name || device.product || 'Unknown device',
    route: device.route,
    supported: driver !== undefined,
    problem: driver ? device.problem() : hiddenKey(device, found),
  }));
}

function hiddenKey(device: Found['device'], found: Found[]): string | undefined {
  if (process.platform !== 'win32' || device.route !== 'usb' || !device.resemblesKey()) return undefined;
  const shown = found.some((other) => other.device.id === device.id && other.device.usagePage === fido2.usagePage);
  return shown ? undefined : `This may be a FIDO2 key. ${FIDO_NEEDS_ADMINISTRATOR}`;
}

/** Calls back once things have settled after a device came or went. It does not keep the process alive. */
export function watchHardware(onChange: () => void): () => void {
  let settling: NodeJS.Timeout | undefined;
  const changed = (): void => {
    clearTimeout(settling);
    settling = setTimeout(onChange, SETTLE_MS).unref();
  };
  // Without the library there is nothing to watch, and opening a sensor says why.
  const watching = import('./usb.ts').then(({ watchUsb }) => watchUsb(changed)).catch(() => undefined);
  return () => {
    void watching.then((stop) => {
      stop?.();
      clearTimeout(settling);
    });
  };
}
