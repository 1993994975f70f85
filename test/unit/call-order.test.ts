import { expect, test } from 'vitest';
import { enroll } from '../../unit/handle/enroll.ts';
import { toHex } from '../../winbio/bytes.ts';
import { openTestUnit } from '../support/units.ts';

const ann = { identity: 'Ann', finger: 'right-index' };
const each = (kinds, call) => kinds.split(' ').map((kind) => `${kind} ${call}`);
const CLEAR = each('Sensor Engine Storage', 'ClearContext');
const CAPTURE = ['StartCapture', 'FinishCapture', 'PushDataToEngine'].map((call) => `Sensor ${call}`);
const ACTIVATE = [...each('Storage Engine Sensor', 'Activate'), 'Engine QueryExtendedInfo', 'Engine SetAccountPolicy'];
const DEACTIVATE = each('Sensor Engine Storage', 'Deactivate');
const session = (...calls) => [...ACTIVATE, ...calls, ...DEACTIVATE];
const BEGIN = ['Storage QueryBySubject', ...CLEAR, 'Engine CreateEnrollment', 'Engine SetEnrollmentParameters'];
const IDENTIFY = [...CLEAR, ...CAPTURE, 'Engine IdentifyFeatureSet', ...CLEAR];
const CANCELLED = ['StartCapture', 'Cancel', 'Cancel', 'FinishCapture'].map((call) => `Sensor ${call}`);

async function recording(options, listeners) {
  const opened = await openTestUnit(options, listeners);
  const callsOf = async (operation) => {
    opened.calls();
    await operation();
    return opened.calls();
  };
  return { ...opened, callsOf };
}

test("start-up and shut-down follow Windows' order, and leave the unit idle", async () => {
  const { unit, calls, log } = await openTestUnit();
  expect(log.entries.filter(({ kind }) => kind === 'ioctl').map(({ name }) => name)).toEqual([
    'IOCTL_BIOMETRIC_GET_ATTRIBUTES',
    'IOCTL_BIOMETRIC_GET_PRIVATE_SENSOR_TYPE',
  ]);
  expect(calls()).toEqual([
    'IOCTL_BIOMETRIC_GET_ATTRIBUTES',
    ...each('Sensor Engine Storage', 'Attach'),
    'Storage OpenDatabase',
    'Engine QueryIndexVectorSize',
    'Storage CreateDatabase',
    'Sensor SetMode',
    'Sensor QueryCalibrationFormats',
    'Engine SelectCalibrationFormat',
    'Sensor QueryPrivateSensorType',
    ...each('Storage Engine Sensor', 'PipelineInit'),
    ...each('Sensor Storage', 'QueryExtendedInfo'),
  ]);
  await unit.close();
  expect(calls()).toEqual([
    ...each('Sensor Engine Storage', 'PipelineCleanup'),
    'Storage CloseDatabase',
    ...each('Storage Engine Sensor', 'Detach'),
  ]);
});

test("each workflow follows Windows' order, in an activation of its own", async () => {
  const { unit, callsOf } = await recording();
  expect(await callsOf(() => unit.beginEnrollment(ann))).toEqual([...ACTIVATE, ...BEGIN]);
  expect(await callsOf(() => unit.discardEnrollment())).toEqual([
    'Engine DiscardEnrollment',
    ...CLEAR.slice(1),
    ...DEACTIVATE,
  ]);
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
    ...DEACTIVATE,
  ]);
  expect(await callsOf(() => unit.identify())).toEqual(session(...IDENTIFY));
  expect(await callsOf(() => unit.identify({ hello: true }))).toEqual(session(...IDENTIFY, ...CLEAR, ...CANCELLED));
  expect(await callsOf(() => unit.identify({ secure: {} }))).toEqual(
    session(...CLEAR, 'Engine CreateKey', 'Engine CreateKey', ...CAPTURE, 'Engine IdentifyFeatureSetSecure', ...CLEAR),
  );
  expect(await callsOf(() => unit.verify(ann))).toEqual(
    session('Storage QueryBySubject', ...CLEAR, ...CAPTURE, 'Engine VerifyFeatureSet', ...CLEAR),
  );
  expect(await callsOf(() => unit.deleteTemplates(ann))).toEqual(
    session('Storage DeleteRecord', 'Engine RefreshCache'),
  );
});

test('a cancelled capture gets Cancel twice, and no ClearContext after it', async () => {
  const abort = new AbortController();
  const { unit, callsOf } = await recording({ sensor: 'virtual:manual' }, { onWaiting: () => abort.abort() });
  expect(await callsOf(() => unit.identify({ signal: abort.signal }))).toEqual(session(...CLEAR, ...CANCELLED));
});

test('a hash algorithm that was asked for is set once, before the first match', async () => {
  const { unit, calls, callsOf } = await recording({ hash: 'sha256' });
  const aboutHash = (names) => names.filter((name) => name.includes('Hash'));
  await enroll(unit, ann);
  expect(aboutHash(calls())).toEqual([]);
  expect(aboutHash(await callsOf(() => unit.identify()))).toEqual([
    'Engine QueryHashAlgorithms',
    'Engine SetHashAlgorithm',
  ]);
  expect(aboutHash(await callsOf(() => unit.identify()))).toEqual([]);
});

test('the wizard identifies until the finger is unknown, and stores it from 0xF5 on', async () => {
  const { unit, callsOf } = await recording();
  const wizard = { identity: 'Ann', hello: true };
  expect(await enroll(unit, wizard)).toMatchObject({ result: 'S_OK', finger: '245' });

  expect(await callsOf(() => unit.beginEnrollment(wizard))).not.toContain('Engine CreateEnrollment');
  expect(await callsOf(() => unit.enrollSample())).toEqual(IDENTIFY);
  await unit.commandVirtualSensor({ touch: { finger: 2 } });
  expect(await callsOf(() => unit.enrollSample())).toEqual([...IDENTIFY, ...BEGIN]);
  await unit.commandVirtualSensor({ touch: { finger: 2 } });
  await unit.enrollSample();
  expect(await unit.commitEnrollment()).toMatchObject({ result: 'S_OK', finger: '246' });

  const known = await enroll(unit, { identity: 'Bo', hello: true });
  expect(known).toMatchObject({ result: 'WINBIO_E_DUPLICATE_TEMPLATE', identity: 'Ann', finger: '245' });
  expect(await unit.identify()).toMatchObject({ identity: 'Ann' });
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
    args: { purpose: 'ENROLL', flags: 'RAW' },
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
