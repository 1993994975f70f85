import { awaited, runSteps, type Steps } from '../../system/steps.ts';
import { encodeImageBir } from '../../winbio/bir.ts';
import { concatBytes, NO_BYTES } from '../../winbio/bytes.ts';
import {
  ANSI_381_FORMAT,
  Capability,
  DataFlag,
  Indicator,
  isValidPurpose,
  Purpose,
  SensorStatus,
  SensorSubtype,
  TYPE_FINGERPRINT,
} from '../../winbio/constants.ts';
import { messageOf } from '../../winbio/errors.ts';
import { HR, type Hresult } from '../../winbio/hresult.ts';
import { ANSI_381_HEADER, ANSI_381_RECORD, BIR, BIR_HEADER, REGISTERED_FORMAT } from '../../winbio/layouts.ts';
import { rejectDetailAdvice } from '../../winbio/reject-detail.ts';
import { u32 } from '../../winbio/struct.ts';
import * as wbdi from '../../winbio/wbdi.ts';
import { encodePayload, Ioctl, type IoctlReply, type IoctlRequest } from '../../winbio/wbdi.ts';
import type { CaptureRequest, Cover, ImageSensor, Scan, WbdiDevice } from './device.ts';

const BIR_OVERHEAD = BIR.size + BIR_HEADER.size + ANSI_381_HEADER.size + ANSI_381_RECORD.size;
const DATA_OFFSET = wbdi.dataOffset(wbdi.CAPTURE_DATA);

const refuse = (hr: Hresult, cause?: string): IoctlReply => ({ hr, output: NO_BYTES, cause });
const deliver = (output: Uint8Array, cause?: string): IoctlReply => ({ hr: HR.S_OK, output, cause });
const blank = (winBioHresult: Hresult = HR.S_OK): Uint8Array => encodePayload(wbdi.BLANK_PAYLOAD, { winBioHresult });

/** Makes an image sensor answer as a WBDI driver does, byte for byte. */
export class WbdiShim implements WbdiDevice {
  #sensor: ImageSensor;
  #calibrated: boolean;
  #indicator: number = Indicator.OFF;
  #pending?: { abort: AbortController; scan: Promise<Scan> };
  /** The reply to a capture whose buffer turned out too small. The next capture gets it, so the touch is not lost. */
  #held?: IoctlReply;

  constructor(sensor: ImageSensor) {
    this.#sensor = sensor;
    this.#calibrated = !sensor.calibrate;
  }

  /** Puts a stand-in between the shim and its sensor, before the first request. */
  async cover(cover: Cover): Promise<void> {
    this.#sensor = await cover(this.#sensor);
    this.#calibrated = !this.#sensor.calibrate;
  }

  async ioctl(request: IoctlRequest, signal: AbortSignal): Promise<IoctlReply> {
    return this.reply(request, signal);
  }

