import { createHash, randomBytes } from 'node:crypto';
import { readImage } from '../../formats/image.ts';
import type { Args, EngineAdapter, Pipeline, Returned } from '../../winbio/adapters.ts';
import {
  BAD_STATE,
  BaseAdapter,
  INVALID_ARGUMENT,
  notImplemented,
  OK,
  reportingFaults,
} from '../../winbio/base-adapter.ts';
import { encodeVendorBir } from '../../winbio/bir.ts';
import { sameBytes } from '../../winbio/bytes.ts';
import {
  ANSI_381_FORMAT,
  DataFlag,
  HashOid,
  isValidPurpose,
  Purpose,
  TYPE_FINGERPRINT,
} from '../../winbio/constants.ts';
import { InputError } from '../../winbio/errors.ts';
import { NULL_GUID } from '../../winbio/guid.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import { IdentityType, isSubject } from '../../winbio/identity.ts';
import { EXTENDED_ENGINE_INFO, EXTENDED_ENROLLMENT_STATUS } from '../../winbio/layouts.ts';
import { RejectDetail } from '../../winbio/reject-detail.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { isOneFinger, NO_FINGER } from '../../winbio/sub-factor.ts';
import {
  buildTemplate,
  DEFAULT_THRESHOLD,
  Enrollment,
  type EnrollmentMap,
  encodeFeatureSet,
  extract,
  type FeatureSet,
  MAX_SAMPLES,
} from '../index.ts';
import { authorizationFor } from './authorization.ts';
import { type Candidate, Enrolled, type Subject } from './enrolled.ts';

type In<F extends keyof EngineAdapter> = Args<EngineAdapter[F]>;
type Out<F extends keyof EngineAdapter> = Returned<EngineAdapter[F]>;
type Verdict = Out<'updateEnrollment'>;
type HashAlgorithm = keyof typeof HashOid;

/** What the engine saw. The contract has no place for it, and the bench shows it. */
export interface EngineObserver {
  extracted?(featureSet: FeatureSet): void;
  /** The best candidate, whether or not it reached the threshold. */
  compared?(probe: FeatureSet, candidate: Candidate): void;
  damaged?(subject: Subject, cause: string): void;
}

interface OpenEnrollment {
  merged: Enrollment;
  samples: FeatureSet[];
  subFactor: number;
  verdict: Verdict;
}

const KEY_IDENTIFIER_BYTES = 16;
const NO_FEATURE_SET: Verdict = {
  hr: HR.WINBIO_E_BAD_CAPTURE,
  rejectDetail: RejectDetail.POOR_QUALITY,
  cause: 'No sample has been accepted.',
};
/** The contract has no detail for a touch that shows nothing new, so it gets the one whose advice leads somewhere new. */
const MOVES: Record<number, string | undefined> = {
  [RejectDetail.TOO_HIGH]: 'This part of the finger is enrolled already. Move the finger down.',
  [RejectDetail.TOO_LOW]: 'This part of the finger is enrolled already. Move the finger up.',
  [RejectDetail.TOO_LEFT]: 'This part of the finger is enrolled already. Move the finger right.',
  [RejectDetail.TOO_RIGHT]: 'This part of the finger is enrolled already. Move the finger left.',
};
const NO_REGIONS = { center: 0, topEdge: 0, bottomEdge: 0, leftEdge: 0, rightEdge: 0 };

/** The engine adapter around the reference engine. */
export class ReferenceEngine extends BaseAdapter implements EngineAdapter {
  /** The score from which a comparison is a match. */
  threshold: number = DEFAULT_THRESHOLD;
  /** Whether an enrollment on a small sensor asks for new parts of the finger. Files cannot give them. */
  guides = true;
  readonly #pipeline: Pipeline;
  readonly #observer: EngineObserver;
  readonly #enrolled: Enrolled;
  #hashAlgorithm: HashAlgorithm = 'sha1';
  #featureSet?: FeatureSet;
  #enrollment?: OpenEnrollment;
  #key?: { secret: Uint8Array; identifier: Uint8Array };

  constructor(pipeline: Pipeline, observer: EngineObserver = {}) {
    super();
    this.#pipeline = pipeline;
    this.#observer = observer;
    this.#enrolled = new Enrolled(pipeline, (subject, cause) => observer.damaged?.(subject, cause));
  }

