// The Secure Device Connection Protocol. Its cryptography is certain. The order of its calls is inferred.
import type { ECDH } from 'node:crypto';
import { fresh, type Session } from '../../../system/secure-connection/host.ts';
import { exchangeWith } from '../../../unit/process/secure/link.ts';
import { ADAPTER_KINDS } from '../../../winbio/adapters.ts';
import { NO_BYTES, sameBytes } from '../../../winbio/bytes.ts';
import type { StepName } from '../../../winbio/connection-report.ts';
import { PowerEvent } from '../../../winbio/constants.ts';
import { HR } from '../../../winbio/hresult.ts';
import { formatIdentity, type Identity, NO_IDENTITY, sameIdentity, secureId } from '../../../winbio/identity.ts';
import { recordsOf } from '../../../winbio/result-set.ts';
import { DIGEST_BYTES, decodeReply, encodeRequest } from '../../../winbio/secure-connection.ts';
import { ANY_FINGER } from '../../../winbio/sub-factor.ts';
import { kebab } from '../../rule.ts';
import { type Check, must, should } from '../check.ts';
import { doubt, holds, implemented, refuses, returns, S_OK, Skip, same, skipUnless, succeeds } from '../expect.ts';
import type { Rig } from '../rig.ts';
import {
  begin,
  build,
  commit,
  connected,
  connection,
  enrolled,
  expectVerdict,
  identify,
  needsSecureSensor,
} from '../secure-steps.ts';
import { EVERYONE, stranger } from '../steps.ts';

const PROTOCOL = 'https://github.com/microsoft/SecureDeviceConnectionProtocol';

const STEPS: Record<StepName, string> = {
  layout: "The reply's parts lie within its Size.",
  mac: 'The connect MAC covers the claim, under the agreed key.',
  modelCertificate: "The model's certificate is whole, and signed by its issuer.",
  intermediateCA1: "IntermediateCA1 is the issuer of the model's certificate.",
  intermediateCA2: 'IntermediateCA2 is the issuer of IntermediateCA1.',
  root: "The chain ends at Microsoft's root, or at one given with --trust.",
  modelSignature: 'The model key signed the device key.',
  deviceSignature: "The device key signed the firmware's hash and key.",
};

const stepChecks = Object.entries(STEPS).map(([name, rule]) =>
  must(`secure.connect.${kebab(name.replace('CA', '-'))}`, rule, async (rig) => {
    const { report } = await (name === 'layout' ? succeeds('a reply', () => connection(rig)) : connection(rig));
    const [verdict] = report.steps.filter(({ step }) => step === name);
    skipUnless(verdict.status !== 'skipped', verdict.message);
    expectVerdict(verdict, 'a step that is accepted');
  }),
);

/** One key in 256 will do. */
function keyForLeadingZero(firmwarePublicKey: Uint8Array): ECDH {
  for (;;) {
    const pair = fresh.keyPair();
    if (pair.computeSecret(firmwarePublicKey)[0] === 0) return pair;
  }
}

function connectsAgain(rig: Rig, keyPair?: ECDH): ReturnType<typeof decodeReply> {
  const { report, data } = connection(rig, keyPair);
  for (const step of report.steps.slice(0, 2)) expectVerdict(step, 'the right MAC');
  return decodeReply(data);
}

async function reconnects(rig: Rig, session: Session, expected: string): Promise<void> {
  expectVerdict(await succeeds(expected, () => session.reconnect(exchangeWith(rig.pipeline.sensor))), expected);
}

function sleepAndResume({ pipeline }: Rig): void {
  for (const powerEventType of [PowerEvent.SUSPEND, PowerEvent.RESUME_AUTOMATIC])
    for (const kind of ADAPTER_KINDS) pipeline[kind].notifyPowerChange({ powerEventType });
}

function expectMac(session: Session, answer: ReturnType<typeof identify>, expected: string): void {
  const { nonce, identity = NO_IDENTITY, authentication = NO_BYTES } = answer;
  expectVerdict(session.judgeIdentify(nonce, identity.value, authentication), expected);
}

function isStored({ pipeline: { storage } }: Rig, id: Identity): boolean {
  const records = recordsOf(storage, implemented(storage.queryBySubject(EVERYONE)));
  return [...records].some(({ identity }) => sameIdentity(identity, id));
}

