// Why a device cannot be opened, and what to do about it.
import type { Attached } from './transport.ts';

type Device = Pick<Attached, 'route' | 'id'>;

export function noPermission({ route, id }: Device): string {
  if (process.platform !== 'linux') return `No permission to open ${id}, or another program has it open.`;
  const [vendor, product] = id.split(':');
  const subsystem = route === 'usb' ? 'usb' : 'hidraw';
  return [
    `No permission to open ${id}. Put this line in /etc/udev/rules.d/70-ridgebench.rules:`,
    `SUBSYSTEM=="${subsystem}", ATTRS{idVendor}=="${vendor}", ATTRS{idProduct}=="${product}", TAG+="uaccess"`,
    'Then have udev reload its rules (udevadm control --reload) and plug the sensor in again.',
  ].join('\n');
}

export const busy = ({ id }: Device): string =>
  process.platform === 'linux'
    ? `${id} is busy: another program has claimed it, most likely fprintd (systemctl stop fprintd) or another Ridgebench.`
    : `${id} is busy: another program has it open. Close that program and try again.`;

export const needsWinUsb = ({ id }: Device): string =>
  `${id} is not bound to the WinUSB driver. If it has a biometric driver, use its wbdi: entry. Otherwise bind WinUSB ` +
  'to it, with Zadig for example. That takes the sensor away from Windows Hello. To undo it, uninstall the device ' +
  'and its driver in Device Manager, then scan for hardware changes.';

export const FIDO_NEEDS_ADMINISTRATOR =
  'Windows shows FIDO2 keys only to administrators. To use one, start Ridgebench as an administrator.';

export const noLibrary = (route: Device['route'], cause: string): string =>
  `${route.toUpperCase()} is not available here (${cause.split('\n')[0]}).` +
  (process.platform === 'linux' ? ' It needs libudev.so.1 and libusb-1.0.so.0.' : '');
