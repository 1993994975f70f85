import type { Args, Pipeline, Returned, SensorAdapter } from '../../winbio/adapters.ts';
import { BAD_STATE, BaseAdapter, INVALID_ARGUMENT, OK } from '../../winbio/base-adapter.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import {
  ANSI_381_FORMAT,
  DataFlag,
  Indicator,
  isValidPurpose,
  MAX_CONNECTION_BYTES,
  nameIn,
  SensorMode,
  SensorStatus,
  TYPE_FINGERPRINT,
} from '../../winbio/constants.ts';
import { NULL_GUID } from '../../winbio/guid.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import { EXTENDED_SENSOR_INFO, REGISTERED_FORMAT } from '../../winbio/layouts.ts';
import type { Outcome } from '../../winbio/slot.ts';
import type { ValueOf } from '../../winbio/struct.ts';
import * as wbdi from '../../winbio/wbdi.ts';
import { Ioctl, type PendingIoctl } from '../../winbio/wbdi.ts';
import { ask, isUnknownRequest, MAX_REPLY_BYTES, readReply, sizeAskedFor } from './requests.ts';

type In<F extends keyof SensorAdapter> = Args<SensorAdapter[F]>;
type Out<F extends keyof SensorAdapter> = Returned<SensorAdapter[F]>;
type Formats = Pick<ValueOf<typeof wbdi.CAPTURE_PARAMETERS>, 'format' | 'vendorFormat'>;

// Microsoft's sample driver fails a cancelled request itself, and does not report it in the payload.
const CANCELLATIONS = [
  HR.WINBIO_E_CANCELED,
  HR.WINBIO_E_CAPTURE_ABORTED,
  HR.ERROR_OPERATION_ABORTED,
  HR.ERROR_CANCELLED,
];

const outcomeOf = ({ hr, cause }: Outcome): Outcome => ({ hr, cause });
const brokenReply = (cause: string): Outcome => ({ hr: HR.WINBIO_E_DEVICE_FAILURE, cause });

/** The sensor adapter for any WBDI device: the shim, or a Windows driver. */
export class WbdiSensorAdapter extends BaseAdapter implements SensorAdapter {
  readonly #pipeline: Pipeline;
  readonly #capabilities?: number;
  #formats?: Formats;
  #bufferSize = 0;
  #pending?: PendingIoctl;
  #wake?: PendingIoctl;
  #sample?: Uint8Array;

  /** Given the `capabilities` that the service has read, it need not ask the driver again. */
  constructor(pipeline: Pipeline, capabilities?: number) {
    super();
    this.#capabilities = capabilities;
    this.#pipeline = pipeline;
  }

