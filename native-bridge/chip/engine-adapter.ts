import type { Args, EngineAdapter, Returned } from '../../winbio/adapters.ts';
import { BAD_STATE, BaseAdapter, INVALID_ARGUMENT, notImplemented, OK } from '../../winbio/base-adapter.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { TYPE_FINGERPRINT } from '../../winbio/constants.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import { BIR, EXTENDED_ENGINE_INFO, EXTENDED_ENROLLMENT_STATUS } from '../../winbio/layouts.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { ANY_FINGER } from '../../winbio/sub-factor.ts';
import { type Owner, UNSPECIFIED_FINGER, type Verdict } from './chip.ts';
import { askChip, type ChipContext, tellChip } from './context.ts';
import { decodeJson } from './requests.ts';

type In<F extends keyof EngineAdapter> = Args<EngineAdapter[F]>;
type Out<F extends keyof EngineAdapter> = Returned<EngineAdapter[F]>;

const ENROLLING: Outcome = { hr: HR.WINBIO_E_ENROLLMENT_IN_PROGRESS };
const INCOMPLETE: Outcome = { ...BAD_STATE, cause: 'The chip needs more touches for this template.' };

const matched = ({ score }: Verdict): Out<'identifyFeatureSet'> => ({
  hr: HR.S_OK,
  cause: score === undefined ? undefined : `The chip gave the match a score of ${score.toFixed(2)}.`,
  payloadBlob: NO_BYTES,
  hashValue: NO_BYTES,
  rejectDetail: 0,
});

/** The chip has judged each touch by the time it gets here, so this reports its verdicts in the framework's terms. */
export class ChipEngineAdapter extends BaseAdapter implements EngineAdapter {
  readonly #context: ChipContext;
  #verdict?: Verdict;
  #enrollment?: { owner: Owner; percent: number };

  constructor(context: ChipContext) {
    super();
    this.#context = context;
  }

  // Templates and their hashes never leave the chip, and it has no key, calibration data or anti-spoofing to set.
  queryPreferredFormat = notImplemented;
  queryHashAlgorithms = notImplemented;
  setHashAlgorithm = notImplemented;
  exportEngineData = notImplemented;
  getEnrollmentHash = notImplemented;
  selectCalibrationFormat = notImplemented;
  queryCalibrationData = notImplemented;
  setAccountPolicy = notImplemented;
  createKey = notImplemented;
  identifyFeatureSetSecure = notImplemented;
  acceptPrivateSensorTypeInfo = notImplemented;
  createEnrollmentAuthenticated = notImplemented;
  identifyFeatureSetAuthenticated = notImplemented;

  protected override release(): void {
    this.clearContext();
  }

  clearContext(): Outcome {
    this.#verdict = undefined;
    return this.discardEnrollment();
  }

  queryIndexVectorSize(): Out<'queryIndexVectorSize'> {
    return { hr: HR.S_OK, indexElementCount: 0 };
  }

