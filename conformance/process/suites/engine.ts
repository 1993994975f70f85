import { isBir } from '../../../formats/image.ts';
import { checked } from '../../../unit/process/checked.ts';
import { capitalise, functionName } from '../../../winbio/adapters.ts';
import { DataFlag, HashOid, MAX_CALIBRATION_BYTES, Purpose } from '../../../winbio/constants.ts';
import { failed, HR } from '../../../winbio/hresult.ts';
import { WILDCARD } from '../../../winbio/identity.ts';
import { ANY_FINGER } from '../../../winbio/sub-factor.ts';
import { kebab } from '../../rule.ts';
import { type Check, must, observed, should } from '../check.ts';
import {
  answered,
  BAD_CAPTURE,
  Breach,
  type Called,
  E_INVALIDARG,
  E_NOTIMPL,
  holds,
  implemented,
  refuses,
  returns,
  S_OK,
  Skip,
  STATE,
  same,
  skipUnless,
} from '../expect.ts';
import { FORMAT } from '../records.ts';
import type { Rig } from '../rig.ts';
import {
  beginEnrollment,
  buildTemplate,
  calibrationData,
  enroll,
  expectBir,
  matched,
  needsDevice,
  present,
  push,
  recognise,
  refusedSample,
  strangerFor,
  untilAccepted,
} from '../steps.ts';
import { ALICE } from '../subjects.ts';
import { UNKNOWN_CONTROL } from './adapter.ts';

export const setHash = (rig: Rig, oid: string): Called =>
  rig.start().engine.setHashAlgorithm({ algorithmBuffer: new TextEncoder().encode(`${oid}\0`) });

/** Calls that reuse the stack and the heap, and end no buffer's life. */
export function churn({ pipeline: { sensor, engine } }: Rig): void {
  sensor.queryStatus();
  engine.queryPreferredFormat();
  engine.querySampleHint();
  engine.controlUnit(UNKNOWN_CONTROL);
}

/** A fingerprint engine has no use for the function, so this is all that there is to see of it. */
const cameraCheck = (check: typeof must, slot: string, argumentCount: number): Check =>
  check(`engine.${kebab(slot)}.null`, `${capitalise(slot)} gives E_POINTER for a NULL Pipeline.`, (rig) => {
    const address = rig.tableOf('engine').functions.get(slot) ?? 0n;
    returns(
      implemented(rig.callWithNulls('engine', functionName('engine', slot), address, argumentCount)),
      HR.E_POINTER,
    );
  });