  /** What the open enrollment holds. The contract has no place for it, and the bench shows it. */
  enrollmentMap(): EnrollmentMap | undefined {
    return this.#enrollment?.merged.map();
  }

  protected override release(): void {
    this.clearContext();
    this.refreshCache();
    this.#hashAlgorithm = 'sha1';
    this.#key = undefined;
  }

  clearContext(): Outcome {
    this.#featureSet = this.#enrollment = undefined;
    return OK;
  }

  queryPreferredFormat(): Out<'queryPreferredFormat'> {
    return { hr: HR.S_OK, standardFormat: ANSI_381_FORMAT, vendorFormat: NULL_GUID };
  }

  queryIndexVectorSize(): Out<'queryIndexVectorSize'> {
    return { hr: HR.S_OK, indexElementCount: 0 };
  }

  queryHashAlgorithms(): Out<'queryHashAlgorithms'> {
    const oids = Object.values(HashOid);
    return {
      hr: HR.S_OK,
      algorithmCount: oids.length,
      algorithmBuffer: new TextEncoder().encode(`${oids.join('\0')}\0\0`),
    };
  }

  setHashAlgorithm({ algorithmBuffer }: In<'setHashAlgorithm'>): Outcome {
    const [oid] = new TextDecoder().decode(algorithmBuffer).split('\0');
    const algorithm = (Object.keys(HashOid) as HashAlgorithm[]).find((name) => HashOid[name] === oid);
    this.#hashAlgorithm = algorithm ?? this.#hashAlgorithm;
    return algorithm ? OK : INVALID_ARGUMENT;
  }

  querySampleHint(): Out<'querySampleHint'> {
    return { hr: HR.S_OK, sampleHint: MAX_SAMPLES };
  }

  acceptSampleData({ sampleBuffer, purpose }: In<'acceptSampleData'>): Out<'acceptSampleData'> {
    if (!this.attached) return BAD_STATE;
    if (sampleBuffer.length === 0 || !isValidPurpose(purpose)) return INVALID_ARGUMENT;
    this.#featureSet = undefined;
    try {
      const featureSet = extract(readImage(sampleBuffer));
      this.#observer.extracted?.(featureSet);
      if (featureSet.rejectDetail) return { hr: HR.WINBIO_E_BAD_CAPTURE, rejectDetail: featureSet.rejectDetail };
      this.#featureSet = featureSet;
      return { hr: HR.S_OK, rejectDetail: 0 };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { ...NO_FEATURE_SET, cause: `The sample cannot be read: ${error.message}` };
    }
  }

  exportEngineData({ flags }: In<'exportEngineData'>): Out<'exportEngineData'> {
    const level = flags & (DataFlag.RAW | DataFlag.INTERMEDIATE | DataFlag.PROCESSED);
    if (level !== DataFlag.INTERMEDIATE && level !== DataFlag.PROCESSED) return INVALID_ARGUMENT;
    const featureSet = this.#featureSet;
    const data =
      level === DataFlag.INTERMEDIATE
        ? featureSet && encodeFeatureSet(featureSet)
        : (this.#template() ?? (featureSet && buildTemplate([featureSet])));
    if (!data) return BAD_STATE;
    const purpose = this.#enrollment ? Purpose.ENROLL : Purpose.IDENTIFY;
    return { hr: HR.S_OK, sampleBuffer: encodeVendorBir(data, level, { purpose, quality: featureSet?.quality }) };
  }

  verifyFeatureSet(subject: In<'verifyFeatureSet'>): Out<'verifyFeatureSet'> {
    if (subject.subFactor === NO_FINGER || !isSubject(subject.identity)) return INVALID_ARGUMENT;
    return this.#withProbe((probe) => {
      const match = this.#decide(probe, this.#enrolled.verify(probe, subject));
      if (!match) return { hr: HR.WINBIO_E_NO_MATCH, match: false, rejectDetail: 0 };
      return { hr: HR.S_OK, match: true, ...this.#payloadAndHash(match), rejectDetail: 0 };
    });
  }

