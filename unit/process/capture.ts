import { once } from 'node:events';
import { isBir } from '../../formats/image.ts';
import type { Pipeline } from '../../winbio/adapters.ts';
import { DataFlag } from '../../winbio/constants.ts';
import { Fault } from '../../winbio/errors.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import { BIR, BIR_HEADER } from '../../winbio/layouts.ts';
import type { Outcome } from '../../winbio/slot.ts';
import type { Overlapped } from '../../winbio/wbdi.ts';
import { checked } from './checked.ts';
import type { Lifecycle } from './lifecycle.ts';

export interface CaptureHooks {
  /** The capture is pending. */
  waiting?(): void;
  /** A sample has come. It is said again once its BIR is known, if it ever is. */
  sampled?(bir: Uint8Array | undefined): void;
  /** The sensor has a doubt about a sample that it delivered. */
  notice?(text: string): void;
}

type Touched = Outcome & { rejectDetail?: number };

const { WINBIO_E_BAD_CAPTURE: BAD_CAPTURE, WINBIO_E_CANCELED: CANCELED } = HR;
const CANCELLATIONS = [CANCELED, HR.WINBIO_E_CAPTURE_ABORTED, HR.ERROR_OPERATION_ABORTED, HR.ERROR_CANCELLED];
/** A capture is repeated for a larger buffer or for calibration, but not for ever. */
const MAX_REPEATS = 8;
/** The soonest that Windows was seen to cancel the capture that follows an unlock. */
const ABANDONED_AFTER_MS = 200;

/** A chip's sensor adapter hands its engine a processed verdict, or a word of its own. */
function isSample(bytes: Uint8Array): boolean {
  if (bytes.length < BIR.size || !isBir(bytes)) return false;
  const header = bytes.subarray(BIR.decode(bytes).headerBlock.offset);
  return header.length >= BIR_HEADER.size && !(BIR_HEADER.decode(header).dataFlags & DataFlag.PROCESSED);
}

async function untilSignalled(overlapped: Overlapped | undefined, signal: AbortSignal): Promise<void> {
  const settled = new AbortController();
  await Promise.race([overlapped?.whenSignalled(), once(signal, 'abort', { signal: settled.signal })]);
  settled.abort();
}

/** The service's ways of taking one touch from an active unit. */
export class Capture {
  readonly #pipeline: Pipeline;
  readonly #lifecycle: Lifecycle;
  readonly #hooks: CaptureHooks;

  constructor(pipeline: Pipeline, lifecycle: Lifecycle, hooks: CaptureHooks) {
    this.#pipeline = pipeline;
    this.#lifecycle = lifecycle;
    this.#hooks = hooks;
  }

  /** A sample that the engine does not see. It arrives through the `sampled` hook. */
  async raw(purpose: number, signal: AbortSignal): Promise<Touched> {
    const scanned = await this.#scan(purpose, signal);
    if (failed(scanned.hr)) return scanned;
    const exported = this.#export();
    if (exported.hr === HR.E_NOTIMPL)
      throw new Fault(
        'This sensor adapter does not export samples, so there is no image. Enroll, identify and verify work without.',
        exported.hr,
      );
    return { hr: checked('SensorAdapterExportSensorData', exported).hr };
  }

  /** Gives the engine a sample, and has it `use` the feature set if it made one. */
  async forEngine<O extends Touched>(purpose: number, signal: AbortSignal, use: () => O): Promise<O | Touched> {
    for (let repeats = 0; repeats < MAX_REPEATS; repeats++) {
      const scanned = await this.#scan(purpose, signal);
      if (failed(scanned.hr)) return scanned;
      const { wasSeen, ...pushed } = this.#push(purpose);
      checked('SensorAdapterPushDataToEngine', pushed, BAD_CAPTURE);
      if (this.#calibrationDiscardsSample()) continue;
      const outcome = failed(pushed.hr) ? pushed : use();
      // Windows exports nothing here, and an export may give the buffer away. So it waits until the engine has done.
      if (!wasSeen && this.#hooks.sampled) this.#export();
      return outcome;
    }
    throw new Fault(`EngineAdapterQueryCalibrationData discarded ${MAX_REPEATS} samples in a row.`);
  }

  /** A capture that is cancelled whether or not the finger is still there, as at the end of an unlock. */
  async abandoned(purpose: number): Promise<void> {
    await untilSignalled(this.#start(purpose), AbortSignal.timeout(ABANDONED_AFTER_MS));
    this.#cancel();
    this.#finish();
  }

  /** Waits for a finger. */
  async #scan(purpose: number, signal: AbortSignal, isRepeat = false): Promise<Touched> {
    if (signal.aborted) return { hr: CANCELED };
    const overlapped = this.#start(purpose);
    this.#hooks.waiting?.();
    await untilSignalled(overlapped, signal);
    if (signal.aborted) this.#cancel();
    const finished = this.#finish();
    if (signal.aborted || CANCELLATIONS.includes(finished.hr)) return { hr: CANCELED };
    // A rejection without a reason is how an adapter says that it has just enlarged its buffer.
    if (finished.hr === BAD_CAPTURE && !finished.rejectDetail && !isRepeat) return this.#scan(purpose, signal, true);
    if (failed(finished.hr)) return finished;
    if (finished.cause) this.#hooks.notice?.(finished.cause);
    this.#hooks.sampled?.(undefined);
    return { hr: HR.S_OK };
  }

  #start(purpose: number): Overlapped | undefined {
    return checked('SensorAdapterStartCapture', this.#pipeline.sensor.startCapture({ purpose })).overlapped;
  }

  #cancel(): void {
    const { sensor } = this.#pipeline;
    sensor.cancel();
    this.#lifecycle.threads.aside(() => sensor.cancel());
  }

  #finish(): Touched {
    const finished = this.#pipeline.sensor.finishCapture();
    return checked('SensorAdapterFinishCapture', finished, BAD_CAPTURE, ...CANCELLATIONS);
  }

  #export(): Outcome {
    const exported = this.#pipeline.sensor.exportSensorData();
    if (!failed(exported.hr)) this.#hooks.sampled?.(exported.sampleBuffer);
    return exported;
  }

  /** The sample is copied on its way, so the bench has it even if it crashes the engine. */
  #push(purpose: number): Touched & { wasSeen: boolean } {
    const { sensor, engine } = this.#pipeline;
    const { acceptSampleData } = engine;
    let wasSeen = false;
    engine.acceptSampleData = (inputs) => {
      if (isSample(inputs.sampleBuffer)) {
        wasSeen = true;
        this.#hooks.sampled?.(new Uint8Array(inputs.sampleBuffer));
      }
      return acceptSampleData(inputs);
    };
    try {
      return { ...sensor.pushDataToEngine({ purpose, flags: DataFlag.RAW }), wasSeen };
    } finally {
      engine.acceptSampleData = acceptSampleData;
    }
  }

  #calibrationDiscardsSample(): boolean {
    const maxBufferSize = this.#lifecycle.calibrationSize;
    if (!maxBufferSize) return false;
    const { sensor, engine } = this.#pipeline;
    const { calibrationBuffer, discardAndRepeatCapture = false } = checked(
      'EngineAdapterQueryCalibrationData',
      engine.queryCalibrationData({ maxBufferSize }),
    );
    if (calibrationBuffer?.length)
      checked('SensorAdapterAcceptCalibrationData', sensor.acceptCalibrationData({ calibrationBuffer }));
    return discardAndRepeatCapture;
  }
}
