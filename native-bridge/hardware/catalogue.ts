// Which devices are plugged in, and which driver claims each.
import { messageOf } from '../../winbio/errors.ts';
import type { Chip } from '../chip/chip.ts';
import type { SecureChip } from '../secure-chip/chip.ts';
import type { ImageSensor } from '../wbdi/device.ts';
import type { Driver, DriverKit } from './driver.ts';
import type { Pin } from './drivers/ctap-pin.ts';
import { egis } from './drivers/egis.ts';
import { egisChip } from './drivers/egis-chip.ts';
import { elan } from './drivers/elan.ts';
import { elanChip } from './drivers/elan-chip.ts';
import { fido2 } from './drivers/fido2.ts';
import { synaptics } from './drivers/synaptics.ts';
import { uareu } from './drivers/uareu.ts';
import { upek } from './drivers/upek.ts';
import type { HidDevice } from './hid.ts';
import { noLibrary } from './problems.ts';
import type { Attached } from './transport.ts';
import type { UsbDevice } from './usb.ts';

export type AnyDriver = Driver<ImageSensor | Chip | SecureChip, DriverKit & { pin: Pin }>;

const BUILT_IN: AnyDriver[] = [uareu, upek, elan, egis, elanChip, egisChip, synaptics, fido2];

export interface Found {
  spec: string;
  device: UsbDevice | HidDevice;
  driver?: AnyDriver;
}

export interface Survey {
  found: Found[];
  /** Why a route cannot be used at all. */
  unavailable: Partial<Record<Attached['route'], string>>;
}

/** A vendor's driver goes before ours. Of several devices or collections with one spec, a claimed one stands for all. */
export async function survey(vendor?: AnyDriver): Promise<Survey> {
  const unavailable: Survey['unavailable'] = {};
  const without = (route: Attached['route']) => (error: unknown) => {
    unavailable[route] = noLibrary(route, messageOf(error));
    return [];
  };
  const devices = [
    ...(await import('./usb.ts').then(({ usbDevices }) => usbDevices()).catch(without('usb'))),
    ...(await import('./hid.ts').then(({ hidDevices }) => hidDevices()).catch(without('hid'))),
  ];
  const found = new Map<string, Found>();
  for (const driver of [...(vendor ? [vendor] : []), ...BUILT_IN, undefined]) {
    for (const device of devices) {
      const spec = `${device.route}:${device.id}`;
      if (!found.has(spec) && (!driver || claims(driver, device))) found.set(spec, { spec, device, driver });
    }
  }
  return { found: [...found.values()], unavailable };
}

function claims(driver: AnyDriver, { route, id, release, usagePage }: Attached): boolean {
  if (driver.route !== route) return false;
  const listed = driver.ids.some((claimed) => claimed.toLowerCase() === id);
  if (driver.route === 'usb') return listed && (driver.accepts?.(id, release) ?? true);
  return driver.usagePage === undefined ? listed : driver.usagePage === usagePage && (listed || !driver.ids.length);
}
