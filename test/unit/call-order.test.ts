import { expect, test } from 'vitest';
import { enroll } from '../../unit/handle/enroll.ts';
import { toHex } from '../../winbio/bytes.ts';
import { openTestUnit } from '../support/units.ts';

const ann = { identity: 'Ann', finger: 'right-index' };
const each = (kinds, call) => kinds.split(' ').map((kind) => `${kind} ${call}`);
const CLEAR = each('Sensor Engine Storage', 'ClearContext');
const CAPTURE = ['StartCapture', 'FinishCapture', 'ExportSensorData', 'PushDataToEngine'].map(
  (call) => `Sensor ${call}`,
);

test('start-up and shut-down follow the documented order', async () => {
  const { unit, calls } = await openTestUnit();
  expect(calls()).toEqual([
    'IOCTL_BIOMETRIC_GET_ATTRIBUTES',
    ...each('Sensor Engine Storage', 'Attach'),
    'Storage OpenDatabase',
    'Engine QueryIndexVectorSize',
    'Storage CreateDatabase',
    'Engine RefreshCache',
    'Sensor QueryCalibrationFormats',
    ...each('Storage Engine Sensor', 'PipelineInit'),
    ...each('Storage Engine Sensor', 'Activate'),
    ...each('Sensor Engine Storage', 'QueryExtendedInfo'),
    'Engine SetAccountPolicy',
    'Sensor SetMode',
    'Engine QueryHashAlgorithms',
    'Engine SetHashAlgorithm',
  ]);
  await unit.close();
  expect(calls()).toEqual([
    ...each('Sensor Engine Storage', 'Deactivate'),
    ...each('Sensor Engine Storage', 'PipelineCleanup'),
    'Storage CloseDatabase',
    ...each('Storage Engine Sensor', 'Detach'),
  ]);
});

test('each workflow follows the documented order', async () => {
  const { unit, calls } = await openTestUnit();
  const callsOf = async (operation) => {
    calls();
    await operation();
    return calls();
  };
  expect(await callsOf(() => unit.beginEnrollment(ann))).toEqual([
    'Storage QueryBySubject',
    ...CLEAR,
    'Engine CreateEnrollment',
    'Engine SetEnrollmentParameters',
  ]);
  expect(await callsOf(() => unit.discardEnrollment())).toEqual(['Engine DiscardEnrollment', ...CLEAR.slice(1)]);
  await unit.beginEnrollment(ann);
  expect(await callsOf(() => unit.enrollSample())).toEqual([
    ...CAPTURE,
    'Engine UpdateEnrollment',
    'Engine QueryExtendedEnrollmentStatus',
  ]);
  expect(await callsOf(() => unit.commitEnrollment())).toEqual([
    'Engine CheckForDuplicate',
    'Engine CommitEnrollment',
    'Engine RefreshCache',
  ]);
  expect(await callsOf(() => unit.identify())).toEqual([...CLEAR, ...CAPTURE, 'Engine IdentifyFeatureSet', ...CLEAR]);
  expect(await callsOf(() => unit.identify({ secure: {} }))).toEqual([
    ...CLEAR,
    'Engine CreateKey',
    'Engine CreateKey',
    ...CAPTURE,
    'Engine IdentifyFeatureSetSecure',
    ...CLEAR,
  ]);
  expect(await callsOf(() => unit.verify(ann))).toEqual([
    'Storage QueryBySubject',
    ...CLEAR,
    ...CAPTURE,
    'Engine VerifyFeatureSet',
    ...CLEAR,
  ]);
  expect(await callsOf(() => unit.deleteTemplates(ann))).toEqual(['Storage DeleteRecord', 'Engine RefreshCache']);
});

test('a call between adapters is traced under its caller, with decoded arguments, a result and a time', async () => {
  const { unit, log } = await openTestUnit();
  await enroll(unit, ann);
  const named = (name) => log.entries.findLast((entry) => entry.name === name);
  expect(named('StorageAdapterAddRecord')).toMatchObject({
    parent: named('EngineAdapterCommitEnrollment').id,
    args: { recordContents: { subFactor: 'right-index' } },
    result: 'S_OK',
    milliseconds: expect.any(Number),
  });
  expect(named('EngineAdapterAcceptSampleData').parent).toBe(named('SensorAdapterPushDataToEngine').id);
  expect(named('IOCTL_BIOMETRIC_CAPTURE_DATA')).toMatchObject({
    parent: named('SensorAdapterStartCapture').id,
    args: { purpose: 'ENROLL_FOR_IDENTIFICATION', flags: 'RAW' },
    outputs: { sensorStatus: 'ACCEPT' },
  });
});

test('no key, PIN or payload enters the trace', async () => {
  const [key, payload] = [0xa7, 0xb9].map((byte) => new Uint8Array(32).fill(byte));
  const { unit, log } = await openTestUnit({ pin: 'pin-4711' });
  await enroll(unit, { ...ann, payload });
  expect(await unit.identify({ secure: { key } })).toMatchObject({ result: 'S_OK' });
  expect(await unit.identify()).toMatchObject({ payload: toHex(payload) });
  expect(log.toJsonLines()).toContain('EngineAdapterCreateKey');
  expect(log.toJsonLines()).not.toMatch(/(a7){8}|(b9){8}|pin-4711|167,167/);
});
