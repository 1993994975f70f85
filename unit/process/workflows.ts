import type { Pipeline } from '../../winbio/adapters.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { Purpose } from '../../winbio/constants.ts';
import { Fault, InputError } from '../../winbio/errors.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import { type Identity, isSubject, sameIdentity, WILDCARD } from '../../winbio/identity.ts';
import { EXTENDED_ENROLLMENT_PARAMETERS, EXTENDED_ENROLLMENT_STATUS } from '../../winbio/layouts.ts';
import { recordsOf } from '../../winbio/result-set.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { ANY_FINGER, UNNAMED_FINGER } from '../../winbio/sub-factor.ts';
import type { Attempt } from '../protocol/attempt.ts';
import type { Challenge } from '../protocol/operations.ts';
import { Capture, type CaptureHooks } from './capture.ts';
import { checked, optional } from './checked.ts';
import type { Lifecycle } from './lifecycle.ts';
import type { SecureUnit } from './secure/index.ts';
import { Tpm } from './tpm.ts';

export interface Subject {
  identity: Identity;
  subFactor: number;
}

/** How a workflow ended. A broken device, adapter or database is thrown as a Fault instead. */
export interface WorkflowOutcome extends Outcome, Partial<Subject>, Pick<Attempt, 'connection' | 'connectionData'> {
  rejectDetail?: number;
  payloadBlob?: Uint8Array;
  hashValue?: Uint8Array;
  nonce?: Uint8Array;
  authorization?: Uint8Array;
  percentComplete?: number;
}

export interface WorkflowHooks extends CaptureHooks {
  /** A number that changes when another process changes the stored templates, where the storage can tell. */
  revision?(): number | undefined;
  /** For a sensor that announces the secure connection. */
  secure?: SecureUnit;
}

interface Enrollment {
  subject: Subject;
  /** The wizard is still identifying, and the engine knows of no enrollment. */
  isScreening: boolean;
  closeSession(): void;
}

const { WINBIO_E_BAD_CAPTURE: BAD_CAPTURE, WINBIO_E_CANCELED: CANCELED, WINBIO_E_UNKNOWN_ID: UNKNOWN_ID } = HR;
const IN_PROGRESS: WorkflowOutcome = { hr: HR.WINBIO_E_ENROLLMENT_IN_PROGRESS };
const NOT_ENROLLING: WorkflowOutcome = { hr: HR.WINBIO_E_INVALID_OPERATION, cause: 'No enrollment is open.' };

/**
 * The workflows of the Windows Biometric Service on a started unit, call for call. One runs at a time. Each is a session
 * of its own, and so is an enrollment from its beginning to its end.
 */
export class Workflows {
  readonly #pipeline: Pipeline;
  readonly #lifecycle: Lifecycle;
  readonly #hooks: WorkflowHooks;
  readonly #capture: Capture;
  readonly #tpm: Tpm;
  #enrollment?: Enrollment;
  #revision?: number;

  constructor(pipeline: Pipeline, lifecycle: Lifecycle, hooks: WorkflowHooks = {}) {
    this.#pipeline = hooks.secure?.pipeline ?? pipeline;
    this.#lifecycle = lifecycle;
    this.#hooks = hooks;
    this.#capture = new Capture(pipeline, lifecycle, hooks);
    this.#tpm = new Tpm(this.#pipeline.engine);
    this.#revision = hooks.revision?.();
  }

