import type { GreyImage } from '../../winbio/bir.ts';
import type { ValueOf } from '../../winbio/struct.ts';
import type { CAPTURE_PARAMETERS, IoctlReply, IoctlRequest } from '../../winbio/wbdi.ts';

/** Makes another sensor of one, as a stand-in driver does. */
export type Cover = (source: ImageSensor) => Promise<ImageSensor>;

/** A device as its driver presents it. It lives on the driver thread, where it may wait as long as it likes. */
export interface WbdiDevice {
  /** Never rejects: a failure is a reply. An abort is a CancelIoEx. */
  ioctl(request: IoctlRequest, signal: AbortSignal): Promise<IoctlReply>;
  close(): Promise<void>;
}

export interface SensorFacts {
  manufacturer: string;
  model: string;
  serialNumber?: string;
  firmware?: { major: number; minor: number };
  kind: 'touch' | 'swipe';
  /** Width times height of the largest image to expect. It sizes the capture buffer. */
  maxPixels: number;
  /** Absent when the resolution is unknown. */
  dpi?: number;
  /** The formats that it lists besides ANSI 381. With a list, even an empty one, it takes a request for any format. */
  formats?: { owner: number; type: number }[];
  /** WINBIO_CAPABILITY_ flags to report, such as 2 for matching. */
  capabilities?: number;
}

/** What the sensor adapter asked for. */
export type CaptureRequest = ValueOf<typeof CAPTURE_PARAMETERS>;

/** One touch: a picture, a reason to try again, or a sample that is passed on as it is. A broken device throws instead. */
export type Scan =
  | {
      image: GreyImage;
      /** The touch is rejected, but a capture for AUDIT still gets the picture. */
      rejectDetail?: number;
      /** A doubt about the picture, which the user is told. */
      warning?: string;
    }
  | { rejectDetail: number }
  | { bir: Uint8Array }
  /** The data of the capture reply, which need not be a BIR. */
  | { data: Uint8Array };

/** All that the WBDI shim needs from a sensor. */
export interface ImageSensor {
  facts: SensorFacts;
  /** Waits for a finger. Rejects soon after `signal` aborts, and is then ready for another scan. */
  scan(signal: AbortSignal, request?: CaptureRequest): Promise<Scan>;
  /** For a sensor that must be calibrated before its first scan and after a reset. */
  calibrate?(): Promise<void>;
  reset?(): Promise<void>;
  setIndicator?(on: boolean): Promise<void>;
  updateFirmware?(firmware: Uint8Array): Promise<void>;
  /** Gets every request that the shim does not know, and gives `undefined` to refuse one. `outputSize` is the caller's buffer. */
  control?(code: number, input: Uint8Array, signal: AbortSignal, outputSize: number): Promise<Uint8Array | undefined>;
  close?(): Promise<void>;
}

/** The same sensor with some members replaced. The rest keep their `this`, which a class's private fields need. */
export const amend = (sensor: ImageSensor, changes: Partial<ImageSensor>): ImageSensor =>
  new Proxy(changes as ImageSensor, {
    get(_, name: keyof ImageSensor) {
      const member = changes[name] ?? sensor[name];
      return typeof member === 'function' ? member.bind(sensor) : member;
    },
  });