  identifyFeatureSet(): Out<'identifyFeatureSet'> {
    return this.#withProbe((probe) => {
      const match = this.#decide(probe, this.#enrolled.identify(probe));
      if (!match) return { hr: HR.WINBIO_E_UNKNOWN_ID, rejectDetail: 0 };
      const { identity, subFactor } = match.record;
      return { hr: HR.S_OK, identity, subFactor, ...this.#payloadAndHash(match), rejectDetail: 0 };
    });
  }

  /** The certification tests call this twice in a row, so it may be repeated until a sample is added. */
  createEnrollment(): Outcome {
    if (!this.attached || this.#enrollment?.samples.length) return BAD_STATE;
    this.#enrollment = {
      merged: new Enrollment({ guides: this.guides }),
      samples: [],
      subFactor: NO_FINGER,
      verdict: { hr: HR.WINBIO_I_MORE_DATA, rejectDetail: 0 },
    };
    return OK;
  }

  setEnrollmentParameters({ parameters }: In<'setEnrollmentParameters'>): Outcome {
    if (!this.#enrollment) return BAD_STATE;
    this.#enrollment.subFactor = parameters.subFactor;
    return OK;
  }

  /** A complete enrollment still takes samples, up to the most that a template holds. */
  updateEnrollment(): Verdict {
    const enrollment = this.#enrollment;
    if (!enrollment) return BAD_STATE;
    enrollment.verdict = this.#featureSet ? merge(enrollment, this.#featureSet) : NO_FEATURE_SET;
    return enrollment.verdict;
  }

  getEnrollmentStatus(): Verdict {
    return this.#enrollment?.verdict ?? BAD_STATE;
  }

  queryExtendedEnrollmentStatus({
    enrollmentStatusSize,
  }: In<'queryExtendedEnrollmentStatus'>): Out<'queryExtendedEnrollmentStatus'> {
    if (enrollmentStatusSize < EXTENDED_ENROLLMENT_STATUS.size) return INVALID_ARGUMENT;
    const { verdict, merged, samples = [], subFactor = NO_FINGER } = this.#enrollment ?? {};
    const enrollmentStatus = {
      templateStatus: verdict?.hr ?? HR.WINBIO_E_INVALID_OPERATION,
      rejectDetail: verdict?.rejectDetail ?? 0,
      percentComplete: merged?.percentComplete ?? 0,
      factor: TYPE_FINGERPRINT,
      subFactor,
      generalSamples: Math.max(0, (merged?.samplesNeeded ?? 0) - samples.length),
      ...NO_REGIONS,
    };
    return { hr: HR.S_OK, enrollmentStatus };
  }

  getEnrollmentHash(): Out<'getEnrollmentHash'> {
    const merged = this.#enrollment?.merged;
    return merged?.complete ? { hr: HR.S_OK, hashValue: this.#hash(merged.template()) } : BAD_STATE;
  }

  checkForDuplicate(): Out<'checkForDuplicate'> {
    const samples = this.#enrollment?.samples;
    if (!samples?.length) return BAD_STATE;
    return reportingFaults(() => {
      for (const sample of samples) {
        const found = this.#enrolled.identify(sample);
        if (found && found.score >= this.threshold)
          return { hr: HR.S_OK, identity: found.record.identity, subFactor: found.record.subFactor, duplicate: true };
      }
      return { hr: HR.S_OK, duplicate: false };
    });
  }

  /** There is a template from the first accepted sample on, so the bench can commit what a few files gave. */
  commitEnrollment({ identity, subFactor, payloadBlob }: In<'commitEnrollment'>): Outcome {
    if (!isSubject(identity) || !isOneFinger(subFactor)) return INVALID_ARGUMENT;
    const templateBlob = this.#template();
    if (!templateBlob) return BAD_STATE;
    const added = this.#pipeline.storage.addRecord({
      recordContents: { identity, subFactor, indexVector: [], templateBlob, payloadBlob },
    });
    if (failed(added.hr)) return added;
    this.#enrolled.added({ identity, subFactor }, templateBlob);
    return this.clearContext();
  }

  discardEnrollment(): Outcome {
    this.#enrollment = undefined;
    return OK;
  }

  refreshCache(): Outcome {
    this.#enrolled.dropCache();
    return OK;
  }

  queryExtendedInfo({ engineInfoSize }: In<'queryExtendedInfo'>): Out<'queryExtendedInfo'> {
    if (engineInfoSize < EXTENDED_ENGINE_INFO.size) return INVALID_ARGUMENT;
    return {
      hr: HR.S_OK,
      engineInfo: {
        genericEngineCapabilities: 0,
        factor: TYPE_FINGERPRINT,
        capabilities: 0,
        generalSamples: MAX_SAMPLES,
        ...NO_REGIONS,
      },
    };
  }

  // These are for an engine that belongs to one sensor, or to a secure one.
  acceptPrivateSensorTypeInfo = notImplemented;
  createEnrollmentAuthenticated = notImplemented;
  identifyFeatureSetAuthenticated = notImplemented;

  // E_NOTIMPL is how an engine says that it needs no dynamic calibration.
  selectCalibrationFormat(): Outcome {
    return { hr: HR.E_NOTIMPL };
  }

  queryCalibrationData(): Outcome {
    return { hr: HR.E_NOTIMPL };
  }

  /** The engine detects no spoofs, so there is no policy to apply. */
  setAccountPolicy(): Outcome {
    return OK;
  }

  createKey({ key, keyIdentifierSize }: In<'createKey'>): Out<'createKey'> {
    if (key.length === 0) return { hr: HR.WINBIO_E_KEY_CREATION_FAILED };
    if (keyIdentifierSize < KEY_IDENTIFIER_BYTES)
      return { hr: HR.WINBIO_E_KEY_IDENTIFIER_BUFFER_TOO_SMALL, resultSize: KEY_IDENTIFIER_BYTES };
    this.#key = { secret: new Uint8Array(key), identifier: new Uint8Array(randomBytes(KEY_IDENTIFIER_BYTES)) };
    return { hr: HR.S_OK, keyIdentifier: this.#key.identifier };
  }

  identifyFeatureSetSecure({ nonce, keyIdentifier }: In<'identifyFeatureSetSecure'>): Out<'identifyFeatureSetSecure'> {
    if (!this.#key || !sameBytes(keyIdentifier, this.#key.identifier))
      return { hr: HR.WINBIO_E_INVALID_KEY_IDENTIFIER };
    const { hr, cause, identity, subFactor, rejectDetail } = this.identifyFeatureSet();
    if (!identity) return { hr, cause, rejectDetail };
    if (identity.type !== IdentityType.SID) {
      return {
        hr: HR.WINBIO_E_UNKNOWN_ID,
        rejectDetail,
        cause: 'The finger is enrolled under a GUID, and a secure identify needs a SID.',
      };
    }
    return {
      hr,
      identity,
      subFactor,
      rejectDetail,
      authorization: authorizationFor(this.#key.secret, nonce, identity),
    };
  }

  #withProbe<R extends Outcome>(work: (probe: FeatureSet) => R): R | Verdict {
    if (this.#enrollment) return { hr: HR.WINBIO_E_ENROLLMENT_IN_PROGRESS };
    const probe = this.#featureSet;
    return probe ? reportingFaults(() => work(probe)) : NO_FEATURE_SET;
  }

  #decide(probe: FeatureSet, candidate: Candidate | undefined): Candidate | undefined {
    if (candidate) this.#observer.compared?.(probe, candidate);
    return candidate && candidate.score >= this.threshold ? candidate : undefined;
  }

  #template(): Uint8Array | undefined {
    return this.#enrollment?.samples.length ? this.#enrollment.merged.template() : undefined;
  }

  #payloadAndHash({ record }: Candidate): { payloadBlob: Uint8Array; hashValue: Uint8Array } {
    return { payloadBlob: record.payloadBlob, hashValue: this.#hash(record.templateBlob) };
  }

  #hash(template: Uint8Array): Uint8Array {
    return new Uint8Array(createHash(this.#hashAlgorithm).update(template).digest());
  }
}

function merge({ merged, samples }: OpenEnrollment, featureSet: FeatureSet): Verdict {
  if (samples.length < MAX_SAMPLES) {
    const rejectDetail = merged.add(featureSet);
    if (rejectDetail) return { hr: HR.WINBIO_E_BAD_CAPTURE, rejectDetail, cause: MOVES[rejectDetail] };
    samples.push(featureSet);
  }
  return { hr: merged.complete ? HR.S_OK : HR.WINBIO_I_MORE_DATA, rejectDetail: 0 };
}
