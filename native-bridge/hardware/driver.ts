// What a driver is written against, ours and a vendor's alike. It is public: add to it, but never change it.
import type { GreyImage } from '../../winbio/bir.ts';
import type { ImageSensor, Scan, SensorFacts } from '../wbdi/device.ts';

export interface TransferOptions {
  /** Cancels the transfer. */
  signal?: AbortSignal;
  /** In milliseconds: 5000, or no limit when there is a signal. Running out throws an error named `TimeoutError`. */
  timeout?: number;
  /** Keeps the bytes out of the trace. */
  secret?: boolean;
}

/** A setup packet without its length. */
export interface ControlSetup {
  requestType: number;
  request: number;
  value: number;
  index: number;
}

interface Link {
  /** Vendor and product, such as `05ba:000a`. */
  readonly id: string;
  /** bcdDevice. */
  readonly release: number;
}

/** A claimed USB interface. An endpoint is bulk or interrupt, as its descriptor says, and transfers may overlap. */
export interface UsbLink extends Link {
  read(endpoint: number, length: number, options?: TransferOptions): Promise<Uint8Array>;
  write(endpoint: number, data: ArrayLike<number>, options?: TransferOptions): Promise<void>;
  controlIn(setup: ControlSetup, length: number, options?: TransferOptions): Promise<Uint8Array>;
  controlOut(setup: ControlSetup, data: ArrayLike<number>, options?: TransferOptions): Promise<void>;
}

/** An open HID device. A report that is written starts with its id, or with 0 where the device numbers none. */
export interface HidLink extends Link {
  read(options?: TransferOptions): Promise<Uint8Array>;
  write(report: ArrayLike<number>, options?: TransferOptions): Promise<void>;
  getFeature(reportId: number, length: number, options?: TransferOptions): Promise<Uint8Array>;
  setFeature(report: ArrayLike<number>, options?: TransferOptions): Promise<void>;
}

/** What the bench lends a driver, so that its module imports nothing. */
export interface DriverKit {
  /** Joins the frames of one swipe, given in time order, or says what was wrong with the swipe. */
  assembleSwipe(frames: GreyImage[]): Scan;
}

interface DriverOn<Route, L, Sensor, Kit> {
  name: string;
  route: Route;
  /** The devices that it claims, such as `05ba:000a`. */
  ids: readonly string[];
  open(link: L, kit: Kit): Sensor | Promise<Sensor>;
}

export interface UsbDriver<Sensor = ImageSensor, Kit = DriverKit> extends DriverOn<'usb', UsbLink, Sensor, Kit> {
  /** The interface to claim: 0 if absent. */
  interface?: number;
  /** Narrows `ids` by bcdDevice, where one product id covers several protocols. */
  accepts?(id: string, release: number): boolean;
}

export interface HidDriver<Sensor = ImageSensor, Kit = DriverKit> extends DriverOn<'hid', HidLink, Sensor, Kit> {
  /** Picks among a device's collections. With no `ids`, it claims every device that has this page. */
  usagePage?: number;
}

/** Whichever sensor is chosen, as a stand-in sees it. A touch that it rejects never reaches the stand-in. */
export interface ImageSource {
  facts: SensorFacts;
  scan(signal?: AbortSignal): Promise<{ image: GreyImage }>;
}

/** The default export of a `--driver` module that plays a vendor's Windows driver. */
export interface StandInDriver {
  name: string;
  route: 'stand-in';
  open(source: ImageSource): ImageSensor | Promise<ImageSensor>;
}

/** The default export of a `--driver` module for a device. */
export type Driver<Sensor = ImageSensor, Kit = DriverKit> = UsbDriver<Sensor, Kit> | HidDriver<Sensor, Kit>;
