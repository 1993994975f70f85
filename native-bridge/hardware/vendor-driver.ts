// Loads a vendor's driver module, and holds it to the interface with messages that name the slip.
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { Fault, InputError, messageOf } from '../../winbio/errors.ts';
import { amend, type ImageSensor, type Scan } from '../wbdi/device.ts';
import type { Driver, StandInDriver } from './driver.ts';

const method = z.custom((value) => typeof value === 'function', 'must be a function');
const side = z.int().min(1).max(0xffff);
const bytes = z.instanceof(Uint8Array, { error: 'must be a Uint8Array' });

const standInShape = z.object({ name: z.string(), open: method });

const driverShape = z.object({
  name: z.string(),
  route: z.enum(['usb', 'hid'], 'must be usb, hid or stand-in'),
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
    formats: z.array(z.object({ owner: z.int(), type: z.int() })).optional(),
    capabilities: z.uint32().optional(),
  }),
  scan: method,
  control: method.optional(),
});

const scanShape = z
  .object({
    image: z
      .object({ width: side, height: side, pixels: bytes })
      .refine(({ width, height, pixels }) => pixels.length === width * height, 'must have width x height pixels')
      .optional(),
    rejectDetail: z.int().positive().optional(),
    bir: bytes.optional(),
    data: bytes.optional(),
  })
  .refine(
    (scan) => scan.image || scan.rejectDetail || scan.bir || scan.data,
    'must hold an image, a rejectDetail, a bir or data',
  );

function slipIn(shape: z.ZodType, value: unknown): string | undefined {
  const [issue] = shape.safeParse(value).error?.issues ?? [];
  return issue && [issue.path.join('.'), issue.message].filter(Boolean).join(': ');
}

export async function loadVendorDriver(path: string): Promise<Driver | StandInDriver> {
  if (!existsSync(path)) throw new InputError(`The driver ${path} does not exist.`);
  const module = await import(pathToFileURL(path).href).catch((error) => {
    throw new InputError(`The driver ${path} could not be loaded: ${messageOf(error)}`);
  });
  const slip = slipIn(module.default?.route === 'stand-in' ? standInShape : driverShape, module.default);
  if (slip) throw new InputError(`The default export of ${path} is not a driver (${slip}).`);
  return module.default;
}

export function checkedSensor(driver: string, sensor: ImageSensor): ImageSensor {
  function check<T>(call: string, what: string, shape: z.ZodType, value: T): T {
    const slip = slipIn(shape, value);
    if (slip) throw new Fault(`${call}() of the driver "${driver}" did not give ${what} (${slip}).`);
    return value;
  }
  return amend(check('open', 'a sensor', sensorShape, sensor), {
    async scan(signal, request) {
      const scan = check('scan', 'a scan', scanShape, await sensor.scan(signal, request));
      return Object.fromEntries(Object.entries(scan).filter(([, value]) => value !== undefined)) as Scan;
    },
    control: async (...request) => check('control', 'a reply', bytes.nullish(), await sensor.control?.(...request)),
  });
}
