import { Fault, InputError, messageOf } from '../../winbio/errors.ts';
import type { Chip } from '../chip/chip.ts';
import { ChipDevice } from '../chip/device.ts';
import type { SecureChip, SecureFacts } from '../secure-chip/chip.ts';
import { SecureChipDevice } from '../secure-chip/device.ts';
import { amend, type Cover, type ImageSensor, type WbdiDevice } from '../wbdi/device.ts';
import { WbdiShim } from '../wbdi/shim.ts';
import { type AnyDriver, type Survey, survey } from './catalogue.ts';
import type { Driver } from './driver.ts';
import { Pin } from './drivers/ctap-pin.ts';
import { looksLikeNoise } from './noise.ts';
import { FIDO_NEEDS_ADMINISTRATOR } from './problems.ts';
import { ReopeningDevice, type Session } from './reopening-device.ts';
import { assembleSwipe } from './swipe.ts';
import type { Connection } from './transport.ts';

export interface HardwareOptions {
  /** A vendor's. */
  driver?: Driver;
  cover?: Cover;
  dpi?: number;
  /** A FIDO2 key's. */
  pin?: string;
}

interface Opened {
  device: WbdiDevice;
  notices: string[];
  secure?: SecureFacts;
}

const NOISE_WARNING =
  'The picture looks like noise, so the driver may have decoded it wrongly. To keep the raw transfers, set ' +
  'RIDGEBENCH_RAW_TRANSFERS to a file name. They are biometric data: take care whom you give them to.';

/** Opens `usb:VID:PID` or `hid:VID:PID`, or without a spec the first device that the vendor's driver claims. */
export async function openHardware(spec: string | undefined, options: HardwareOptions = {}): Promise<Opened> {
  const wanted = spec === undefined ? undefined : parseSpec(spec);
  const vendor = options.driver;
  const kit = { assembleSwipe };
  const pin = new Pin(options.pin);

  const open = async (): Promise<Session & Opened> => {
    const seen = await survey(vendor);
    const { device, driver } =
      seen.found.find((found) => (wanted ? found.spec === wanted : vendor && found.driver === vendor)) ?? {};
    if (!device) throw absent(wanted, vendor, seen);
    if (!driver) throw new InputError(`No driver claims ${wanted}. Write one, and load it with --driver.`);
    if (vendor && driver !== vendor)
      throw new InputError(`The driver "${vendor.name}" does not claim ${wanted}. It claims ${vendor.ids.join(', ')}.`);
    const connection: Connection<unknown> = await device.connect(driver.route === 'usb' ? driver.interface : undefined);
    try {
      // The route of the driver is that of the device, and only our own drivers get the PIN.
      const opened = await driver.open(connection.link as never, (driver === vendor ? kit : { ...kit, pin }) as never);
      // A vendor's sensor is never closed for being idle, since it may hold settings made from the console.
      const mayRest = driver !== vendor && !options.cover && device.route === 'usb';
      if (driver !== vendor && 'notices' in opened) {
        if (options.cover)
          throw new InputError(`${driver.name} matches on its chip, and has no picture for a stand-in.`);
        return chipSession(opened, connection, mayRest);
      }
      const sensor =
        driver === vendor
          ? (await import('./vendor-driver.ts')).checkedSensor(driver.name, opened as ImageSensor)
          : (opened as ImageSensor);
      const notices = options.dpi ? [] : resolutionNotices(sensor.facts.dpi, driver === vendor);
      const shim = new WbdiShim(watched(sensor, options.dpi));
      if (options.cover) await shim.cover(options.cover);
      return { device: shim, connection, mayRest: () => mayRest, notices };
    } catch (error) {
      await connection.close();
      throw error instanceof InputError || error instanceof Fault
        ? error
        : new Fault(`${driver.name}: ${messageOf(error)}`);
    }
  };

  const first = await open();
  return { device: new ReopeningDevice(first, open), notices: first.notices, secure: first.secure };
}

function parseSpec(spec: string): string {
  const [, route, ...ids] =
    /^(usb|hid):(?:0x)?([0-9a-f]{1,4}):(?:0x)?([0-9a-f]{1,4})$/.exec(spec.trim().toLowerCase()) ?? [];
  if (route) return [route, ...ids.map((id) => id.padStart(4, '0'))].join(':');
  throw new InputError(
    `"${spec}" is not a sensor. Give its vendor and product ids, as in usb:05ba:000a or hid:1050:0402.`,
  );
}

function absent(spec: string | undefined, vendor: AnyDriver | undefined, { found, unavailable }: Survey): Error {
  const route = spec ? (spec.slice(0, 3) as 'usb' | 'hid') : vendor?.route;
  if (!route) return new InputError('Name a sensor, or a driver module that claims one.');
  if (unavailable[route]) return new Fault(unavailable[route]);
  if (!spec)
    return new Fault(`None of the devices that "${vendor?.name}" claims is plugged in: ${vendor?.ids.join(', ')}.`);
  const twin = found.find(({ device, driver }) => driver && spec.endsWith(device.id));
  if (twin) return new InputError(`This sensor is not reached through ${route.toUpperCase()}. Use ${twin.spec}.`);
  const hint = route === 'hid' && process.platform === 'win32' ? ` ${FIDO_NEEDS_ADMINISTRATOR}` : '';
  return new Fault(`${spec} is not plugged in.${hint}`);
}

function chipSession(chip: Chip | SecureChip, connection: Connection<unknown>, mayRest: boolean): Session & Opened {
  const [device, secure] = 'secure' in chip ? [new SecureChipDevice(chip), chip.secure] : [new ChipDevice(chip)];
  return { device, connection, mayRest: () => mayRest && !device.enrolling, notices: chip.notices, secure };
}

function resolutionNotices(dpi: number | undefined, statedByVendor: boolean): string[] {
  if (dpi && statedByVendor) return [];
  const fact = dpi ? `does not report its resolution, so its nominal ${dpi}` : 'has an unknown resolution, so 500';
  return [`This sensor ${fact} dpi is assumed. If you know better, set it with --dpi.`];
}

/** Gives its pictures the user's resolution, and flags those that look like noise. */
const watched = (sensor: ImageSensor, dpi: number | undefined): ImageSensor =>
  amend(sensor, {
    async scan(signal, request) {
      const scan = await sensor.scan(signal, request);
      if (!('image' in scan)) return scan;
      const image = { ...scan.image, dpi: dpi ?? scan.image.dpi };
      return { ...scan, image, ...(looksLikeNoise(image) && { warning: NOISE_WARNING }) };
    },
  });