  /** A raw sample, which the engine does not see. It arrives through the `sampled` hook. */
  capture(signal: AbortSignal, purpose: number = Purpose.AUDIT): Promise<WorkflowOutcome> {
    return this.#waitInSession(() => {
      this.#pipeline.sensor.clearContext();
      return this.#capture.raw(purpose, signal);
    });
  }

  /**
   * With `hello`, the touches are identified until one is unknown, and only then does the engine open its enrollment.
   * Any finger then stands for the account's first free position without a name.
   */
  beginEnrollment({ identity, subFactor }: Subject, hello = false): WorkflowOutcome {
    if (this.#enrollment) return IN_PROGRESS;
    const enrollment = { subject: { identity, subFactor }, isScreening: hello };
    this.#enrollment = { ...enrollment, closeSession: this.#lifecycle.openSession() };
    let begun: WorkflowOutcome | undefined;
    try {
      if (hello && subFactor === ANY_FINGER) enrollment.subject.subFactor = this.#freePosition(identity);
      begun = hello ? { hr: HR.WINBIO_I_MORE_DATA, percentComplete: 0 } : this.#createEnrollment(enrollment.subject);
      return { ...begun, ...enrollment.subject };
    } finally {
      if (!begun || failed(begun.hr)) this.#leaveEnrollment();
    }
  }

  /** S_OK means that the template is complete. A rejected or cancelled touch leaves the enrollment open, and a fault ends it. */
  async enrollSample(signal: AbortSignal): Promise<WorkflowOutcome> {
    const enrollment = this.#enrollment;
    if (!enrollment) return NOT_ENROLLING;
    const { engine } = this.#pipeline;
    try {
      if (enrollment.isScreening) return await this.#screen(enrollment, signal);
      const verdict = await this.#capture.forEngine(Purpose.ENROLL, signal, () =>
        checked('EngineAdapterUpdateEnrollment', engine.updateEnrollment(), BAD_CAPTURE),
      );
      const { hr, enrollmentStatus } = engine.queryExtendedEnrollmentStatus({
        enrollmentStatusSize: EXTENDED_ENROLLMENT_STATUS.size,
      });
      const reported = failed(hr) ? undefined : enrollmentStatus?.percentComplete;
      return { ...verdict, ...enrollment.subject, percentComplete: verdict.hr === HR.S_OK ? 100 : reported };
    } catch (error) {
      this.#endEnrollment();
      throw error;
    }
  }

  /** A duplicate ends the enrollment. After a fault it stays open, and the commit can be tried again. */
  commitEnrollment(payloadBlob: Uint8Array = NO_BYTES): WorkflowOutcome {
    if (!this.#enrollment || this.#enrollment.isScreening) return NOT_ENROLLING;
    const { subject } = this.#enrollment;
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
    this.#leaveEnrollment();
    return { ...subject, ...committed };
  }

  discardEnrollment(): WorkflowOutcome {
    if (!this.#enrollment || this.#enrollment.isScreening) {
      this.#leaveEnrollment();
      return { hr: HR.S_OK };
    }
    const discarded = this.#pipeline.engine.discardEnrollment();
    this.#endEnrollment();
    return checked('EngineAdapterDiscardEnrollment', discarded);
  }

  /** With a challenge, it is a secure identify. With `hello` it ends as an unlock does, in a capture that is cancelled. */
  identify(signal: AbortSignal, challenge?: Challenge, hello = false): Promise<WorkflowOutcome> {
    return this.#waitInSession(async () => {
      const outcome = await this.#identify(signal, challenge);
      if (hello && outcome.hr !== CANCELED) {
        this.#clearContexts();
        await this.#capture.abandoned(Purpose.IDENTIFY);
      }
      return outcome;
    });
  }

  verify(subject: Subject, signal: AbortSignal): Promise<WorkflowOutcome> {
    return this.#waitInSession(async () => {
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
    });
  }

  deleteTemplates(subject: Subject): WorkflowOutcome {
    if (this.#enrollment) return IN_PROGRESS;
    return this.#inSession(() => {
      const deleted = checked(
        'StorageAdapterDeleteRecord',
        this.#pipeline.storage.deleteRecord(subject),
        HR.WINBIO_E_DATABASE_NO_SUCH_RECORD,
      );
      if (!failed(deleted.hr)) this.#refreshCache();
      return { ...deleted, ...subject };
    });
  }

  eraseDatabase(): WorkflowOutcome {
    if (this.#enrollment) return IN_PROGRESS;
    this.#inSession(() => this.#lifecycle.eraseDatabase());
    this.#hooks.secure?.enrollments?.removeAll();
    this.#revision = this.#hooks.revision?.();
    return { hr: HR.S_OK };
  }

  connect(): WorkflowOutcome {
    const { secure } = this.#hooks;
    if (!secure)
      throw new InputError(
        'This sensor does not announce WINBIO_CAPABILITY_SCP_V1, so it has no secure connection. virtual:chip has.',
      );
    return this.#enrollment ? IN_PROGRESS : this.#inSession(() => secure.link.connect());
  }

  templates(): (Subject & { size: number })[] {
    const { storage } = this.#pipeline;
    return this.#inSession(() =>
      Array.from(
        recordsOf(storage, storage.queryBySubject({ identity: WILDCARD, subFactor: ANY_FINGER })),
        ({ identity, subFactor, templateBlob }) => ({ identity, subFactor, size: templateBlob.length }),
      ),
    );
  }

  #inSession<T>(work: () => T): T {
    const closeSession = this.#lifecycle.openSession();
    try {
      return work();
    } finally {
      closeSession();
    }
  }

  /** For a workflow that waits for a finger of its own. */
  async #waitInSession(work: () => Promise<WorkflowOutcome>): Promise<WorkflowOutcome> {
    if (this.#enrollment) return IN_PROGRESS;
    const closeSession = this.#lifecycle.openSession();
    try {
      return await work();
    } finally {
      closeSession();
    }
  }

  #freePosition(owner: Identity): number {
    const { storage } = this.#pipeline;
    let query = storage.queryBySubject({ identity: owner, subFactor: ANY_FINGER });
    // A chip cannot be queried for one subject, and some list nothing at all.
    if (query.hr === HR.E_NOTIMPL) query = storage.queryBySubject({ identity: WILDCARD, subFactor: ANY_FINGER });
    const records = query.hr === HR.E_NOTIMPL ? [] : [...recordsOf(storage, query)];
    for (let position = UNNAMED_FINGER; position < ANY_FINGER; position++)
      if (!records.some(({ identity, subFactor }) => subFactor === position && sameIdentity(identity, owner)))
        return position;
    throw new InputError('This identity has a finger in each of the ten positions of Windows Hello. Delete one first.');
  }

  #createEnrollment(subject: Subject): WorkflowOutcome {
    const { engine, storage } = this.#pipeline;
    const query = checked(
      'StorageAdapterQueryBySubject',
      storage.queryBySubject(subject),
      HR.WINBIO_E_DATABASE_NO_RESULTS,
      HR.E_NOTIMPL,
    );
    if (!failed(query.hr) && storage.getRecordCount().recordCount) return { hr: HR.WINBIO_E_DUPLICATE_ENROLLMENT };
    this.#clearContexts();
    // A chip cannot be queried for one subject, so it says here that it has this one.
    const created = checked(
      'EngineAdapterCreateEnrollment',
      engine.createEnrollment(),
      HR.WINBIO_E_DUPLICATE_ENROLLMENT,
    );
    if (failed(created.hr)) return created;
    const parameters = { size: EXTENDED_ENROLLMENT_PARAMETERS.size, subFactor: subject.subFactor };
    optional('EngineAdapterSetEnrollmentParameters', engine.setEnrollmentParameters({ parameters }));
    return { hr: HR.WINBIO_I_MORE_DATA, percentComplete: 0 };
  }

  /** One of the wizard's identifies. Its touch is not enrolled. */
  async #screen(enrollment: Enrollment, signal: AbortSignal): Promise<WorkflowOutcome> {
    const { identity, subFactor, ...found } = await this.#identify(signal);
    if (found.hr === HR.WINBIO_E_NO_MATCH) throw new Fault(`${found.cause}`, found.hr);
    if (!failed(found.hr))
      return {
        hr: HR.WINBIO_E_DUPLICATE_TEMPLATE,
        cause: 'This finger is enrolled already, so Windows Hello asks for another.',
        identity,
        subFactor,
      };
    if (found.hr !== UNKNOWN_ID) return found;
    const created = this.#createEnrollment(enrollment.subject);
    enrollment.isScreening = false;
    if (!failed(created.hr)) return { hr: UNKNOWN_ID, cause: 'The finger is new, so its enrollment begins.' };
    this.#leaveEnrollment();
    return { ...created, ...enrollment.subject };
  }

  #identify(signal: AbortSignal, challenge?: Challenge): Promise<WorkflowOutcome> {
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
      checked(call, found, UNKNOWN_ID, BAD_CAPTURE);
      if (failed(found.hr) || (found.identity && isSubject(found.identity))) return found;
      throw new Fault(
        `${call} succeeded without a GUID or SID. When nothing matches it must return WINBIO_E_UNKNOWN_ID.`,
      );
    });
  }

  async #match(purpose: number, signal: AbortSignal, compare: () => WorkflowOutcome): Promise<WorkflowOutcome> {
    this.#lifecycle.wantHash();
    if (this.#hooks.secure?.pipeline) this.#hooks.secure.link.open();
    let outcome: WorkflowOutcome | undefined;
    try {
      outcome = await this.#capture.forEngine(purpose, signal, () => {
        this.#noticeOtherWriters();
        return compare();
      });
      // The other outputs are valid only on a match.
      return failed(outcome.hr)
        ? { hr: outcome.hr, cause: outcome.cause, rejectDetail: outcome.rejectDetail }
        : outcome;
    } finally {
      // Windows clears nothing after a cancelled capture.
      if (outcome?.hr !== CANCELED) this.#clearContexts();
    }
  }

  #clearContexts(): void {
    const { sensor, engine, storage } = this.#pipeline;
    for (const adapter of [sensor, engine, storage]) adapter.clearContext();
  }

  #endEnrollment(): void {
    this.#pipeline.engine.clearContext();
    this.#pipeline.storage.clearContext();
    this.#leaveEnrollment();
  }

  #leaveEnrollment(): void {
    const left = this.#enrollment;
    this.#enrollment = undefined;
    left?.closeSession();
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
