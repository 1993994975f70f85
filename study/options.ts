import type { ImageFileOptions } from '../system/files/read.ts';
import { librariesOf, type UnitOptions } from '../unit/protocol/options.ts';
import { InputError } from '../winbio/errors.ts';

export interface Size {
  width: number;
  height: number;
}

export const SENSOR_CLASSES = ['large', 'small', 'swipe'] as const;
export type SensorClass = (typeof SENSOR_CLASSES)[number];

/** How files become the images that an engine sees. */
export interface ImageOptions extends ImageFileOptions {
  /** The resolution of a coarser sensor. */
  resample?: number;
  /** The size of a smaller sensor, in its own pixels: the crop follows the resampling. */
  crop?: Size;
}

const VENDOR_OPTIONS = [
  'package',
  'configuration',
  'sensorMode',
  'adapter',
  'sensorAdapter',
  'engineAdapter',
  'storageAdapter',
  'driver',
  'deadline',
] as const;

/** A vendor's engine, and the neighbours and the stand-in driver that it may need. */
export type VendorOptions = Pick<UnitOptions, (typeof VENDOR_OPTIONS)[number]>;

export function splitVendorOptions<T extends VendorOptions>(
  all: T,
): { vendor: VendorOptions; options: Omit<T, keyof VendorOptions> } {
  const part = (isVendors: boolean): T =>
    Object.fromEntries(
      Object.entries(all).filter(([name]) => VENDOR_OPTIONS.some((own) => own === name) === isVendors),
    ) as T;
  return { vendor: part(true), options: part(false) };
}

/** Throws for options that would have no effect without one. */
export function hasVendorEngine({ deadline: _, ...vendor }: VendorOptions = {}): boolean {
  if (vendor.package || librariesOf(vendor).length) return true;
  if (Object.values(vendor).every((value) => value === undefined)) return false;
  throw new InputError(
    'A driver, a configuration and a sensor mode are for your own engine. Give --package or --engine-adapter too.',
  );
}

export interface StudyOptions extends ImageOptions {
  folder: string;
  /** Which parts of a path name the finger, such as `{subject}_*_{finger}`. */
  names?: string;
  /** Impressions in a template. Without it, every pair of images is compared once. */
  enroll?: number;
  threshold?: number;
  threads?: number;
  /** Taken from the collection or the size of the images, unless it is given. */
  sensorClass?: SensorClass;
  /** Also measures the images without `crop` and `resample`, to show what those cost. */
  baseline?: boolean;
  vendor?: VendorOptions;
  /** Drops what a stopped run of the same study had done, where it would otherwise go on from there. */
  restart?: boolean;
}