const propertyChecks: Check[] = [
  must('engine.query-preferred-format.succeeds', 'QueryPreferredFormat sets both formats.', (rig) => {
    rig.start();
    const { standardFormat, vendorFormat } = returns(rig.probe('engine', 'queryPreferredFormat').outcome, S_OK);
    holds(
      standardFormat && vendorFormat,
      'both formats set',
      `${standardFormat ? 'Vendor' : 'Standard'}Format not set`,
    );
  }),
  must('engine.query-index-vector-size.succeeds', 'QueryIndexVectorSize gives a length, which may be 0.', (rig) => {
    rig.attach();
    const { indexElementCount } = returns(rig.probe('engine', 'queryIndexVectorSize').outcome, S_OK);
    holds(
      indexElementCount !== undefined && indexElementCount < 2 ** 32,
      'all 8 bytes of a length set',
      'they are not',
    );
  }),
  must('engine.query-hash-algorithms.list', 'The list has SHA-1, and ends in two NULs that its size counts.', (rig) => {
    const { algorithmCount, algorithmBuffer } = returns(implemented(rig.start().engine.queryHashAlgorithms()), S_OK);
    const list = new TextDecoder().decode(algorithmBuffer);
    holds(/^([\d.]+\0)+\0$/.test(list), 'OIDs that each end in NUL, and one more NUL', JSON.stringify(list));
    const oids = list.split('\0').slice(0, -2);
    holds(oids.includes(HashOid.sha1), `${HashOid.sha1} among them`, oids.join(', '));
    same('AlgorithmCount', algorithmCount, oids.length);
  }),
  must('engine.query-hash-algorithms.lifetime', 'The list lasts until Detach.', (rig) => {
    const { engine } = rig.start();
    const { outcome, reread } = rig.probe('engine', 'queryHashAlgorithms');
    checked('EngineAdapterQueryHashAlgorithms', implemented(outcome));
    engine.clearContext();
    churn(rig);
    same('the list', reread().algorithmBuffer, outcome.algorithmBuffer);
  }),
  must('engine.set-hash-algorithm.sha1', 'An engine that makes hashes accepts SHA-1.', (rig) =>
    returns(implemented(setHash(rig, HashOid.sha1)), S_OK),
  ),
  must('engine.set-hash-algorithm.unknown', 'An unknown algorithm gives E_INVALIDARG.', (rig) =>
    returns(implemented(setHash(rig, '1.3.6.1.4.1.381.1')), E_INVALIDARG),
  ),
  must('engine.refresh-cache.succeeds', 'RefreshCache always gives S_OK.', (rig) => {
    const { engine, storage } = rig.start();
    returns(engine.refreshCache(), S_OK);
    storage.closeDatabase();
    returns(engine.refreshCache(), S_OK);
  }),
  must(
    'engine.refresh-cache.drops',
    'After RefreshCache, a template that was deleted no longer matches.',
    async (rig) => {
      const enrolled = await enroll(rig);
      await matched(rig, enrolled);
      const { engine, storage } = rig.pipeline;
      checked('StorageAdapterDeleteRecord', storage.deleteRecord({ ...ALICE, subFactor: ANY_FINGER }));
      engine.refreshCache();
      refuses(await recognise(rig, enrolled, () => engine.identifyFeatureSet()));
    },
  ),
  observed(
    'engine.select-calibration-format.no-formats',
    'An empty list gives E_NOTIMPL, or NO_SUPPORTED_CALIBRATION_FORMAT from an engine whose sensor offers one.',
    (rig) => {
      const { sensor, engine } = rig.attach();
      const offersSome = sensor.queryCalibrationFormats({ formatArraySize: 16 }).formatArray?.length;
      const chosen = engine.selectCalibrationFormat({ formatArray: [] });
      const refusal = HR.WINBIO_E_NO_SUPPORTED_CALIBRATION_FORMAT;
      // Windows sends the empty list only when the sensor has nothing to offer, and then any other error is the end.
      returns(chosen, offersSome ? [E_NOTIMPL, refusal] : E_NOTIMPL, offersSome ? [chosen.hr] : [S_OK]);
    },
  ),
  must('engine.select-calibration-format.chooses', 'It picks an offered format and at most 4096 bytes.', (rig) => {
    const { sensor, engine } = rig.attach();
    const formatArray = [FORMAT, ...(sensor.queryCalibrationFormats({ formatArraySize: 16 }).formatArray ?? [])];
    const chosen = implemented(engine.selectCalibrationFormat({ formatArray }));
    if (returns(chosen, [S_OK, HR.WINBIO_E_NO_SUPPORTED_CALIBRATION_FORMAT]).hr !== S_OK) return;
    const { selectedFormat = 'none', maxBufferSize = 0 } = chosen;
    holds(formatArray.includes(selectedFormat), `one of ${formatArray.join(', ')}`, selectedFormat);
    holds(maxBufferSize <= MAX_CALIBRATION_BYTES, `at most ${MAX_CALIBRATION_BYTES} bytes`, `${maxBufferSize} bytes`);
  }),
  must(
    'engine.query-calibration-data.fits',
    'After a sample it sets the flag, and gives no more than fits.',
    async (rig) => {
      const { outcome, maxBufferSize } = await calibrationData(rig);
      const { discardAndRepeatCapture, calibrationBufferSize: size } = returns(outcome, S_OK);
      holds(discardAndRepeatCapture !== undefined, 'DiscardAndRepeatCapture set', 'it is as it was');
      holds(
        size !== undefined && size <= maxBufferSize,
        `a size of at most ${maxBufferSize}`,
        String(size ?? 'not set'),
      );
    },
  ),
  cameraCheck(should, 'identifyAll', 3),
  cameraCheck(must, 'setEnrollmentSelector', 2),
  should('engine.set-account-policy.succeeds', 'A default policy and one for an account are accepted.', (rig) => {
    const policyItemArray = [WILDCARD, ALICE.identity].map((identity) => ({ identity, antiSpoofBehavior: 0 }));
    returns(implemented(rig.start().engine.setAccountPolicy({ policyItemArray })), S_OK);
  }),
];

function exported(rig: Rig, flags: number): Called & { sampleBuffer?: Uint8Array } {
  return implemented(rig.start().engine.exportEngineData({ flags }));
}

/** A sample that the engine has taken from its sensor adapter, and that a check can give it again. */
async function acceptedBir(rig: Rig): Promise<Uint8Array> {
  const sample = await present(rig);
  skipUnless(isBir(sample), 'The sensor adapter gives its own engine something other than a BIR.');
  return sample;
}

/** Most engines that ship read only what their own sensor gives. That is one finding, however many checks it stops. */
async function expectSamplesTaken(rig: Rig): Promise<void> {
  try {
    returns(await untilAccepted(rig, () => push(rig)), S_OK);
  } catch (error) {
    const refused = refusedSample(rig);
    if (error instanceof Skip || !refused) throw error;
    const remedy =
      'Give it its own, with --driver or --sensor, or pictures of its size, with --sensor virtual:size=WxH.';
    throw new Breach(
      'S_OK',
      `This engine does not take this sensor's samples: ${answered(refused.outcome)}. ${remedy}`,
    );
  }
}

