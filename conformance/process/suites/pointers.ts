// The rules on pointers and buffers. They are the same for every function, so the checks are made from the tables.

import { type AdapterKind, capitalise, SLOTS } from '../../../winbio/adapters.ts';
import { NO_BYTES } from '../../../winbio/bytes.ts';
import {
  DataFlag,
  HashOid,
  Indicator,
  MAX_CALIBRATION_BYTES,
  PowerEvent,
  Purpose,
  TYPE_FINGERPRINT,
} from '../../../winbio/constants.ts';
import { NULL_GUID } from '../../../winbio/guid.ts';
import { failed, HR } from '../../../winbio/hresult.ts';
import { WILDCARD } from '../../../winbio/identity.ts';
import { EXTENDED_ENROLLMENT_PARAMETERS, EXTENDED_ENROLLMENT_STATUS } from '../../../winbio/layouts.ts';
import type { Param } from '../../../winbio/slot.ts';
import { kebab } from '../../rule.ts';
import { startsOnChip } from '../allowances.ts';
import { type Check, must, should } from '../check.ts';
import { type Called, E_INVALIDARG, holds, implemented, returns, same, skipUnless } from '../expect.ts';
import { recordOf, stocked, withDatabase } from '../records.ts';
import type { Rig } from '../rig.ts';
import {
  awaitTouch,
  beginEnrollment,
  buildTemplate,
  calibrationData,
  captured,
  ENROLLING,
  EVERYONE,
  enroll,
  matched,
  present,
  startCapture,
} from '../steps.ts';
import { ALICE, PAYLOAD } from '../subjects.ts';
import { INFO_SIZES, UNKNOWN_CONTROL } from './adapter.ts';
import { KEY, NONCE, provision } from './secure.ts';

type Inputs = Record<string, unknown>;

/** A valid value for each input, by its name. */
const validInputs = (rig: Rig): Inputs => ({
  ...UNKNOWN_CONTROL,
  ...ALICE,
  ...rig.database,
  ...Object.fromEntries(Object.entries(INFO_SIZES).map(([kind, size]) => [`${kind}InfoSize`, size])),
  powerEventType: PowerEvent.POWER_STATUS_CHANGE,
  mode: rig.sensorMode,
  indicatorStatus: Indicator.OFF,
  purpose: Purpose.IDENTIFY,
  flags: DataFlag.RAW,
  formatArray: [NULL_GUID],
  formatArraySize: 1,
  format: NULL_GUID,
  calibrationBuffer: new Uint8Array(16),
  maxBufferSize: MAX_CALIBRATION_BYTES,
  algorithmBuffer: new TextEncoder().encode(`${HashOid.sha1}\0`),
  sampleBuffer: new Uint8Array(256),
  payloadBlob: NO_BYTES,
  parameters: { size: EXTENDED_ENROLLMENT_PARAMETERS.size, subFactor: ALICE.subFactor },
  enrollmentStatusSize: EXTENDED_ENROLLMENT_STATUS.size,
  policyItemArray: [{ identity: WILDCARD, antiSpoofBehavior: 0 }],
  key: KEY,
  keyIdentifier: new Uint8Array(16),
  keyIdentifierSize: 1024,
  nonce: NONCE,
  factor: TYPE_FINGERPRINT,
  indexElementCount: 0,
  initialSize: 32,
  recordContents: recordOf(ALICE),
  indexVector: [],
});

const withMatch = async (rig: Rig): Promise<void> =>
  void (await matched(rig, await enroll(rig, { payloadBlob: startsOnChip(rig) ? NO_BYTES : PAYLOAD })));
const withTemplate = async (rig: Rig): Promise<void> => void (await buildTemplate(rig));
const withEnrollment = (rig: Rig): void => void beginEnrollment(rig);
const withResults = (rig: Rig): void => void (rig.onChip ? rig.start() : stocked(rig)).storage.queryBySubject(EVERYONE);

