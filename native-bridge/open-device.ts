import type { ImageFileOptions } from '../system/files/read.ts';
import { InputError } from '../winbio/errors.ts';
import type { Driver } from './hardware/driver.ts';
import type { SecureFacts } from './secure-chip/chip.ts';
import { parseVirtualOptions } from './virtual/options.ts';
import type { Cover, WbdiDevice } from './wbdi/device.ts';
import { WbdiShim } from './wbdi/shim.ts';

export interface SensorChoice extends ImageFileOptions {
  /** `virtual`, `folder:PATH`, `usb:VID:PID`, `hid:VID:PID`, `wbdi:DEVICE-PATH` or `replay:FILE`. The default is `virtual`. */
  sensor?: string;
  /** Image files to use in place of a sensor, one for each touch. */
  files?: string[];
  /** The path of a driver module: a stand-in, or one for a USB or HID sensor. */
  driver?: string;
  /** The PIN of a FIDO2 key. */
  pin?: string;
  /** The database file. The default is in the user's data folder, and is shared with the app. */
  db?: string;
}

export interface DeviceFacts {
  notices: string[];
  /** For files: how many touches there are before they repeat. */
  touches?: number;
  /** For a secure sensor that one of our own drivers serves. */
  secure?: SecureFacts;
  /** A vendor's module plays their driver. */
  isStandIn?: boolean;
}

/** Whether the choice is a USB or HID device. */
export const isHardware = ({ sensor, files, driver }: SensorChoice): boolean =>
  !files && (sensor ? /^(usb|hid):/.test(sensor) : Boolean(driver));

/** Whether the choice is a Windows driver's device. */
export const isWbdi = ({ sensor = '', files }: SensorChoice): boolean => !files && sensor.startsWith('wbdi:');

export const isReplay = ({ sensor = '', files }: SensorChoice): boolean => !files && /^replay:./.test(sensor);

export const isVirtual = ({ sensor, files, driver }: SensorChoice): boolean =>
  !files && (sensor ? /^virtual(:|$)/.test(sensor) : !driver);

interface Opened {
  device: WbdiDevice;
  facts: DeviceFacts;
}

/** Opens any sensor but a Windows driver's. Each kind's code is loaded only when it is chosen. */
export async function openDevice(choice: SensorChoice): Promise<Opened> {
  if (!choice.driver) return openSource(choice);
  if (isWbdi(choice) || isReplay(choice))
    throw new InputError(`${choice.sensor} answers every request itself, so it takes no driver module.`);
  const driver = await (await import('./hardware/vendor-driver.ts')).loadVendorDriver(choice.driver);
  if (driver.route === 'stand-in') {
    const standIn = new (await import('./wbdi/stand-in.ts')).StandIn(driver);
    const { device, facts } = await openSource(choice, { cover: standIn.cover });
    return { device: standIn.showing(device), facts: { ...facts, isStandIn: true } };
  }
  if (isHardware(choice)) return openSource(choice, { driver });
  throw new InputError(
    `The driver "${driver.name}" is for a ${driver.route.toUpperCase()} device, and cannot serve ${choice.files ? 'image files' : choice.sensor}. A driver whose route is 'stand-in' can.`,
  );
}

async function openSource(
  choice: SensorChoice,
  { driver, cover }: { driver?: Driver; cover?: Cover } = {},
): Promise<Opened> {
  if (isHardware(choice)) {
    const { openHardware } = await import('./hardware/index.ts');
    const { device, ...facts } = await openHardware(choice.sensor, { ...choice, driver, cover });
    return { device, facts };
  }
  const { sensor = 'virtual', files } = choice;
  if (files || /^folder:./.test(sensor)) {
    const { FolderSensor } = await import('./folder-sensor.ts');
    const folder = new FolderSensor(files ?? sensor.slice('folder:'.length), choice);
    const device = new WbdiShim(folder);
    if (cover) await device.cover(cover);
    return { device, facts: { notices: folder.notices, touches: folder.fileCount } };
  }
  if (isVirtual(choice)) {
    const options = parseVirtualOptions(sensor.slice('virtual:'.length));
    if (options.chip && cover) throw new InputError('The virtual chip has no picture for a stand-in.');
    if (options.chip) {
      const { device, secure } = (await import('./virtual/chip.ts')).openVirtualChip(options, choice.db);
      return { device, facts: { notices: [], secure } };
    }
    const { VirtualDevice } = await import('./virtual/sensor.ts');
    const device = new VirtualDevice(options);
    if (cover) await device.cover(cover);
    return { device, facts: { notices: [] } };
  }
  if (isReplay(choice)) {
    const { ReplayDevice } = await import('./wbdi/replay.ts');
    return { device: new ReplayDevice(sensor.slice('replay:'.length)), facts: { notices: [] } };
  }
  throw new InputError(
    `"${sensor}" is not a sensor. Give virtual, folder:PATH, usb:VID:PID, hid:VID:PID, wbdi:DEVICE-PATH or replay:FILE.`,
  );
}
