import type { ImageFileOptions } from '../system/files/read.ts';
import type { UnitOptions } from '../unit/protocol/options.ts';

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

/** The libraries of a vendor's engine, and of the neighbours that it may need. */
export type VendorOptions = Pick<
  UnitOptions,
  'adapter' | 'sensorAdapter' | 'engineAdapter' | 'storageAdapter' | 'deadline'
>;

export interface StudyOptions extends ImageOptions {
  folder: string;
  /** Impressions in a template. Without it, every pair of images is compared once. */
  enroll?: number;
  threshold?: number;
  threads?: number;
  /** Taken from the collection or the size of the images, unless it is given. */
  sensorClass?: SensorClass;
  /** Also measures the images without `crop` and `resample`, to show what those cost. */
  baseline?: boolean;
  vendor?: VendorOptions;
}