/** Brings the unit to where the call does its real work, and gives the inputs that it needs there. The rest need only a start-up. */
const PREPARATIONS: Record<string, ((rig: Rig) => unknown) | undefined> = {
  'sensor.attach': () => {},
  'engine.attach': (rig) => void rig.attach('engine'),
  'storage.attach': (rig) => void rig.attach('storage'),
  async 'sensor.finishCapture'(rig) {
    await captured(rig);
    await awaitTouch(rig, startCapture(rig));
  },
  async 'sensor.acceptCalibrationData'(rig) {
    // Made-up data could spoil a real sensor's calibration.
    const { calibrationBuffer } = (await calibrationData(rig)).outcome;
    skipUnless(calibrationBuffer?.length, 'The engine had no calibration data for the sensor.');
    return { calibrationBuffer };
  },
  'sensor.exportSensorData': captured,
  'sensor.pushDataToEngine': captured,
  'engine.acceptSampleData': async (rig) => ({ sampleBuffer: await present(rig) }),
  'engine.exportEngineData': (rig) => present(rig).then(() => ({ flags: DataFlag.INTERMEDIATE })),
  'engine.verifyFeatureSet': withMatch,
  'engine.identifyFeatureSet': withMatch,
  async 'engine.updateEnrollment'(rig) {
    beginEnrollment(rig);
    await present(rig, { purpose: ENROLLING });
  },
  'engine.queryCalibrationData': (rig) => calibrationData(rig).then(({ maxBufferSize }) => ({ maxBufferSize })),
  'engine.getEnrollmentStatus': withTemplate,
  'engine.getEnrollmentHash': withTemplate,
  async 'engine.checkForDuplicate'(rig) {
    await enroll(rig);
    await buildTemplate(rig, { subject: { ...ALICE, subFactor: 3 } });
  },
  'engine.commitEnrollment': withTemplate,
  'engine.setEnrollmentParameters': withEnrollment,
  'engine.queryExtendedEnrollmentStatus': withEnrollment,
  async 'engine.identifyFeatureSetSecure'(rig) {
    const keyIdentifier = provision(rig);
    await withMatch(rig);
    return { keyIdentifier };
  },
  'storage.createDatabase': (rig) => void rig.attach(),
  'storage.openDatabase': (rig) => void withDatabase(rig).storage.closeDatabase(),
  'storage.eraseDatabase': (rig) => void withDatabase(rig).storage.closeDatabase(),
  'storage.addRecord': (rig) => ({ recordContents: recordOf(ALICE, withDatabase(rig).indexLength) }),
  'storage.deleteRecord': (rig) => void stocked(rig),
  'storage.queryBySubject': (rig) => void stocked(rig),
  'storage.queryByContent': (rig) => ({ indexVector: recordOf(ALICE, stocked(rig).indexLength).indexVector }),
  'storage.getRecordCount': withResults,
  'storage.getCurrentRecord': withResults,
};

/** Gives the inputs for a call that is valid now. */
async function prepare(rig: Rig, kind: AdapterKind, slot: string): Promise<never> {
  const preparation = PREPARATIONS[`${kind}.${slot}`] ?? (() => void rig.start());
  const inputs = (await preparation(rig)) as Inputs | undefined;
  return { ...validInputs(rig), ...inputs } as never;
}

const isPointer = ({ direction, passing }: Param): boolean =>
  direction === 'out' || !['value', 'length', 'capacity'].includes(passing);

/** These say that there is no such function or property, which an adapter may say before it looks at its arguments. */
const available = (outcome: Called): Called => implemented(implemented(outcome), HR.WINBIO_E_UNSUPPORTED_PROPERTY);

/** The pages of these functions have no E_POINTER. */
const NULL_UNSTATED = `sensor.pipelineInit engine.pipelineInit storage.pipelineInit engine.notifyPowerChange
  sensor.queryCalibrationFormats sensor.setCalibrationFormat sensor.acceptCalibrationData engine.selectCalibrationFormat
  engine.queryCalibrationData engine.setAccountPolicy engine.createKey engine.identifyFeatureSetSecure`.split(/\s+/);
/** The pages of these have it for the pipeline alone. */
const ONLY_PIPELINE = ['setEnrollmentParameters', 'queryExtendedEnrollmentStatus'];