  /** At once, if the sensor answers at once. */
  reply(request: IoctlRequest, signal: AbortSignal): IoctlReply | Promise<IoctlReply> {
    return runSteps(this.#ioctl(request, signal));
  }

  *#ioctl(request: IoctlRequest, signal: AbortSignal): Steps<IoctlReply> {
    const { code, input, outputSize } = request;
    const layout = wbdi.IOCTL_LAYOUTS[code];
    try {
      if (!layout) return yield* this.#vendorControl(request, signal);
      if (outputSize < wbdi.SIZE_PROBE || (layout.input && input.length < layout.input.size))
        return refuse(HR.E_INVALIDARG);
      // A size probe is answered before the request has any effect.
      const needed = code === Ioctl.CAPTURE_DATA ? this.#captureSize() : layout.output.size;
      if (outputSize < needed && !(code === Ioctl.CAPTURE_DATA && this.#holdsBareData(outputSize)))
        return deliver(u32.encode(needed));
      const reply =
        code === Ioctl.CAPTURE_DATA
          ? yield* this.#capture(wbdi.CAPTURE_PARAMETERS.decode(input), Math.min(outputSize, needed), signal)
          : deliver(yield* this.#answer(request));
      if (reply.output.length <= outputSize) return reply;
      this.#held = reply;
      return deliver(u32.encode(reply.output.length));
    } catch (error) {
      return signal.aborted ? refuse(HR.ERROR_OPERATION_ABORTED) : refuse(HR.WINBIO_E_DEVICE_FAILURE, messageOf(error));
    }
  }

  async close(): Promise<void> {
    await runSteps(this.#cancelCapture());
    await this.#sensor.close?.();
  }

  *#answer({ code, input }: IoctlRequest): Steps<Uint8Array> {
    switch (code) {
      case Ioctl.GET_ATTRIBUTES:
        return this.#attributes();
      case Ioctl.GET_SENSOR_STATUS:
        return encodePayload(wbdi.DIAGNOSTICS, { sensorStatus: this.#status() });
      case Ioctl.RESET:
        return yield* this.#reset();
      case Ioctl.CALIBRATE:
        return encodePayload(wbdi.CALIBRATION_INFO, { winBioHresult: yield* this.#calibrate() });

      case Ioctl.UPDATE_FIRMWARE:
        return blank(yield* this.#updateFirmware(input));
      case Ioctl.SET_INDICATOR:
        return blank(yield* this.#setIndicator(wbdi.SET_INDICATOR.decode(input).indicatorStatus));
      case Ioctl.GET_INDICATOR:
        return encodePayload(
          wbdi.GET_INDICATOR,
          this.#sensor.setIndicator
            ? { indicatorStatus: this.#indicator }
            : { winBioHresult: HR.WINBIO_E_UNSUPPORTED_PROPERTY },
        );
      default:
        // GET_SUPPORTED_ALGORITHMS: an image sensor hashes nothing.
        return encodePayload(wbdi.SUPPORTED_ALGORITHMS, { numberOfAlgorithms: 0 });
    }
  }

  #attributes(): Uint8Array {
    const { facts, setIndicator } = this.#sensor;
    const formats = [ANSI_381_FORMAT, ...(facts.formats ?? [])];
    const attributes = {
      winBioVersion: { majorVersion: 1, minorVersion: 0 },
      sensorType: TYPE_FINGERPRINT,
      sensorSubType: facts.kind === 'swipe' ? SensorSubtype.SWIPE : SensorSubtype.TOUCH,
      capabilities: Capability.SENSOR | (setIndicator ? Capability.INDICATOR : 0) | (facts.capabilities ?? 0),
      manufacturerName: facts.manufacturer,
      modelName: facts.model,
      serialNumber: facts.serialNumber,
      firmwareVersion: { majorVersion: facts.firmware?.major ?? 0, minorVersion: facts.firmware?.minor ?? 0 },
      supportedFormatEntries: formats.length,
    };
    return encodePayload(
      wbdi.SENSOR_ATTRIBUTES,
      attributes,
      concatBytes(...formats.map((format) => REGISTERED_FORMAT.encode(format))),
    );
  }

  #status(): number {
    if (this.#pending) return SensorStatus.BUSY;
    return this.#calibrated ? SensorStatus.READY : SensorStatus.NOT_CALIBRATED;
  }

  *#reset(): Steps<Uint8Array> {
    yield* this.#cancelCapture();
    yield* awaited(this.#sensor.reset?.());
    this.#held = undefined;
    this.#calibrated = !this.#sensor.calibrate;
    return blank();
  }

  *#calibrate(): Steps<Hresult> {
    if (this.#pending) return HR.WINBIO_E_DEVICE_BUSY;
    yield* awaited(this.#sensor.calibrate?.());
    this.#calibrated = true;
    return HR.S_OK;
  }

  #captureSize(): number {
    return this.#held?.output.length ?? wbdi.CAPTURE_DATA.size + BIR_OVERHEAD + this.#sensor.facts.maxPixels;
  }

  /** A stand-in's adapter may know the size of its data and never probe, as the ChromeOS one does with four bytes. */
  #holdsBareData(outputSize: number): boolean {
    const { formats, maxPixels } = this.#sensor.facts;
    return Boolean(formats) && !this.#held && outputSize >= Math.max(wbdi.CAPTURE_DATA.size, DATA_OFFSET + maxPixels);
  }

  #captureRefusal({ purpose, format, flags }: CaptureRequest): Hresult | undefined {
    if (this.#pending) return HR.WINBIO_E_DATA_COLLECTION_IN_PROGRESS;
    if (!isValidPurpose(purpose)) return HR.WINBIO_E_UNSUPPORTED_PURPOSE;
    if (!this.#calibrated) return HR.WINBIO_E_INVALID_DEVICE_STATE;
    if (this.#sensor.facts.formats) return undefined;
    if (format.owner !== ANSI_381_FORMAT.owner || format.type !== ANSI_381_FORMAT.type)
      return HR.WINBIO_E_UNSUPPORTED_DATA_FORMAT;
    return (flags & ~DataFlag.OPTION_MASK_PRESENT) === DataFlag.RAW ? undefined : HR.WINBIO_E_UNSUPPORTED_DATA_TYPE;
  }

  *#capture(parameters: CaptureRequest, room: number, signal: AbortSignal): Steps<IoctlReply> {
    const without = (winBioHresult: Hresult): IoctlReply =>
      deliver(encodePayload(wbdi.CAPTURE_DATA, { winBioHresult, sensorStatus: this.#status() }));
    const refusal = this.#captureRefusal(parameters);
    if (refusal) return without(refusal);
    const held = this.#held;
    this.#held = undefined;
    if (held) return held;

    const scan = yield* this.#scan(signal, parameters);
    if (!scan) return without(HR.WINBIO_E_CANCELED);
    if ('data' in scan) return accept(scan.data, room);
    if ('bir' in scan) return accept(scan.bir, room);
    const { rejectDetail } = scan;
    if (!('image' in scan) || (rejectDetail && parameters.purpose !== Purpose.AUDIT)) {
      return deliver(encodePayload(wbdi.CAPTURE_DATA, { sensorStatus: SensorStatus.REJECT, rejectDetail }));
    }
    const bir = encodeImageBir({ ...scan.image, dpi: scan.image.dpi ?? this.#sensor.facts.dpi }, parameters);
    return accept(bir, room, rejectDetail ? rejectDetailAdvice(rejectDetail) : scan.warning);
  }

  /** Gives nothing when the scan was cancelled, by its caller or by a reset. */
  *#scan(signal: AbortSignal, request: CaptureRequest): Steps<Scan | undefined> {
    const abort = new AbortController();
    const cancel = (): void => abort.abort();
    signal.addEventListener('abort', cancel);
    try {
      if (signal.aborted) return undefined;
      this.#pending = { abort, scan: this.#sensor.scan(abort.signal, request) };
      return yield* awaited(this.#pending.scan);
    } catch (error) {
      if (abort.signal.aborted) return undefined;
      throw error;
    } finally {
      this.#pending = undefined;
      signal.removeEventListener('abort', cancel);
    }
  }

  *#cancelCapture(): Steps<void> {
    this.#pending?.abort.abort();
    if (this.#pending) yield Promise.allSettled([this.#pending.scan]);
  }

  *#updateFirmware(input: Uint8Array): Steps<Hresult> {
    if (!this.#sensor.updateFirmware) return HR.E_NOTIMPL;
    if (this.#pending) return HR.WINBIO_E_DEVICE_BUSY;
    const firmware = wbdi.payloadData(wbdi.UPDATE_FIRMWARE, input);
    if (!firmware?.length) return HR.E_INVALIDARG;
    yield* awaited(this.#sensor.updateFirmware(firmware));
    return HR.S_OK;
  }

  *#setIndicator(status: number): Steps<Hresult> {
    if (!this.#sensor.setIndicator) return HR.WINBIO_E_UNSUPPORTED_PROPERTY;
    if (status !== Indicator.ON && status !== Indicator.OFF) return HR.E_INVALIDARG;
    yield* awaited(this.#sensor.setIndicator(status === Indicator.ON));
    this.#indicator = status;
    return HR.S_OK;
  }

  *#vendorControl({ code, input, outputSize }: IoctlRequest, signal: AbortSignal): Steps<IoctlReply> {
    const output = yield* awaited(this.#sensor.control?.(code, input, signal, outputSize));
    if (!output) return refuse(HR.ERROR_INVALID_FUNCTION);
    return output.length <= outputSize
      ? deliver(output)
      : refuse(
          HR.E_NOT_SUFFICIENT_BUFFER,
          `The reply has ${output.length} bytes, and the caller has room for ${outputSize}.`,
        );
  }
}

/** The reply fills the room that was asked for, as Egis's sensor adapter takes any other length for a device failure. */
function accept(bir: Uint8Array, room: number, warning?: string): IoctlReply {
  const spare = room - DATA_OFFSET - bir.length;
  // Microsoft's drivers count the whole struct, which is four bytes more than the fields before the data.
  const padding = new Uint8Array(spare >= 0 ? spare : wbdi.CAPTURE_DATA.size - DATA_OFFSET);
  return deliver(
    encodePayload(
      wbdi.CAPTURE_DATA,
      { sensorStatus: SensorStatus.ACCEPT, dataSize: bir.length },
      concatBytes(bir, padding),
    ),
    warning,
  );
}