const connectChecks = [
  should('secure.connect.slots', 'A sensor that announces SCP_V1 has the three slots of table 6.0.', (rig) => {
    needsSecureSensor(rig);
    try {
      rig.needs('sensor', 'connectSecure');
      rig.needs('engine', 'createEnrollmentAuthenticated', 'identifyFeatureSetAuthenticated');
    } catch (error) {
      if (!(error instanceof Skip)) throw error;
      holds(false, 'ConnectSecure and both authenticated functions', error.message);
    }
  }),
  ...stepChecks,
  must('secure.connect.again', 'A second connection gets an answer of its own.', (rig) => {
    const { deviceRandom } = decodeReply(connected(rig).data);
    if (sameBytes(connectsAgain(rig).deviceRandom, deviceRandom)) doubt('a new DeviceRandom', 'the same one twice');
  }),
  must('secure.connect.leading-zero', 'A shared secret that starts with a zero byte keeps it.', (rig) => {
    // The first try may meet such a secret by chance.
    const first = connection(rig);
    const { firmwarePublicKey } = decodeReply((first.session ? first : connected(rig)).data);
    const reply = connectsAgain(rig, keyForLeadingZero(firmwarePublicKey));
    const isSameKey = sameBytes(reply.firmwarePublicKey, firmwarePublicKey);
    skipUnless(isSameKey, 'The firmware key changes with each connection, so the host cannot choose the secret.');
  }),
  should('secure.connect.host-key', 'A host key that is no point on the curve is refused.', (rig) => {
    connected(rig);
    const hostPublicKey = fresh.keyPair().getPublicKey();
    hostPublicKey[hostPublicKey.length - 1] ^= 1;
    const connectionParams = encodeRequest({ hostRandom: fresh.hostRandom(), hostPublicKey });
    refuses(rig.pipeline.sensor.connectSecure({ connectionParams }));
  }),
  should('secure.reconnect.mac', 'Each reconnect gets the MAC of its own random.', async (rig) => {
    const { session } = connected(rig);
    await reconnects(rig, session, 'the right MAC');
    await reconnects(rig, session, 'the right MAC of a second random');
  }),
  should('secure.reconnect.resume', 'The keys outlast a sleep in which the sensor keeps its power.', async (rig) => {
    const { session } = connected(rig);
    await reconnects(rig, session, 'a reconnect before the sleep');
    sleepAndResume(rig);
    await reconnects(rig, session, 'the same keys after the resume');
  }),
];

const enrollChecks = [
  should('secure.enroll.nonce', 'Each enrollment gets a new nonce of 32 bytes.', async (rig) => {
    connected(rig);
    const first = await begin(rig);
    rig.pipeline.engine.discardEnrollment();
    same('NonceSize', first.length, DIGEST_BYTES);
    holds(!sameBytes(await begin(rig), first), 'a new nonce', 'the same one twice');
  }),
  should('secure.enroll.wrong-id', "An id that is not the MAC of the sensor's nonce is refused.", async (rig) => {
    const { identity } = await build(rig, connected(rig).session);
    refuses(commit(rig, secureId(identity.value.map((byte) => ~byte))));
  }),
  should('secure.enroll.stored', 'A template is listed and deleted by its id.', async (rig) => {
    const { identity } = await enrolled(rig);
    holds(isStored(rig, identity), 'a record with the id', 'none');
    returns(rig.pipeline.storage.deleteRecord({ identity, subFactor: ANY_FINGER }), S_OK);
    holds(!isStored(rig, identity), 'no record after the deletion', 'it is still listed');
  }),
];

const identifyChecks = [
  should('secure.identify.unknown', 'A finger that is not enrolled gives WINBIO_E_UNKNOWN_ID.', async (rig) => {
    connected(rig);
    returns(await stranger(rig, () => identify(rig)), HR.WINBIO_E_UNKNOWN_ID);
  }),
  must('secure.identify.mac', "A match has the MAC of the host's nonce and the id.", async (rig) => {
    const { session, match } = await enrolled(rig);
    expectMac(session, await match(), 'the right MAC');
  }),
  must('secure.identify.fresh', 'A new nonce gets a new answer.', async (rig) => {
    const { session, match } = await enrolled(rig);
    const [first, second] = [await match(), await match()];
    const isRepeated = sameBytes(first.authentication ?? NO_BYTES, second.authentication ?? NO_BYTES);
    holds(!isRepeated, 'another MAC for another nonce', 'the same MAC, so an old answer can be replayed');
    expectMac(session, second, 'the right MAC of the second nonce');
  }),
  must('secure.identify.enrolled-id', 'A match names the id that was enrolled.', async (rig) => {
    const { identity, match } = await enrolled(rig);
    const { identity: found = NO_IDENTITY } = await match();
    holds(
      sameIdentity(found, identity),
      formatIdentity(identity),
      `${formatIdentity(found)}, which was never enrolled`,
    );
  }),
  must(
    'secure.identify.new-keys',
    'After a new connection an id stays, and its MAC is under the new keys.',
    async (rig) => {
      const { match } = await enrolled(rig);
      const before = await match();
      sleepAndResume(rig);
      const { session } = connected(rig);
      const after = await match();
      same('Identity', after.identity, before.identity);
      expectMac(session, after, 'a MAC under the new keys');
    },
  ),
];

export const connectionChecks: Check[] = [...connectChecks, ...enrollChecks, ...identifyChecks].map((check) => ({
  ...check,
  page: PROTOCOL,
}));
