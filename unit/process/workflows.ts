import { once } from 'node:events';
import type { Pipeline } from '../../winbio/adapters.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { DataFlag, Purpose } from '../../winbio/constants.ts';
import { Fault } from '../../winbio/errors.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import { type Identity, isSubject, WILDCARD } from '../../winbio/identity.ts';
import { EXTENDED_ENROLLMENT_PARAMETERS, EXTENDED_ENROLLMENT_STATUS } from '../../winbio/layouts.ts';
import { recordsOf } from '../../winbio/result-set.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { ANY_FINGER } from '../../winbio/sub-factor.ts';
import type { Challenge } from '../protocol/operations.ts';
import { checked, optional } from './checked.ts';
import type { Lifecycle } from './lifecycle.ts';
import { Tpm } from './tpm.ts';

export interface Subject {
  identity: Identity;
  subFactor: number;
}

/** How a workflow ended. A broken device, adapter or database is thrown as a Fault instead. */
export interface WorkflowOutcome extends Outcome, Partial<Subject> {
  rejectDetail?: number;
  payloadBlob?: Uint8Array;
  hashValue?: Uint8Array;
  nonce?: Uint8Array;
  authorization?: Uint8Array;
  percentComplete?: number;
}

export interface WorkflowHooks {
  /** The capture is pending. */
  waiting?(): void;
  /** A sample has come, and the engine has not seen it yet. There is no BIR if the sensor adapter exports none. */
  sampled?(bir: Uint8Array | undefined): void;
  /** The sensor has a doubt about a sample that it delivered. */
  notice?(text: string): void;
  /** A number that changes with the stored templates, where the storage can tell. */
  revision?(): number | undefined;
}

const { WINBIO_E_BAD_CAPTURE: BAD_CAPTURE, WINBIO_E_CANCELED: CANCELED } = HR;
const CANCELLATIONS = [CANCELED, HR.WINBIO_E_CAPTURE_ABORTED, HR.ERROR_OPERATION_ABORTED, HR.ERROR_CANCELLED];
const IN_PROGRESS: WorkflowOutcome = { hr: HR.WINBIO_E_ENROLLMENT_IN_PROGRESS };
const NOT_ENROLLING: WorkflowOutcome = { hr: HR.WINBIO_E_INVALID_OPERATION, cause: 'No enrollment is open.' };
/** A capture is repeated for a larger buffer or for calibration, but not for ever. */
const MAX_REPEATS = 8;

/** The workflows of the Windows Biometric Service on a started unit, call for call. One runs at a time. */
export class Workflows {
  readonly #pipeline: Pipeline;
  readonly #lifecycle: Lifecycle;
  readonly #hooks: WorkflowHooks;
  readonly #tpm: Tpm;
  #enrolling?: Subject;
  #revision?: number;

  constructor(pipeline: Pipeline, lifecycle: Lifecycle, hooks: WorkflowHooks = {}) {
    this.#pipeline = pipeline;
    this.#lifecycle = lifecycle;
    this.#hooks = hooks;
    this.#tpm = new Tpm(pipeline.engine);
    this.#revision = hooks.revision?.();
  }