  querySampleHint(): Out<'querySampleHint'> {
    const sampleHint = askChip(this.#context, 'describe', {}).answer?.touches;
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

  acceptSampleData({ sampleBuffer }: In<'acceptSampleData'>): Out<'acceptSampleData'> {
    if (!this.attached) return BAD_STATE;
    this.#verdict = verdictIn(sampleBuffer);
    if (this.#verdict) return { hr: HR.S_OK, rejectDetail: 0 };
    return { ...INVALID_ARGUMENT, cause: 'A match-on-chip engine takes only the touches of its own sensor.' };
  }

  verifyFeatureSet({ identity, subFactor }: In<'verifyFeatureSet'>): Out<'verifyFeatureSet'> {
    if (this.#enrollment) return ENROLLING;
    if (!this.#verdict) return BAD_STATE;
    const { owner } = this.#verdict;
    const match =
      owner?.name === this.#context.accounts.nameOf(identity) &&
      (subFactor === ANY_FINGER || owner.finger === subFactor || owner.finger === UNSPECIFIED_FINGER);
    return match ? { ...matched(this.#verdict), match } : { hr: HR.WINBIO_E_NO_MATCH, match };
  }

  identifyFeatureSet(): Out<'identifyFeatureSet'> {
    if (this.#enrollment) return ENROLLING;
    if (!this.#verdict) return BAD_STATE;
    const { owner } = this.#verdict;
    if (!owner) return { hr: HR.WINBIO_E_UNKNOWN_ID };
    return {
      ...matched(this.#verdict),
      identity: this.#context.accounts.identityOf(owner.name),
      subFactor: owner.finger,
    };
  }

  createEnrollment(): Outcome {
    if (!this.attached) return BAD_STATE;
    if (this.#enrollment) return this.#enrollment.percent ? BAD_STATE : OK;
    const owner = this.#context.expected;
    if (!owner) return { ...BAD_STATE, cause: 'The chip must know whom it enrolls: call QueryBySubject first.' };
    const begun = tellChip(this.#context, 'beginEnrollment', owner);
    if (!failed(begun.hr)) this.#enrollment = { owner, percent: 0 };
    return begun;
  }

  setEnrollmentParameters(): Outcome {
    return this.#enrollment ? OK : BAD_STATE;
  }

  updateEnrollment(): Out<'updateEnrollment'> {
    if (!this.#enrollment || this.#verdict?.percent === undefined) return BAD_STATE;
    this.#enrollment.percent = this.#verdict.percent;
    return this.getEnrollmentStatus();
  }

  getEnrollmentStatus(): Out<'getEnrollmentStatus'> {
    if (!this.#enrollment) return BAD_STATE;
    return { hr: this.#enrollment.percent < 100 ? HR.WINBIO_I_MORE_DATA : HR.S_OK, rejectDetail: 0 };
  }

  queryExtendedEnrollmentStatus({
    enrollmentStatusSize,
  }: In<'queryExtendedEnrollmentStatus'>): Out<'queryExtendedEnrollmentStatus'> {
    if (enrollmentStatusSize < EXTENDED_ENROLLMENT_STATUS.size) return INVALID_ARGUMENT;
    const status = EXTENDED_ENROLLMENT_STATUS.encode({
      templateStatus: this.#enrollment ? this.getEnrollmentStatus().hr : HR.WINBIO_E_INVALID_OPERATION,
      percentComplete: this.#enrollment?.percent,
      factor: TYPE_FINGERPRINT,
      subFactor: this.#enrollment?.owner.finger,
    });
    return { hr: HR.S_OK, enrollmentStatus: EXTENDED_ENROLLMENT_STATUS.decode(status) };
  }

  /** A chip that looks for duplicates has said so during the touches. */
  checkForDuplicate(): Out<'checkForDuplicate'> {
    return this.#enrollment?.percent === 100 ? { hr: HR.S_OK, duplicate: false } : INCOMPLETE;
  }

  commitEnrollment({ identity, subFactor, payloadBlob }: In<'commitEnrollment'>): Outcome {
    if (this.#enrollment?.percent !== 100) return INCOMPLETE;
    const { name, finger } = this.#enrollment.owner;
    if (name !== this.#context.accounts.nameOf(identity) || finger !== subFactor)
      return { ...INVALID_ARGUMENT, cause: 'The chip has enrolled this finger for another subject.' };
    if (payloadBlob.length) return { ...INVALID_ARGUMENT, cause: 'The chip has no room for a payload.' };
    const committed = tellChip(this.#context, 'commitEnrollment', {});
    if (!failed(committed.hr)) this.#enrollment = this.#verdict = undefined;
    return committed;
  }

  discardEnrollment(): Outcome {
    if (!this.#enrollment) return this.attached ? OK : BAD_STATE;
    this.#enrollment = undefined;
    return tellChip(this.#context, 'discardEnrollment', {});
  }
}

function verdictIn(bir: Uint8Array): Verdict | undefined {
  try {
    const { offset, size } = BIR.decode(bir).vendorDataBlock;
    return size ? decodeJson<Verdict>(bir.subarray(offset, offset + size)) : undefined;
  } catch {
    return undefined;
  }
}
