import type { Args, Returned, SensorAdapter } from '../../winbio/adapters.ts';
import { BAD_STATE, INVALID_ARGUMENT, OK } from '../../winbio/base-adapter.ts';
import { encodeVendorBir } from '../../winbio/bir.ts';
import { DataFlag, isValidPurpose, Purpose, SensorMode } from '../../winbio/constants.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import type { Outcome } from '../../winbio/slot.ts';
import type { IoctlRequest, PendingIoctl } from '../../winbio/wbdi.ts';
import { WbdiSensorAdapter } from '../wbdi/sensor-adapter.ts';
import { NO_PICTURE, type Verdict } from './chip.ts';
import type { ChipContext } from './context.ts';
import { chipRequest, decodeJson, ENROLLING } from './requests.ts';

type In<F extends keyof SensorAdapter> = Args<SensorAdapter[F]>;
type Out<F extends keyof SensorAdapter> = Returned<SensorAdapter[F]>;

/** The WBDI sensor adapter, except that a capture is the chip's whole handling of a touch, and its sample the verdict. */
export class ChipSensorAdapter extends WbdiSensorAdapter {
  readonly #context: ChipContext;
  #pending?: PendingIoctl;
  #verdict?: Uint8Array;

  constructor(context: ChipContext) {
    super(context.pipeline);
    this.#context = context;
  }

  protected override release(): void {
    this.#pending?.cancel();
    this.#pending?.wait();
    this.#pending = this.#verdict = undefined;
  }

  override clearContext(): Outcome {
    this.#verdict = undefined;
    return super.clearContext();
  }

  override setMode({ mode }: In<'setMode'>): Outcome {
    if (!this.attached) return BAD_STATE;
    return mode === SensorMode.ADVANCED ? OK : { hr: HR.WINBIO_E_INVALID_SENSOR_MODE };
  }

  override startCapture({ purpose }: In<'startCapture'>): Out<'startCapture'> {
    if (!this.attached) return BAD_STATE;
    if (!isValidPurpose(purpose)) return INVALID_ARGUMENT;
    if (this.#pending) return { hr: HR.WINBIO_E_DEVICE_BUSY, cause: 'A capture is already pending.' };
    if (purpose === Purpose.AUDIT) return { hr: HR.E_NOTIMPL, cause: NO_PICTURE };
    this.#verdict = undefined;
    this.#pending = this.#context.pipeline.sensorHandle.start(this.#requestFor(purpose));
    return { hr: HR.S_OK, overlapped: this.#pending };
  }

  override finishCapture(): Out<'finishCapture'> {
    const reply = this.#pending?.wait();
    this.#pending = undefined;
    if (!reply) return BAD_STATE;
    if (failed(reply.hr)) return { hr: reply.hr, cause: reply.cause };
    const { rejectDetail } = decodeJson<Verdict>(reply.output);
    if (rejectDetail) return { hr: HR.WINBIO_E_BAD_CAPTURE, rejectDetail };
    this.#verdict = reply.output;
    return { hr: HR.S_OK, rejectDetail: 0 };
  }

  override exportSensorData(): Outcome {
    return { hr: HR.E_NOTIMPL, cause: NO_PICTURE };
  }

  override cancel(): Outcome {
    this.#pending?.cancel();
    return super.cancel();
  }

  override pushDataToEngine({ purpose }: In<'pushDataToEngine'>): Out<'pushDataToEngine'> {
    if (!this.attached) return BAD_STATE;
    if (!this.#verdict) return { hr: HR.WINBIO_E_NO_CAPTURE_DATA };
    const sampleBuffer = encodeVendorBir(this.#verdict, DataFlag.PROCESSED, { purpose });
    return this.#context.pipeline.engine.acceptSampleData({ sampleBuffer, purpose });
  }

  #requestFor(purpose: number): IoctlRequest {
    if (purpose & ENROLLING) return chipRequest('enrollTouch', {});
    return chipRequest('match', { name: purpose & Purpose.IDENTIFY ? undefined : this.#context.expected?.name });
  }
}
