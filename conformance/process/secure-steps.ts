// What the checks of the secure connection do on the way to their rule.
import { type Connected, connect, fresh, type Session } from '../../system/secure-connection/host.ts';
import { checked } from '../../unit/process/checked.ts';
import { exchangeWith } from '../../unit/process/secure/link.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import type { StepVerdict } from '../../winbio/connection-report.ts';
import { Fault } from '../../winbio/errors.ts';
import { HR } from '../../winbio/hresult.ts';
import { type Identity, secureId } from '../../winbio/identity.ts';
import { EXTENDED_ENROLLMENT_PARAMETERS } from '../../winbio/layouts.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { BAD_CAPTURE, holds, S_OK, skipUnless } from './expect.ts';
import type { Rig } from './rig.ts';
import { ENROLLING, MAX_SAMPLES, present, recognise } from './steps.ts';
import { ALICE } from './subjects.ts';

export function needsSecureSensor(rig: Rig): void {
  rig.start();
  skipUnless(rig.announces('SCP_V1'), 'The sensor does not announce WINBIO_CAPABILITY_SCP_V1.');
}

export const expectVerdict = ({ status, message }: StepVerdict, expected: string): void =>
  holds(status !== 'failed', expected, message);

export function connection(rig: Rig, keyPair = fresh.keyPair()): Connected {
  needsSecureSensor(rig);
  rig.needs('sensor', 'connectSecure');
  return connect(exchangeWith(rig.pipeline.sensor), rig.secure.anchors, keyPair);
}

/** The keys are there whenever the MAC is right, so a bad certificate holds up no other check. */
export function connected(rig: Rig): Connected & { session: Session } {
  const { session, ...rest } = connection(rig);
  if (session) return { ...rest, session };
  throw new Fault('No keys were agreed: see secure.connect.layout and secure.connect.mac.');
}

/** Of the feature set that the engine has. */
export function identify(rig: Rig, nonce = fresh.nonce()) {
  rig.needs('engine', 'identifyFeatureSetAuthenticated');
  return { ...rig.pipeline.engine.identifyFeatureSetAuthenticated({ nonce }), nonce };
}

/** Opens an enrollment, and gives the sensor's nonce. */
export async function begin(rig: Rig): Promise<Uint8Array> {
  rig.needs('engine', 'createEnrollmentAuthenticated');
  const { engine } = rig.pipeline;
  if (rig.secure.identifiesFirst) {
    await present(rig, { purpose: ENROLLING });
    skipUnless(identify(rig).hr !== S_OK, 'It needs a finger that the chip does not know yet.');
  }
  const created = checked('EngineAdapterCreateEnrollmentAuthenticated', engine.createEnrollmentAuthenticated());
  const parameters = { size: EXTENDED_ENROLLMENT_PARAMETERS.size, subFactor: ALICE.subFactor };
  engine.setEnrollmentParameters({ parameters });
  return created.nonce ?? NO_BYTES;
}

/** Leaves a complete template in the sensor, and gives the id to commit it under. */
export async function build(rig: Rig, session: Session): Promise<{ identity: Identity; impressions: number[] }> {
  const identity = secureId(session.enrollmentId(await begin(rig)));
  const impressions: number[] = [];
  for (let impression = 0; impression < 2 * MAX_SAMPLES; impression++) {
    await present(rig, { purpose: ENROLLING, impression });
    const { hr } = checked('EngineAdapterUpdateEnrollment', rig.pipeline.engine.updateEnrollment(), BAD_CAPTURE);
    if (hr !== BAD_CAPTURE) impressions.push(impression);
    if (hr === S_OK) return { identity, impressions };
  }
  throw new Fault(`The sensor still wanted more after ${2 * MAX_SAMPLES} samples.`);
}

export const commit = (rig: Rig, identity: Identity): Outcome =>
  rig.pipeline.engine.commitEnrollment({ identity, subFactor: ALICE.subFactor, payloadBlob: NO_BYTES });

/** Connects and enrolls a finger. `match` presents that finger, and identifies it with a new nonce. */
export async function enrolled(rig: Rig) {
  const { session } = connected(rig);
  const { identity, impressions } = await build(rig, session);
  const { duplicate } = rig.pipeline.engine.checkForDuplicate();
  skipUnless(!duplicate, 'It needs a finger that the chip does not know yet.');
  checked('EngineAdapterCommitEnrollment', commit(rig, identity));
  rig.pipeline.engine.refreshCache();
  const finger = { unit: rig.unit(), subject: ALICE, finger: 0, impressions };
  const match = async () => {
    const answer = await recognise(rig, finger, () => identify(rig));
    holds(answer.hr !== HR.WINBIO_E_UNKNOWN_ID, 'a match of the enrolled finger', 'WINBIO_E_UNKNOWN_ID');
    return checked('EngineAdapterIdentifyFeatureSetAuthenticated', answer);
  };
  return { session, identity, match };
}
