import type { ImageFileOptions } from '../system/files/read.ts';
import { InputError } from '../winbio/errors.ts';
import { parseVirtualOptions } from './virtual/options.ts';
import type { WbdiDevice } from './wbdi/device.ts';
import { WbdiShim } from './wbdi/shim.ts';

export interface SensorChoice extends ImageFileOptions {
  /** `virtual`, `folder:PATH`, `usb:VID:PID`, `hid:VID:PID` or `wbdi:DEVICE-PATH`. The default is `virtual`. */
  sensor?: string;
  /** Image files to use in place of a sensor, one for each touch. */
  files?: string[];
  /** The path of a driver module for a USB or HID sensor. */
  driver?: string;
  /** The PIN of a FIDO2 key. */
  pin?: string;
}

export interface DeviceFacts {
  notices: string[];
  /** For files: how many touches there are before they repeat. */
  touches?: number;
}

/** Whether the choice is a USB or HID device. */
export const isHardware = ({ sensor, files, driver }: SensorChoice): boolean =>
  !files && (sensor ? /^(usb|hid):/.test(sensor) : Boolean(driver));

/** Whether the choice is a Windows driver's device. */
export const isWbdi = ({ sensor = '', files }: SensorChoice): boolean => !files && sensor.startsWith('wbdi:');

export const isVirtual = ({ sensor, files, driver }: SensorChoice): boolean =>
  !files && (sensor ? /^virtual(:|$)/.test(sensor) : !driver);

/** Opens any sensor but a Windows driver's. Each kind's code is loaded only when it is chosen. */
export async function openDevice(choice: SensorChoice): Promise<{ device: WbdiDevice; facts: DeviceFacts }> {
  if (isHardware(choice)) {
    const { openHardware } = await import('./hardware/index.ts');
    const { device, notices } = await openHardware(choice.sensor, choice);
    return { device, facts: { notices } };
  }
  const { sensor = 'virtual', files } = choice;
  if (files || /^folder:./.test(sensor)) {
    const { FolderSensor } = await import('./folder-sensor.ts');
    const folder = new FolderSensor(files ?? sensor.slice('folder:'.length), choice);
    return { device: new WbdiShim(folder), facts: { notices: folder.notices, touches: folder.fileCount } };
  }
  if (isVirtual(choice)) {
    const { VirtualDevice } = await import('./virtual/sensor.ts');
    return { device: new VirtualDevice(parseVirtualOptions(sensor.slice('virtual:'.length))), facts: { notices: [] } };
  }
  throw new InputError(
    `"${sensor}" is not a sensor. Give virtual, folder:PATH, usb:VID:PID, hid:VID:PID or wbdi:DEVICE-PATH.`,
  );
}