  protected override release(): void {
    for (const request of [this.#pending, this.#wake]) {
      request?.cancel();
      request?.wait();
    }
    this.#pending = this.#wake = this.#sample = this.#formats = undefined;
    this.#bufferSize = 0;
  }

  clearContext(): Outcome {
    this.#sample = undefined;
    return this.attached ? OK : BAD_STATE;
  }

  queryStatus(): Out<'queryStatus'> {
    if (!this.attached) return BAD_STATE;
    const answer = ask(this.#pipeline.sensorHandle, Ioctl.GET_SENSOR_STATUS, wbdi.DIAGNOSTICS);
    return { ...outcomeOf(answer), status: answer.payload?.sensorStatus };
  }

  reset(): Outcome {
    return this.attached ? outcomeOf(ask(this.#pipeline.sensorHandle, Ioctl.RESET, wbdi.BLANK_PAYLOAD)) : BAD_STATE;
  }

  setMode({ mode }: In<'setMode'>): Outcome {
    if (!this.attached) return BAD_STATE;
    return mode === SensorMode.BASIC || mode === SensorMode.ADVANCED ? OK : { hr: HR.WINBIO_E_INVALID_SENSOR_MODE };
  }

  setIndicatorStatus({ indicatorStatus }: In<'setIndicatorStatus'>): Outcome {
    if (!this.attached) return BAD_STATE;
    if (indicatorStatus !== Indicator.ON && indicatorStatus !== Indicator.OFF) return INVALID_ARGUMENT;
    const input = wbdi.encodePayload(wbdi.SET_INDICATOR, { indicatorStatus });
    return indicatorOutcome(ask(this.#pipeline.sensorHandle, Ioctl.SET_INDICATOR, wbdi.BLANK_PAYLOAD, input));
  }

  getIndicatorStatus(): Out<'getIndicatorStatus'> {
    if (!this.attached) return BAD_STATE;
    const answer = ask(this.#pipeline.sensorHandle, Ioctl.GET_INDICATOR, wbdi.GET_INDICATOR);
    return { ...indicatorOutcome(answer), indicatorStatus: answer.payload?.indicatorStatus };
  }

  startCapture({ purpose }: In<'startCapture'>): Out<'startCapture'> {
    if (!this.attached) return BAD_STATE;
    if (!isValidPurpose(purpose)) return INVALID_ARGUMENT;
    if (this.#pending) return { hr: HR.WINBIO_E_DEVICE_BUSY, cause: 'A capture is already pending.' };
    const ready = this.#makeReady();
    if (failed(ready.hr)) return ready;
    const negotiated = this.#formats ? OK : this.#negotiateFormat();
    if (failed(negotiated.hr)) return negotiated;
    const input = wbdi.encodePayload(wbdi.CAPTURE_PARAMETERS, { purpose, ...this.#formats, flags: DataFlag.RAW });
    const probed = this.#bufferSize ? OK : this.#probeBufferSize(input);
    if (failed(probed.hr)) return probed;

    this.#sample = undefined;
    this.#pending = this.#pipeline.sensorHandle.start({
      code: Ioctl.CAPTURE_DATA,
      input,
      outputSize: this.#bufferSize,
    });
    return { hr: HR.S_OK, overlapped: this.#pending };
  }

  finishCapture(): Out<'finishCapture'> {
    const reply = this.#pending?.wait();
    this.#pending = undefined;
    if (!reply) return BAD_STATE;
    const size = sizeAskedFor(reply) ?? 0;
    if (size > this.#bufferSize && size <= MAX_REPLY_BYTES) {
      this.#bufferSize = size;
      return { hr: HR.WINBIO_E_BAD_CAPTURE, rejectDetail: 0 };
    }

    const answer = readReply(Ioctl.CAPTURE_DATA, wbdi.CAPTURE_DATA, reply);
    const { hr, payload } = answer;
    if (CANCELLATIONS.includes(hr)) return { hr: HR.WINBIO_E_CANCELED };
    if (payload?.sensorStatus === SensorStatus.REJECT)
      return { hr: HR.WINBIO_E_BAD_CAPTURE, rejectDetail: payload.rejectDetail };
    if (!payload || failed(hr)) return outcomeOf(answer);
    if (payload.sensorStatus !== SensorStatus.ACCEPT) return wrongStatus(payload.sensorStatus, 'ACCEPT or REJECT');
    this.#sample = wbdi.payloadData(wbdi.CAPTURE_DATA, answer.output);
    if (!this.#sample)
      return brokenReply(
        `The reply claims a sample of ${payload.dataSize} bytes, but has only ${answer.output.length} in all.`,
      );
    return { hr: HR.S_OK, rejectDetail: 0, cause: reply.cause };
  }

  exportSensorData(): Out<'exportSensorData'> {
    if (!this.attached) return BAD_STATE;
    return this.#sample?.length
      ? { hr: HR.S_OK, sampleBuffer: new Uint8Array(this.#sample) }
      : { hr: HR.WINBIO_E_NO_CAPTURE_DATA };
  }

  cancel(): Outcome {
    this.#pending?.cancel();
    this.#wake?.cancel();
    return this.attached ? OK : BAD_STATE;
  }

  pushDataToEngine({ purpose }: In<'pushDataToEngine'>): Out<'pushDataToEngine'> {
    if (!this.attached) return BAD_STATE;
    if (!this.#sample?.length) return { hr: HR.WINBIO_E_NO_CAPTURE_DATA };
    return this.#pipeline.engine.acceptSampleData({ sampleBuffer: this.#sample, purpose });
  }

  /** A vendor's control codes go to the driver. */
  override controlUnit({ controlCode, sendBuffer, receiveBufferSize }: In<'controlUnit'>): Out<'controlUnit'> {
    if (!this.attached) return BAD_STATE;
    if (controlCode in wbdi.IOCTL_LAYOUTS) return INVALID_ARGUMENT;
    const reply = this.#pipeline.sensorHandle
      .start({ code: controlCode, input: sendBuffer, outputSize: receiveBufferSize })
      .wait();
    if (isUnknownRequest(reply)) return INVALID_ARGUMENT;
    return { ...outcomeOf(reply), receiveBuffer: reply.output, operationStatus: 0 };
  }

  queryExtendedInfo({ sensorInfoSize }: In<'queryExtendedInfo'>): Out<'queryExtendedInfo'> {
    if (sensorInfoSize < EXTENDED_SENSOR_INFO.size) return INVALID_ARGUMENT;
    const answer =
      this.#capabilities === undefined
        ? ask(this.#pipeline.sensorHandle, Ioctl.GET_ATTRIBUTES, wbdi.SENSOR_ATTRIBUTES)
        : { ...OK, payload: { capabilities: this.#capabilities } };
    return {
      ...outcomeOf(answer),
      sensorInfo: { genericSensorCapabilities: answer.payload?.capabilities ?? 0, factor: TYPE_FINGERPRINT },
    };
  }

  // WBDI has no request that carries an engine's calibration data, so there is no dynamic calibration.
  queryCalibrationFormats(): Outcome {
    return { hr: HR.E_NOTIMPL };
  }

  setCalibrationFormat(): Outcome {
    return { hr: HR.E_NOTIMPL };
  }

  acceptCalibrationData(): Outcome {
    return { hr: HR.E_NOTIMPL };
  }

  queryPrivateSensorType({ typeInfoBufferSize }: In<'queryPrivateSensorType'>): Out<'queryPrivateSensorType'> {
    if (!this.attached) return BAD_STATE;
    const answer = ask(this.#pipeline.sensorHandle, Ioctl.GET_PRIVATE_SENSOR_TYPE, wbdi.PRIVATE_SENSOR_TYPE_INFO);
    if (failed(answer.hr)) return optionalOutcome(answer);
    const info = wbdi.payloadData(wbdi.PRIVATE_SENSOR_TYPE_INFO, answer.output);
    if (!info) return brokenReply('The reply claims more of PrivateSensorTypeInfo than it holds.');
    if (info.length > typeInfoBufferSize) return { hr: HR.E_NOT_SUFFICIENT_BUFFER, typeInfoDataSize: info.length };
    return { hr: HR.S_OK, typeInfoBufferAddress: info };
  }

  /** Unlike every other reply, this one has no WinBioHresult. The service reads it. */
  connectSecure({ connectionParams }: In<'connectSecure'>): Out<'connectSecure'> {
    if (!this.attached) return BAD_STATE;
    const request = { code: Ioctl.CONNECT_SECURE, input: connectionParams, outputSize: MAX_CONNECTION_BYTES };
    const reply = this.#pipeline.sensorHandle.start(request).wait();
    return failed(reply.hr) ? optionalOutcome(reply) : { hr: HR.S_OK, connectionData: reply.output };
  }

  startNotifyWake(): Out<'startNotifyWake'> {
    if (!this.attached) return BAD_STATE;
    if (this.#wake) return { hr: HR.WINBIO_E_DEVICE_BUSY, cause: 'Wake on touch is already armed.' };
    const request = { code: Ioctl.NOTIFY_WAKE, input: NO_BYTES, outputSize: wbdi.NOTIFY_WAKE.size };
    this.#wake = this.#pipeline.sensorHandle.start(request);
    return { hr: HR.S_OK, overlapped: this.#wake };
  }

  finishNotifyWake(): Out<'finishNotifyWake'> {
    const reply = this.#wake?.wait();
    this.#wake = undefined;
    if (!reply) return BAD_STATE;
    const answer = readReply(Ioctl.NOTIFY_WAKE, wbdi.NOTIFY_WAKE, reply);
    if (CANCELLATIONS.includes(answer.hr)) return { hr: HR.WINBIO_E_CANCELED };
    return { ...optionalOutcome(answer), reason: answer.payload?.reason };
  }

  #makeReady(): Outcome {
    let queried = this.queryStatus();
    if (queried.status === SensorStatus.NOT_CALIBRATED) {
      const calibrated = ask(this.#pipeline.sensorHandle, Ioctl.CALIBRATE, wbdi.CALIBRATION_INFO);
      queried = failed(calibrated.hr) ? outcomeOf(calibrated) : this.queryStatus();
    }
    if (failed(queried.hr)) return outcomeOf(queried);
    return queried.status === SensorStatus.READY ? OK : wrongStatus(queried.status ?? SensorStatus.UNKNOWN, 'READY');
  }

  /** The engine's preferred format if the driver lists it, and otherwise ANSI 381. */
  #negotiateFormat(): Outcome {
    const preferred = this.#pipeline.engine.queryPreferredFormat();
    if (failed(preferred.hr) && preferred.hr !== HR.E_NOTIMPL) return outcomeOf(preferred);
    const attributes = ask(this.#pipeline.sensorHandle, Ioctl.GET_ATTRIBUTES, wbdi.SENSOR_ATTRIBUTES);
    if (failed(attributes.hr)) return outcomeOf(attributes);
    const list = attributes.output.subarray(wbdi.dataOffset(wbdi.SENSOR_ATTRIBUTES));
    const length = Math.min(attributes.payload?.supportedFormatEntries ?? 0, list.length / REGISTERED_FORMAT.size);
    const format = Array.from({ length }, (_, i) =>
      REGISTERED_FORMAT.decode(list.subarray(i * REGISTERED_FORMAT.size)),
    ).find(({ owner, type }) => owner === preferred.standardFormat?.owner && type === preferred.standardFormat.type);
    this.#formats = { format: format ?? ANSI_381_FORMAT, vendorFormat: preferred.vendorFormat ?? NULL_GUID };
    return OK;
  }

  #probeBufferSize(input: Uint8Array): Outcome {
    const reply = this.#pipeline.sensorHandle
      .start({ code: Ioctl.CAPTURE_DATA, input, outputSize: wbdi.SIZE_PROBE })
      .wait();
    if (failed(reply.hr)) return outcomeOf(reply);
    const size = sizeAskedFor(reply);
    if (size === undefined || size > MAX_REPLY_BYTES)
      return brokenReply('The driver did not answer the size probe with the size that it needs.');
    this.#bufferSize = Math.max(size, wbdi.CAPTURE_DATA.size);
    return OK;
  }
}

const optionalOutcome = (answer: Outcome): Outcome =>
  isUnknownRequest(answer) ? { hr: HR.E_NOTIMPL } : outcomeOf(answer);

const indicatorOutcome = (answer: Outcome): Outcome =>
  isUnknownRequest(answer) ? { hr: HR.WINBIO_E_UNSUPPORTED_PROPERTY } : outcomeOf(answer);

const wrongStatus = (status: number, expected: string): Outcome => ({
  hr: status === SensorStatus.BUSY ? HR.WINBIO_E_DEVICE_BUSY : HR.WINBIO_E_INVALID_DEVICE_STATE,
  cause: `The sensor's status is ${nameIn(SensorStatus, status)}, where ${expected} is needed.`,
});