  /** A raw sample, which the engine does not see. It arrives through the `sampled` hook. */
  async capture(signal: AbortSignal, purpose: number = Purpose.AUDIT): Promise<WorkflowOutcome> {
    if (this.#enrolling) return IN_PROGRESS;
    this.#pipeline.sensor.clearContext();
    const { exported, ...outcome } = await this.#scan(purpose, signal);
    if (exported?.hr === HR.E_NOTIMPL)
      throw new Fault(
        'This sensor adapter does not export samples, so there is no image. Enroll, identify and verify work without.',
        exported.hr,
      );
    return exported ? { hr: checked('SensorAdapterExportSensorData', exported).hr } : outcome;
  }

  beginEnrollment(subject: Subject): WorkflowOutcome {
    if (this.#enrolling) return IN_PROGRESS;
    const { engine, storage } = this.#pipeline;
    const query = checked(
      'StorageAdapterQueryBySubject',
      storage.queryBySubject(subject),
      HR.WINBIO_E_DATABASE_NO_RESULTS,
      HR.E_NOTIMPL,
    );
    if (!failed(query.hr) && storage.getRecordCount().recordCount)
      return { hr: HR.WINBIO_E_DUPLICATE_ENROLLMENT, ...subject };
    this.#clearContexts();
    // A chip cannot be queried for one subject, so it says here that it has this one.
    const created = checked(
      'EngineAdapterCreateEnrollment',
      engine.createEnrollment(),
      HR.WINBIO_E_DUPLICATE_ENROLLMENT,
    );
    if (failed(created.hr)) return { ...created, ...subject };
    const parameters = { size: EXTENDED_ENROLLMENT_PARAMETERS.size, subFactor: subject.subFactor };
    optional('EngineAdapterSetEnrollmentParameters', engine.setEnrollmentParameters({ parameters }));
    this.#enrolling = subject;
    return { hr: HR.WINBIO_I_MORE_DATA, ...subject, percentComplete: 0 };
  }

  /** S_OK means that the template is complete. A rejected or cancelled touch leaves the enrollment open, and a fault ends it. */
  async enrollSample(signal: AbortSignal): Promise<WorkflowOutcome> {
    if (!this.#enrolling) return NOT_ENROLLING;
    const { engine } = this.#pipeline;
    try {
      const pushed = await this.#captureForEngine(Purpose.ENROLL_FOR_IDENTIFICATION, signal);
      const verdict = failed(pushed.hr)
        ? pushed
        : checked('EngineAdapterUpdateEnrollment', engine.updateEnrollment(), BAD_CAPTURE);
      const { hr, enrollmentStatus } = engine.queryExtendedEnrollmentStatus({
        enrollmentStatusSize: EXTENDED_ENROLLMENT_STATUS.size,
      });
      const reported = failed(hr) ? undefined : enrollmentStatus?.percentComplete;
      return { ...verdict, ...this.#enrolling, percentComplete: verdict.hr === HR.S_OK ? 100 : reported };
    } catch (error) {
      this.#endEnrollment();
      throw error;
    }
  }

  /** A duplicate ends the enrollment. After a fault it stays open, and the commit can be tried again. */
  commitEnrollment(payloadBlob: Uint8Array = NO_BYTES): WorkflowOutcome {
    const subject = this.#enrolling;
    if (!subject) return NOT_ENROLLING;
    const { engine } = this.#pipeline;
    this.#noticeOtherWriters();
    const { duplicate, identity, subFactor } = optional('EngineAdapterCheckForDuplicate', engine.checkForDuplicate());
    const committed = duplicate
      ? { hr: HR.WINBIO_E_DUPLICATE_TEMPLATE, identity, subFactor }
      : checked(
          'EngineAdapterCommitEnrollment',
          engine.commitEnrollment({ ...subject, payloadBlob }),
          HR.WINBIO_E_DUPLICATE_ENROLLMENT,
          HR.WINBIO_E_DUPLICATE_TEMPLATE,
        );
    if (failed(committed.hr)) this.discardEnrollment();
    else this.#refreshCache();
    this.#enrolling = undefined;
    return { ...subject, ...committed };
  }

  discardEnrollment(): WorkflowOutcome {
    if (!this.#enrolling) return { hr: HR.S_OK };
    const discarded = this.#pipeline.engine.discardEnrollment();
    this.#endEnrollment();
    return checked('EngineAdapterDiscardEnrollment', discarded);
  }

  /** With a challenge, it is a secure identify. */
  async identify(signal: AbortSignal, challenge?: Challenge): Promise<WorkflowOutcome> {
    if (this.#enrolling) return IN_PROGRESS;
    const call = challenge ? 'EngineAdapterIdentifyFeatureSetSecure' : 'EngineAdapterIdentifyFeatureSet';
    this.#clearContexts();
    const ask = challenge ? this.#tpm.challenge(challenge) : () => this.#pipeline.engine.identifyFeatureSet();
    return this.#match(Purpose.IDENTIFY, signal, () => {
      const found = ask();
      if (found.hr === HR.WINBIO_E_NO_MATCH)
        return {
          hr: found.hr,
          cause: `${call} must answer WINBIO_E_UNKNOWN_ID here. Windows Hello gives up on this code.`,
        };
      checked(call, found, HR.WINBIO_E_UNKNOWN_ID, BAD_CAPTURE);
      if (failed(found.hr) || (found.identity && isSubject(found.identity))) return found;
      throw new Fault(
        `${call} succeeded without a GUID or SID. When nothing matches it must return WINBIO_E_UNKNOWN_ID.`,
      );
    });
  }

  async verify(subject: Subject, signal: AbortSignal): Promise<WorkflowOutcome> {
    if (this.#enrolling) return IN_PROGRESS;
    const { engine, storage } = this.#pipeline;
    // Some chips must know whom to expect before the touch.
    const isUnknown = storage.queryBySubject(subject).hr === HR.WINBIO_E_DATABASE_NO_RESULTS;
    this.#clearContexts();
    const outcome = await this.#match(Purpose.VERIFY, signal, () => {
      const { match, ...verified } = checked(
        'EngineAdapterVerifyFeatureSet',
        engine.verifyFeatureSet(subject),
        HR.WINBIO_E_NO_MATCH,
        BAD_CAPTURE,
      );
      return failed(verified.hr) || match ? verified : { hr: HR.WINBIO_E_NO_MATCH };
    });
    const cause =
      isUnknown && outcome.hr === HR.WINBIO_E_NO_MATCH
        ? 'No template is stored for this identity and finger.'
        : outcome.cause;
    return { ...outcome, ...subject, cause };
  }

  deleteTemplates(subject: Subject): WorkflowOutcome {
    if (this.#enrolling) return IN_PROGRESS;
    const deleted = checked(
      'StorageAdapterDeleteRecord',
      this.#pipeline.storage.deleteRecord(subject),
      HR.WINBIO_E_DATABASE_NO_SUCH_RECORD,
    );
    if (!failed(deleted.hr)) this.#refreshCache();
    return { ...deleted, ...subject };
  }

  eraseDatabase(): WorkflowOutcome {
    if (this.#enrolling) return IN_PROGRESS;
    this.#lifecycle.eraseDatabase();
    return { hr: HR.S_OK };
  }

  templates(): (Subject & { size: number })[] {
    const { storage } = this.#pipeline;
    const records = recordsOf(storage, storage.queryBySubject({ identity: WILDCARD, subFactor: ANY_FINGER }));
    return Array.from(records, ({ identity, subFactor, templateBlob }) => ({
      identity,
      subFactor,
      size: templateBlob.length,
    }));
  }

  async #match(purpose: number, signal: AbortSignal, compare: () => WorkflowOutcome): Promise<WorkflowOutcome> {
    try {
      const pushed = await this.#captureForEngine(purpose, signal);
      if (failed(pushed.hr)) return pushed;
      this.#noticeOtherWriters();
      const outcome = compare();
      // The other outputs are valid only on a match.
      return failed(outcome.hr)
        ? { hr: outcome.hr, cause: outcome.cause, rejectDetail: outcome.rejectDetail }
        : outcome;
    } finally {
      this.#clearContexts();
    }
  }

  async #captureForEngine(purpose: number, signal: AbortSignal): Promise<WorkflowOutcome> {
    for (let repeats = 0; repeats < MAX_REPEATS; repeats++) {
      const { exported, ...scanned } = await this.#scan(purpose, signal);
      if (!exported) return scanned;
      const pushed = checked(
        'SensorAdapterPushDataToEngine',
        this.#pipeline.sensor.pushDataToEngine({ purpose, flags: DataFlag.RAW }),
        BAD_CAPTURE,
      );
      if (!this.#calibrationDiscardsSample()) return pushed;
    }
    throw new Fault(`EngineAdapterQueryCalibrationData discarded ${MAX_REPEATS} samples in a row.`);
  }

  /** Waits for a finger. Windows does not export each sample, but the bench does, to show and keep it. */
  async #scan(
    purpose: number,
    signal: AbortSignal,
    isRepeat = false,
  ): Promise<WorkflowOutcome & { exported?: Outcome }> {
    const { sensor } = this.#pipeline;
    if (signal.aborted) return { hr: CANCELED };
    const { overlapped } = checked('SensorAdapterStartCapture', sensor.startCapture({ purpose }));
    this.#hooks.waiting?.();
    const settled = new AbortController();
    await Promise.race([overlapped?.whenSignalled(), once(signal, 'abort', { signal: settled.signal })]);
    settled.abort();
    if (signal.aborted) sensor.cancel();
    const finished = checked('SensorAdapterFinishCapture', sensor.finishCapture(), BAD_CAPTURE, ...CANCELLATIONS);
    if (signal.aborted || CANCELLATIONS.includes(finished.hr)) return { hr: CANCELED };
    // A rejection without a reason is how an adapter says that it has just enlarged its buffer.
    if (finished.hr === BAD_CAPTURE && !finished.rejectDetail && !isRepeat) return this.#scan(purpose, signal, true);
    if (failed(finished.hr)) return finished;
    if (finished.cause) this.#hooks.notice?.(finished.cause);
    const exported = sensor.exportSensorData();
    this.#hooks.sampled?.(failed(exported.hr) ? undefined : exported.sampleBuffer);
    return { hr: HR.S_OK, exported };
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

  #clearContexts(): void {
    const { sensor, engine, storage } = this.#pipeline;
    for (const adapter of [sensor, engine, storage]) adapter.clearContext();
  }

  #endEnrollment(): void {
    this.#enrolling = undefined;
    this.#pipeline.engine.clearContext();
    this.#pipeline.storage.clearContext();
  }

  #refreshCache(): void {
    this.#revision = this.#hooks.revision?.();
    this.#pipeline.engine.refreshCache();
  }

  /** On Windows the service is the only writer. Here the app and any number of commands share a database. */
  #noticeOtherWriters(): void {
    if (this.#hooks.revision?.() !== this.#revision) this.#refreshCache();
  }
}
