import type { GreyImage } from '../../winbio/bir.ts';
import type { IoctlReply, IoctlRequest } from '../../winbio/wbdi.ts';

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
}

/** One touch: a picture, a reason to try again, or a BIR that is passed on as it is. A broken device throws instead. */
export type Scan =
  | {
      image: GreyImage;
      /** The touch is rejected, but a capture for AUDIT still gets the picture. */
      rejectDetail?: number;
      /** A doubt about the picture, which the user is told. */
      warning?: string;
    }
  | { rejectDetail: number }
  | { bir: Uint8Array };

/** All that the WBDI shim needs from a sensor. */
export interface ImageSensor {
  facts: SensorFacts;
  /** Waits for a finger. Rejects soon after `signal` aborts, and is then ready for another scan. */
  scan(signal: AbortSignal): Promise<Scan>;
  /** For a sensor that must be calibrated before its first scan and after a reset. */
  calibrate?(): Promise<void>;
  reset?(): Promise<void>;
  setIndicator?(on: boolean): Promise<void>;
  updateFirmware?(firmware: Uint8Array): Promise<void>;
  /** Answers a vendor's control code, or gives `undefined` for one that it does not know. */
  control?(code: number, input: Uint8Array, signal: AbortSignal): Promise<Uint8Array | undefined>;
  close?(): Promise<void>;
}
