import type { Args, EngineAdapter, Pipeline, Returned } from '../../winbio/adapters.ts';
import { BAD_STATE, BaseAdapter, INVALID_ARGUMENT, notImplemented, OK } from '../../winbio/base-adapter.ts';
import { sameBytes } from '../../winbio/bytes.ts';
import { isValidPurpose, TYPE_FINGERPRINT } from '../../winbio/constants.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import { IdentityType, secureId } from '../../winbio/identity.ts';
import { BIR, EXTENDED_ENGINE_INFO, EXTENDED_ENROLLMENT_STATUS } from '../../winbio/layouts.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { isOneFinger } from '../../winbio/sub-factor.ts';
import { UNSPECIFIED_FINGER } from '../chip/chip.ts';
import type { Progress } from './chip.ts';
import { askChip, ChipRequest, splitIds, tellChip, touchBir } from './requests.ts';

type In<F extends keyof EngineAdapter> = Args<EngineAdapter[F]>;
type Out<F extends keyof EngineAdapter> = Returned<EngineAdapter[F]>;

const vendorBlockOf = (bir: Uint8Array): Uint8Array => {
  const { offset = 0, size = 0 } = bir.length >= BIR.size ? BIR.decode(bir).vendorDataBlock : {};
  return bir.subarray(offset, offset + size);
};

/** Carries nonces, ids and MACs between the service and the chip, and checks none of them. */
export class SecureEngineAdapter extends BaseAdapter implements EngineAdapter {
  readonly #pipeline: Pipeline;
  #hasTouch = false;
  #enrollment?: Progress;

  constructor(pipeline: Pipeline) {
    super();
    this.#pipeline = pipeline;
  }

  // A secure unit enrolls and matches only through the authenticated functions.
  createEnrollment = notImplemented;
  verifyFeatureSet = notImplemented;
  identifyFeatureSet = notImplemented;
  createKey = notImplemented;
  identifyFeatureSetSecure = notImplemented;
  // Templates and their hashes never leave the chip, and it has no calibration data or anti-spoofing to set.
  queryPreferredFormat = notImplemented;
  queryHashAlgorithms = notImplemented;
  setHashAlgorithm = notImplemented;
  exportEngineData = notImplemented;
  getEnrollmentHash = notImplemented;
  selectCalibrationFormat = notImplemented;
  queryCalibrationData = notImplemented;
  setAccountPolicy = notImplemented;

  protected override release(): void {
    this.clearContext();
  }

  clearContext(): Outcome {
    this.#hasTouch = false;
    return this.discardEnrollment();
  }

  queryIndexVectorSize(): Out<'queryIndexVectorSize'> {
    return { hr: HR.S_OK, indexElementCount: 0 };
  }