function nullCheck(kind: AdapterKind, slot: string, params: Record<string, Param>): Check {
  // An adapter that has no use for the connection string need not look at it.
  const isMandatory = (name: string): boolean =>
    isPointer(params[name]) && !params[name].optional && name !== 'connectString' && !ONLY_PIPELINE.includes(slot);
  const names = ['pipeline', ...Object.keys(params).filter(isMandatory)];
  const rule = `${capitalise(slot)} gives E_POINTER for a NULL ${names.map(capitalise).join(', ')}.`;
  const check = NULL_UNSTATED.includes(`${kind}.${slot}`) ? should : must;
  return check(`${kind}.${kebab(slot)}.null`, rule.replace(/, (?=\w+\.$)/, ' or '), async (rig) => {
    const callWithout = (name: string, inputs: never): Called => {
      const { outcome } = rig.probe(kind, slot as never, inputs, { [name]: 0n }) as { outcome: Called };
      return available({ ...outcome, call: `With a NULL ${capitalise(name)}, ${outcome.call}` });
    };
    for (const name of names) {
      rig.start();
      if (callWithout(name, validInputs(rig) as never).hr === HR.E_POINTER) continue;
      // The state may be checked first, so only a call that is right in all else can tell.
      skipUnless(await rig.shutDown(), 'The unit could not be brought back to its first state.');
      const outcome = callWithout(name, await prepare(rig, kind, slot));
      const isUnknownCode = name !== 'pipeline' && 'controlCode' in params;
      returns(outcome, [HR.E_POINTER, ...(isUnknownCode ? [E_INVALIDARG, HR.WINBIO_E_INVALID_CONTROL_CODE] : [])]);
    }
  });
}

const boundsCheck = (kind: AdapterKind, slot: string): Check =>
  must(
    `${kind}.${kebab(slot)}.bounds`,
    `${capitalise(slot)} writes to no input, and past the end of no output.`,
    async (rig) => {
      const { outcome, overrun, changed } = rig.probe(kind, slot as never, await prepare(rig, kind, slot));
      holds(overrun.length === 0, 'writes within each output', `it wrote past the end of ${overrun.map(capitalise)}`);
      holds(changed.length === 0, 'inputs as they were', `it changed ${changed.map(capitalise)}`);
      const { hr, cause } = available(outcome);
      holds(failed(hr) || !cause?.includes('cannot be read'), 'pointers and sizes that agree', cause ?? '');
    },
  );

const rejectDetailCheck = (kind: AdapterKind, slot: string): Check =>
  must(
    `${kind}.${kebab(slot)}.reject-detail`,
    `${capitalise(slot)} sets RejectDetail to 0 when it succeeds.`,
    async (rig) => {
      const { outcome } = rig.probe(kind, slot as never, await prepare(rig, kind, slot));
      const { hr, rejectDetail } = available(outcome) as Called & { rejectDetail?: number };
      skipUnless(!failed(hr), 'The call did not succeed.');
      same('RejectDetail', rejectDetail, 0);
    },
  );

export const pointerChecks = (kind: AdapterKind): Check[] =>
  Object.entries(SLOTS[kind]).flatMap(([slot, { params, undocumented }]) =>
    params && !undocumented
      ? [
          nullCheck(kind, slot, params),
          ...(Object.values(params).some(isPointer) ? [boundsCheck(kind, slot)] : []),
          ...('rejectDetail' in params ? [rejectDetailCheck(kind, slot)] : []),
        ]
      : [],
  );

/** One check for each function that must refuse to work in the state that `enter` brings about. */
export const stateChecks = (
  kind: AdapterKind,
  state: { name: string; words: string; enter(rig: Rig): unknown },
  slots: Record<string, number[]>,
): Check[] =>
  Object.entries(slots).map(([slot, alsoTrue]) =>
    must(
      `${kind}.${kebab(slot)}.${state.name}`,
      `${capitalise(slot)} gives WINBIO_E_INVALID_DEVICE_STATE ${state.words}.`,
      async (rig) => {
        await state.enter(rig);
        const adapter = rig.pipeline[kind] as unknown as Record<string, (inputs: Inputs) => Called>;
        returns(available(adapter[slot](validInputs(rig))), [HR.WINBIO_E_INVALID_DEVICE_STATE, ...alsoTrue]);
      },
    ),
  );
