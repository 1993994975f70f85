// The Windows Biometric Driver Interface: what a sensor adapter and a driver say to each other.
import type { GreyImage } from './bir.ts';
import { NO_BYTES } from './bytes.ts';
import { nameIn } from './constants.ts';
import type { Hresult } from './hresult.ts';
import {
  capabilities,
  dataFlags,
  indicatorStatus,
  purpose,
  REGISTERED_FORMAT,
  rejectDetail,
  sensorStatus,
  VERSION,
  wakeReason,
} from './layouts.ts';
import { guid, hresult, type Struct, string, struct, u32 } from './struct.ts';

export const Ioctl = {
  GET_ATTRIBUTES: 0x440004,
  RESET: 0x440008,
  CALIBRATE: 0x44000c,
  GET_SENSOR_STATUS: 0x440010,
  CAPTURE_DATA: 0x440014,
  UPDATE_FIRMWARE: 0x440018,
  GET_SUPPORTED_ALGORITHMS: 0x44001c,
  GET_INDICATOR: 0x440020,
  SET_INDICATOR: 0x440024,
  GET_PRIVATE_SENSOR_TYPE: 0x440028,
  CONNECT_SECURE: 0x44002c,
  CAPTURE_ENCRYPTED_DATA: 0x440030,
  NOTIFY_WAKE: 0x440034,
} as const;

/** The first of the codes that a vendor may define. They go up in fours. */
export const IOCTL_VENDOR = 0x442000;

export const ioctlName = (code: number): string =>
  Object.values<number>(Ioctl).includes(code)
    ? `IOCTL_BIOMETRIC_${nameIn(Ioctl, code)}`
    : `IOCTL 0x${code.toString(16).toUpperCase()}`;

/** An output buffer of this size asks the driver how large a buffer it needs. */
export const SIZE_PROBE = 4;

const head = { payloadSize: u32, winBioHresult: hresult };

// Where a struct has variable data, it starts straight after the last field given here, which counts it.
export const BLANK_PAYLOAD = struct('WINBIO_BLANK_PAYLOAD', head);
export const SENSOR_ATTRIBUTES = struct(
  'WINBIO_SENSOR_ATTRIBUTES',
  {
    ...head,
    winBioVersion: VERSION,
    sensorType: u32,
    sensorSubType: u32,
    capabilities,
    manufacturerName: string,
    modelName: string,
    serialNumber: string,
    firmwareVersion: VERSION,
    supportedFormatEntries: u32,
  },
  1580,
);
export const CALIBRATION_INFO = struct('WINBIO_CALIBRATION_INFO', { ...head, dataSize: u32 }, 16);
export const DIAGNOSTICS = struct('WINBIO_DIAGNOSTICS', { ...head, sensorStatus, dataSize: u32 }, 20);
export const CAPTURE_PARAMETERS = struct('WINBIO_CAPTURE_PARAMETERS', {
  payloadSize: u32,
  purpose,
  format: REGISTERED_FORMAT,
  vendorFormat: guid,
  flags: dataFlags,
});
export const CAPTURE_DATA = struct('WINBIO_CAPTURE_DATA', { ...head, sensorStatus, rejectDetail, dataSize: u32 }, 24);
export const UPDATE_FIRMWARE = struct('WINBIO_UPDATE_FIRMWARE', { payloadSize: u32, dataSize: u32 }, 12);
export const SUPPORTED_ALGORITHMS = struct(
  'WINBIO_SUPPORTED_ALGORITHMS',
  { ...head, numberOfAlgorithms: u32, dataSize: u32 },
  20,
);
export const GET_INDICATOR = struct('WINBIO_GET_INDICATOR', { ...head, indicatorStatus });
export const SET_INDICATOR = struct('WINBIO_SET_INDICATOR', { payloadSize: u32, indicatorStatus });
export const PRIVATE_SENSOR_TYPE_INFO = struct('WINBIO_PRIVATE_SENSOR_TYPE_INFO', { ...head, dataSize: u32 }, 16);
export const NOTIFY_WAKE = struct('WINBIO_NOTIFY_WAKE', { ...head, reason: wakeReason });

type AnyStruct = Struct<Record<string, unknown>>;

/** The struct that each request sends and the one that it gets back. */
export const IOCTL_LAYOUTS: Record<number, { input?: AnyStruct; output: AnyStruct } | undefined> = {
  [Ioctl.GET_ATTRIBUTES]: { output: SENSOR_ATTRIBUTES },
  [Ioctl.RESET]: { output: BLANK_PAYLOAD },
  [Ioctl.CALIBRATE]: { output: CALIBRATION_INFO },
  [Ioctl.GET_SENSOR_STATUS]: { output: DIAGNOSTICS },
  [Ioctl.CAPTURE_DATA]: { input: CAPTURE_PARAMETERS, output: CAPTURE_DATA },
  [Ioctl.UPDATE_FIRMWARE]: { input: UPDATE_FIRMWARE, output: BLANK_PAYLOAD },
  [Ioctl.GET_SUPPORTED_ALGORITHMS]: { output: SUPPORTED_ALGORITHMS },
  [Ioctl.GET_INDICATOR]: { output: GET_INDICATOR },
  [Ioctl.SET_INDICATOR]: { input: SET_INDICATOR, output: BLANK_PAYLOAD },
};

/** Where a payload's variable data starts. No valid payload is shorter. */
export const dataOffset = ({ fields }: Pick<AnyStruct, 'fields'>): number =>
  Math.max(...fields.map(({ offset, type }) => offset + type.size));

/** A payload with its PayloadSize filled in and `data` behind its fields. */
export function encodePayload<T extends { payloadSize: number }>(
  layout: Struct<T>,
  value: Partial<T>,
  data: Uint8Array = NO_BYTES,
): Uint8Array {
  const payload = new Uint8Array(Math.max(layout.size, dataOffset(layout) + data.length));
  payload.set(layout.encode({ ...value, payloadSize: payload.length }));
  payload.set(data, dataOffset(layout));
  return payload;
}

/** A payload's variable data, or nothing when the payload is shorter than it claims. */
export function payloadData<T extends { dataSize: number }>(
  layout: Struct<T>,
  payload: Uint8Array,
): Uint8Array | undefined {
  const start = dataOffset(layout);
  const end = payload.length < start ? start : start + layout.decode(payload).dataSize;
  return end <= payload.length ? payload.subarray(start, end) : undefined;
}

export interface IoctlRequest {
  code: number;
  input: Uint8Array;
  /** The size of the caller's output buffer. */
  outputSize: number;
}

export interface IoctlReply {
  /** The status of the request itself, with Win32 errors as HRESULTs. The operation's own outcome is in the payload. */
  hr: Hresult;
  output: Uint8Array;
  /** Our own drivers say in words why a request failed, or what is doubtful about its answer. */
  cause?: string;
  /** The picture that a stand-in driver made this reply of. */
  picture?: GreyImage;
}

/** Stands for an OVERLAPPED and its event. */
export interface Overlapped {
  readonly signalled: boolean;
  /** Waits for the event without blocking the thread. */
  whenSignalled(): Promise<void>;
}

export interface PendingIoctl extends Overlapped {
  /** Blocks until the request ends, as GetOverlappedResult does. */
  wait(): IoctlReply;
  /** Asks for the request to end, and does not wait. */
  cancel(): void;
}

/** The pipeline's SensorHandle: a WBDI device that is open for overlapped I/O. */
export interface SensorHandle {
  start(request: IoctlRequest): PendingIoctl;
  close(): void;
  /** The Win32 handle, when a Windows driver is behind this one. */
  readonly native?: bigint;
}
