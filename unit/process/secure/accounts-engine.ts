import type { SecureEnrollments } from '../../../database/secure-enrollments.ts';
import { fresh } from '../../../system/secure-connection/host.ts';
import type { Args, EngineAdapter, Returned } from '../../../winbio/adapters.ts';
import { OK } from '../../../winbio/base-adapter.ts';
import { NO_BYTES } from '../../../winbio/bytes.ts';
import { Fault, InputError } from '../../../winbio/errors.ts';
import { failed, HR } from '../../../winbio/hresult.ts';
import { formatIdentity, IdentityType, sameIdentity, secureId } from '../../../winbio/identity.ts';
import { ANY_FINGER } from '../../../winbio/sub-factor.ts';
import { checked } from '../checked.ts';
import { type SecureLink, UNPROVEN } from './link.ts';

type Subject = Args<EngineAdapter['verifyFeatureSet']>;
type Answer = Returned<EngineAdapter['identifyFeatureSet']>;

const IDENTIFY = 'EngineAdapterIdentifyFeatureSetAuthenticated';
const CREATE = 'EngineAdapterCreateEnrollmentAuthenticated';
const { WINBIO_E_UNKNOWN_ID: UNKNOWN_ID, WINBIO_E_NO_MATCH: NO_MATCH } = HR;

/**
 * A secure engine as the workflows need it: each plain function is made of its authenticated twin, and speaks of accounts
 * where the sensor speaks of ids. With `identifiesFirst`, an enrollment's first touch is matched, and only then does the
 * sensor open it.
 */
export function accountsEngine(
  engine: EngineAdapter,
  link: SecureLink,
  enrollments: SecureEnrollments,
  identifiesFirst = false,
): EngineAdapter {
  let enrolling: { id?: Uint8Array; duplicate?: Subject } = {};

  /** An id that the bench did not enroll stands for itself. */
  const owned = (found: Subject): Subject => enrollments.ownerOf(found.identity.value) ?? found;

  /** A match is given only with the right MAC, and by its id. */
  function match(): Answer & { found?: Subject } {
    const nonce = fresh.nonce();
    const answer = engine.identifyFeatureSetAuthenticated({ nonce });
    const { hr, cause, rejectDetail, identity, subFactor = 0, authentication = NO_BYTES } = answer;
    if (hr === NO_MATCH)
      return { hr, cause: `${IDENTIFY} must answer WINBIO_E_UNKNOWN_ID here. Windows Hello gives up on this code.` };
    if (failed(checked(IDENTIFY, answer, UNKNOWN_ID, HR.WINBIO_E_BAD_CAPTURE).hr)) return { hr, cause, rejectDetail };
    if (identity?.type !== IdentityType.SECURE_ID)
      throw new Fault(
        `${IDENTIFY} succeeded without an enrollment id. For no match it must return WINBIO_E_UNKNOWN_ID.`,
      );
    const verdict = link.session.judgeIdentify(nonce, identity.value, authentication);
    link.judged('Identify MAC', verdict);
    if (verdict.status === 'failed') throw new Fault(`The match is refused. ${verdict.message}`, UNPROVEN);
    return { hr, found: { identity, subFactor } };
  }

  function identify(): Answer {
    const { found, ...outcome } = match();
    if (!found) return outcome;
    const owner = enrollments.ownerOf(found.identity.value);
    if (owner) return { ...outcome, ...owner };
    const cause = `The sensor matched ${formatIdentity(found.identity)}, which was not enrolled with this database, so it is refused.`;
    return { hr: UNKNOWN_ID, cause };
  }

  function create(): Returned<EngineAdapter['createEnrollment']> {
    const { nonce } = checked(CREATE, engine.createEnrollmentAuthenticated());
    if (!nonce?.length) throw new Fault(`${CREATE} succeeded without a Nonce.`);
    enrolling = { id: link.session.enrollmentId(nonce) };
    return OK;
  }

  /** A finger that the sensor knows needs no more touches: the commit reports it. */
  function screen(): Answer {
    const { found, ...outcome } = match();
    enrolling.duplicate = found;
    if (outcome.hr !== UNKNOWN_ID) return outcome;
    create();
    return { hr: HR.WINBIO_I_MORE_DATA };
  }

  function commit({ identity, subFactor, payloadBlob }: Args<EngineAdapter['commitEnrollment']>): Answer {
    const { id } = enrolling;
    if (!id) return { hr: HR.WINBIO_E_INVALID_DEVICE_STATE, cause: 'The sensor has had no touch yet.' };
    // The record goes first, so that no crash leaves a template that belongs to nobody.
    enrollments.add(id, { identity, subFactor });
    const committed = engine.commitEnrollment({ identity: secureId(id), subFactor, payloadBlob });
    if (failed(committed.hr)) enrollments.remove(id);
    return committed;
  }

  return {
    ...engine,
    identifyFeatureSet: identify,
    // There is no authenticated verify.
    verifyFeatureSet(claimed) {
      const { identity, subFactor, ...outcome } = identify();
      if (!identity) return outcome.hr === UNKNOWN_ID ? { ...outcome, hr: NO_MATCH } : outcome;
      const isFinger = claimed.subFactor === ANY_FINGER || claimed.subFactor === subFactor;
      return { ...outcome, match: isFinger && sameIdentity(identity, claimed.identity) };
    },
    createEnrollment() {
      enrolling = {};
      link.open();
      return identifiesFirst ? OK : create();
    },
    setEnrollmentParameters: (inputs) => (enrolling.id ? engine.setEnrollmentParameters(inputs) : OK),
    updateEnrollment: () => (enrolling.id ? engine.updateEnrollment() : screen()),
    checkForDuplicate() {
      if (enrolling.duplicate) return { ...OK, duplicate: true, ...owned(enrolling.duplicate) };
      const answer = engine.checkForDuplicate();
      const { duplicate, identity, subFactor = 0 } = answer;
      return duplicate && identity ? { ...answer, ...owned({ identity, subFactor }) } : answer;
    },
    commitEnrollment: commit,
    createKey() {
      throw new InputError('This sensor authenticates every identify itself, so it takes no key from a TPM.');
    },
  };
}