  querySampleHint(): Out<'querySampleHint'> {
    const [sampleHint] = askChip(this.#pipeline.sensorHandle, ChipRequest.HINT).data ?? [];
    return sampleHint ? { hr: HR.S_OK, sampleHint } : { hr: HR.WINBIO_E_UNSUPPORTED_PROPERTY };
  }

  queryExtendedInfo({ engineInfoSize }: In<'queryExtendedInfo'>): Out<'queryExtendedInfo'> {
    if (engineInfoSize < EXTENDED_ENGINE_INFO.size) return INVALID_ARGUMENT;
    const info = { factor: TYPE_FINGERPRINT, generalSamples: this.querySampleHint().sampleHint };
    return { hr: HR.S_OK, engineInfo: EXTENDED_ENGINE_INFO.decode(EXTENDED_ENGINE_INFO.encode(info)) };
  }

  refreshCache(): Outcome {
    return OK;
  }

  acceptPrivateSensorTypeInfo(): Outcome {
    return this.attached ? OK : BAD_STATE;
  }

  acceptSampleData({ sampleBuffer, purpose }: In<'acceptSampleData'>): Out<'acceptSampleData'> {
    if (!this.attached) return BAD_STATE;
    if (!isValidPurpose(purpose)) return INVALID_ARGUMENT;
    this.#hasTouch = sameBytes(vendorBlockOf(sampleBuffer), vendorBlockOf(touchBir(purpose)));
    if (this.#hasTouch) return { hr: HR.S_OK, rejectDetail: 0 };
    return { ...INVALID_ARGUMENT, cause: 'A match-on-chip engine takes only the touches of its own sensor.' };
  }

  identifyFeatureSetAuthenticated({
    nonce,
  }: In<'identifyFeatureSetAuthenticated'>): Out<'identifyFeatureSetAuthenticated'> {
    if (this.#enrollment) return { hr: HR.WINBIO_E_ENROLLMENT_IN_PROGRESS };
    if (!this.#hasTouch) return BAD_STATE;
    const { data, ...outcome } = askChip(this.#pipeline.sensorHandle, ChipRequest.MATCH, nonce);
    if (!data) return outcome;
    const [id, authentication] = splitIds(data);
    if (!id) return { hr: HR.WINBIO_E_UNKNOWN_ID };
    return { hr: HR.S_OK, identity: secureId(id), subFactor: UNSPECIFIED_FINGER, rejectDetail: 0, authentication };
  }

  createEnrollmentAuthenticated(): Out<'createEnrollmentAuthenticated'> {
    if (!this.attached || this.#enrollment?.percent) return BAD_STATE;
    this.discardEnrollment();
    const { data: nonce, ...outcome } = askChip(this.#pipeline.sensorHandle, ChipRequest.BEGIN);
    if (nonce) this.#enrollment = { percent: 0 };
    return { ...outcome, nonce };
  }

  setEnrollmentParameters(): Outcome {
    return this.#enrollment ? OK : BAD_STATE;
  }

  updateEnrollment(): Out<'updateEnrollment'> {
    if (!this.#enrollment || !this.#hasTouch) return BAD_STATE;
    const { data, ...outcome } = askChip(this.#pipeline.sensorHandle, ChipRequest.UPDATE);
    if (!data) return outcome;
    this.#enrollment = { percent: data[0], rejectDetail: data[1] };
    return this.getEnrollmentStatus();
  }

  getEnrollmentStatus(): Out<'getEnrollmentStatus'> {
    if (!this.#enrollment) return BAD_STATE;
    const { percent, rejectDetail = 0 } = this.#enrollment;
    const hr = rejectDetail ? HR.WINBIO_E_BAD_CAPTURE : percent < 100 ? HR.WINBIO_I_MORE_DATA : HR.S_OK;
    return { hr, rejectDetail };
  }

  queryExtendedEnrollmentStatus({
    enrollmentStatusSize,
  }: In<'queryExtendedEnrollmentStatus'>): Out<'queryExtendedEnrollmentStatus'> {
    if (enrollmentStatusSize < EXTENDED_ENROLLMENT_STATUS.size) return INVALID_ARGUMENT;
    const status = EXTENDED_ENROLLMENT_STATUS.encode({
      templateStatus: this.#enrollment ? this.getEnrollmentStatus().hr : HR.WINBIO_E_INVALID_OPERATION,
      rejectDetail: this.#enrollment?.rejectDetail,
      percentComplete: this.#enrollment?.percent,
      factor: TYPE_FINGERPRINT,
    });
    return { hr: HR.S_OK, enrollmentStatus: EXTENDED_ENROLLMENT_STATUS.decode(status) };
  }

  checkForDuplicate(): Out<'checkForDuplicate'> {
    const { data: id, ...outcome } = askChip(this.#pipeline.sensorHandle, ChipRequest.DUPLICATE);
    if (!id?.length) return { ...outcome, duplicate: false };
    return { hr: HR.S_OK, duplicate: true, identity: secureId(id), subFactor: UNSPECIFIED_FINGER };
  }

  commitEnrollment({ identity, subFactor, payloadBlob }: In<'commitEnrollment'>): Outcome {
    if (!this.#enrollment) return BAD_STATE;
    if (identity.type !== IdentityType.SECURE_ID || !isOneFinger(subFactor) || payloadBlob.length)
      return { ...INVALID_ARGUMENT, cause: 'A secure chip stores one finger under an enrollment id, with no payload.' };
    const committed = tellChip(this.#pipeline.sensorHandle, ChipRequest.COMMIT, identity.value);
    if (!failed(committed.hr)) this.#enrollment = undefined;
    return committed;
  }

  discardEnrollment(): Outcome {
    if (!this.#enrollment) return this.attached ? OK : BAD_STATE;
    this.#enrollment = undefined;
    return tellChip(this.#pipeline.sensorHandle, ChipRequest.DISCARD);
  }
}
