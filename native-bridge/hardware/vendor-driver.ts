// Loads a vendor's driver module, and holds it to the interface with messages that name the slip.
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { Fault, InputError, messageOf } from '../../winbio/errors.ts';
import type { ImageSensor } from '../wbdi/device.ts';
import type { Driver } from './driver.ts';

const method = z.custom((value) => typeof value === 'function', 'must be a function');
const side = z.int().min(1).max(0xffff);
const bytes = z.instanceof(Uint8Array, { error: 'must be a Uint8Array' });

const driverShape = z.object({
  name: z.string(),
  route: z.enum(['usb', 'hid']),
  ids: z.array(z.string().regex(/^[0-9a-f]{4}:[0-9a-f]{4}$/i, 'must look like 05ba:000a')),
  interface: z.int().nonnegative().optional(),
  usagePage: z.int().optional(),
  accepts: method.optional(),
  open: method,
});

const sensorShape = z.object({
  facts: z.object({
    manufacturer: z.string(),
    model: z.string(),
    kind: z.enum(['touch', 'swipe']),
    maxPixels: z.int().positive(),
    dpi: z.number().positive().optional(),
  }),
  scan: method,
});

const scanShape = z
  .object({
    image: z
      .object({ width: side, height: side, pixels: bytes })
      .refine(({ width, height, pixels }) => pixels.length === width * height, 'must have width x height pixels')
      .optional(),
    rejectDetail: z.int().positive().optional(),
    bir: bytes.optional(),
  })
  .refine((scan) => scan.image || scan.rejectDetail || scan.bir, 'must hold an image, a rejectDetail or a bir');

function slipIn(shape: z.ZodType, value: unknown): string | undefined {
  const [issue] = shape.safeParse(value).error?.issues ?? [];
  return issue && [issue.path.join('.'), issue.message].filter(Boolean).join(': ');
}

export async function loadVendorDriver(path: string): Promise<Driver> {
  if (!existsSync(path)) throw new InputError(`The driver ${path} does not exist.`);
  const module = await import(pathToFileURL(path).href).catch((error) => {
    throw new InputError(`The driver ${path} could not be loaded: ${messageOf(error)}`);
  });
  const slip = slipIn(driverShape, module.default);
  if (slip) throw new InputError(`The default export of ${path} is not a driver (${slip}).`);
  return module.default;
}

export function checkSensor(driver: string, sensor: ImageSensor): void {
  const slip = slipIn(sensorShape, sensor);
  if (slip) throw new Fault(`open() of the driver "${driver}" did not give a sensor (${slip}).`);
}

export function checkScan(driver: string, scan: unknown): void {
  const slip = slipIn(scanShape, scan);
  if (slip) throw new Fault(`scan() of the driver "${driver}" did not give a scan (${slip}).`);
}