const sampleChecks: Check[] = [
  must(
    'engine.accept-sample-data.succeeds',
    'A good sample is accepted to verify, identify or enroll.',
    async (rig) => {
      await expectSamplesTaken(rig);
      for (const purpose of rig.onChip ? [] : [Purpose.VERIFY, Purpose.ENROLL]) {
        if (purpose === Purpose.ENROLL) beginEnrollment(rig);
        returns(await untilAccepted(rig, () => push(rig, purpose)), S_OK);
      }
    },
  ),
  must('engine.accept-sample-data.empty', 'A SampleSize of 0 gives E_INVALIDARG.', async (rig) => {
    const inputs = { sampleBuffer: await present(rig), purpose: Purpose.IDENTIFY };
    returns(rig.probe('engine', 'acceptSampleData', inputs, { sampleSize: 0n }).outcome, E_INVALIDARG);
  }),
  must('engine.accept-sample-data.bad-purpose', 'A purpose with no defined bit gives E_INVALIDARG.', async (rig) => {
    const sampleBuffer = await present(rig);
    returns(rig.pipeline.engine.acceptSampleData({ sampleBuffer, purpose: 0 }), E_INVALIDARG);
    returns(rig.pipeline.engine.acceptSampleData({ sampleBuffer, purpose: 0x40 }), E_INVALIDARG, [S_OK]);
  }),
  must('engine.accept-sample-data.rejects', 'BAD_CAPTURE comes with a reject detail.', async (rig) => {
    await needsDevice(rig);
    rig.fingers.placeBlank();
    await push(rig);
    const { outcome } = rig.watch.last('engine', 'acceptSampleData') ?? {};
    skipUnless(outcome && failed(outcome.hr), 'The engine accepts even an empty picture, so there is no rejection.');
    const { hr, rejectDetail } = returns(outcome, BAD_CAPTURE, [E_INVALIDARG]);
    holds(hr !== BAD_CAPTURE || rejectDetail, 'a reject detail', 'RejectDetail: 0');
  }),
  should('engine.accept-sample-data.cut-short', 'A BIR whose blocks lie beyond SampleSize is refused.', async (rig) => {
    const sampleBuffer = await acceptedBir(rig);
    const sampleSize = BigInt(sampleBuffer.length >> 1);
    refuses(
      rig.probe('engine', 'acceptSampleData', { sampleBuffer, purpose: Purpose.IDENTIFY }, { sampleSize }).outcome,
    );
  }),
  must('engine.accept-sample-data.keeps-no-pointer', 'The engine needs the BIR only during the call.', async (rig) => {
    await acceptedBir(rig);
    const { sample } = await matched(rig, await enroll(rig));
    const { engine } = rig.pipeline;
    const accept = () => {
      engine.clearContext();
      return rig.probe('engine', 'acceptSampleData', { sampleBuffer: sample, purpose: Purpose.IDENTIFY });
    };
    accept();
    skipUnless(engine.identifyFeatureSet().hr === S_OK, 'The engine matches a sample only straight from its sensor.');
    accept().poisonInputs();
    const { hr, call } = engine.identifyFeatureSet() as Called;
    returns({ hr, call: `Once the caller had overwritten its BIR, ${call}` }, S_OK);
  }),
  must('engine.accept-sample-data.replaces', 'Each sample replaces the feature set before it.', async (rig) => {
    const enrolled = await enroll(rig);
    const finger = await strangerFor(rig);
    await matched(rig, enrolled);
    await present(rig, { finger });
    refuses(rig.pipeline.engine.identifyFeatureSet());
  }),
  must('engine.clear-context.drops-feature-set', 'After ClearContext there is nothing to match.', async (rig) => {
    await matched(rig, await enroll(rig));
    returns(rig.pipeline.engine.clearContext(), S_OK);
    refuses(rig.pipeline.engine.identifyFeatureSet());
  }),
  must('engine.export-engine-data.feature-set', 'INTERMEDIATE gives the feature set as a BIR.', async (rig) => {
    await present(rig);
    const { hr, sampleBuffer } = returns(exported(rig, DataFlag.INTERMEDIATE), S_OK, [E_INVALIDARG]);
    if (hr === S_OK) expectBir(sampleBuffer);
  }),
  must('engine.export-engine-data.template', 'PROCESSED gives the template as a BIR.', async (rig) => {
    await buildTemplate(rig);
    const { hr, sampleBuffer } = returns(exported(rig, DataFlag.PROCESSED), S_OK, [E_INVALIDARG, STATE]);
    if (hr === S_OK) expectBir(sampleBuffer);
  }),
  must('engine.export-engine-data.no-data', 'With nothing to export it gives INVALID_DEVICE_STATE.', async (rig) => {
    for (const flags of [DataFlag.INTERMEDIATE, DataFlag.PROCESSED])
      returns(exported(rig, flags), STATE, [E_INVALIDARG, HR.WINBIO_E_NO_CAPTURE_DATA]);
  }),
  must('engine.export-engine-data.bad-flags', 'Flags that ask for neither give E_INVALIDARG.', async (rig) => {
    await present(rig);
    returns(exported(rig, 0), E_INVALIDARG);
  }),
];

export const engineChecks: Check[] = [...propertyChecks, ...sampleChecks];
