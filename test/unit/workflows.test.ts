// The unit's rules for adapters that behave otherwise than ours. Each test replaces a function or two of a real pipeline.
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { identityOf } from '../../database/accounts.ts';
import { assemble } from '../../unit/process/assemble.ts';
import { Lifecycle } from '../../unit/process/lifecycle.ts';
import { Tracer } from '../../unit/process/tracer.ts';
import { Workflows } from '../../unit/process/workflows.ts';
import { NULL_GUID } from '../../winbio/guid.ts';
import { HR } from '../../winbio/hresult.ts';
import { NO_IDENTITY } from '../../winbio/identity.ts';
import { scratch } from '../support/scratch.ts';

const ann = { identity: identityOf('Ann'), subFactor: 2 };
const { signal } = new AbortController();
const OK = { hr: HR.S_OK };

async function assembled() {
  const calls = [];
  const tracer = new Tracer((line) => line.name && calls.push(line.name));
  const { pipeline, configuration } = await assemble({ sensor: 'virtual:seed=1', db: join(scratch(), 'a.db') }, tracer);
  const lifecycle = new Lifecycle(pipeline, configuration);
  onTestFinished(() => {
    lifecycle.shutDown();
    pipeline.sensorHandle.close();
  });
  return { ...pipeline, lifecycle, calls, unit: new Workflows(pipeline, lifecycle) };
}

async function enrolled() {
  const bench = await assembled();
  bench.lifecycle.startUp();
  bench.unit.beginEnrollment(ann);
  await bench.unit.enrollSample(signal);
  bench.unit.commitEnrollment();
  return bench;
}

test('a start-up that fails names the call, and only what was done is undone', async () => {
  const { engine, lifecycle, calls } = await assembled();
  engine.attach = () => ({ hr: HR.E_NOTIMPL });
  expect(() => lifecycle.startUp()).toThrow(/EngineAdapterAttach returned E_NOTIMPL/);
  calls.length = 0;
  lifecycle.shutDown();
  expect(calls).toEqual(['SensorAdapterDetach']);
});

test('the TPM provisions again when the engine has lost its key', async () => {
  const { engine, unit, calls } = await enrolled();
  await unit.identify(signal, {});
  engine.createKey({ key: Uint8Array.of(1), keyIdentifierSize: 64 });
  calls.length = 0;
  expect(await unit.identify(signal, {})).toMatchObject({ hr: HR.S_OK, ...ann });
  expect(calls.filter((name) => /Key|Secure/.test(name)).map((name) => name.slice(13))).toEqual([
    'IdentifyFeatureSetSecure',
    'CreateKey',
    'CreateKey',
    'IdentifyFeatureSetSecure',
  ]);
});

test('the TPM refuses a wrong authorization', async () => {
  const { engine, unit } = await enrolled();
  const real = engine.identifyFeatureSetSecure;
  engine.identifyFeatureSetSecure = (args) => real({ ...args, nonce: new Uint8Array(32) });
  await expect(unit.identify(signal, {})).rejects.toThrow(/wrong authorization/);
});

test('an identify that finds no one must say UNKNOWN_ID', async () => {
  const { engine, unit } = await enrolled();
  engine.identifyFeatureSet = () => ({ hr: HR.S_OK, identity: NO_IDENTITY });
  await expect(unit.identify(signal)).rejects.toThrow(/must return WINBIO_E_UNKNOWN_ID/);
  engine.identifyFeatureSet = () => ({ hr: HR.WINBIO_E_NO_MATCH });
  expect((await unit.identify(signal)).cause).toMatch(/must answer WINBIO_E_UNKNOWN_ID/);
});

test('a verify that succeeds with Match unset is no match', async () => {
  const { engine, unit } = await enrolled();
  engine.verifyFeatureSet = () => ({ hr: HR.S_OK, match: false });
  expect((await unit.verify(ann, signal)).hr).toBe(HR.WINBIO_E_NO_MATCH);
});

test('without ExportSensorData there is no image, and the rest goes on', async () => {
  const { sensor, unit } = await enrolled();
  sensor.exportSensorData = () => ({ hr: HR.E_NOTIMPL });
  await expect(unit.capture(signal)).rejects.toThrow(/does not export samples/);
  expect(await unit.identify(signal)).toMatchObject(ann);
});

test('a failed commit leaves the enrollment open, and a fault in a capture ends it', async () => {
  const { storage, sensor, unit } = await enrolled();
  const { addRecord } = storage;
  const begin = () => unit.beginEnrollment(ann) && unit.enrollSample(signal);
  unit.deleteTemplates(ann);
  await begin();
  storage.addRecord = () => ({ hr: HR.WINBIO_E_DATABASE_FULL });
  expect(() => unit.commitEnrollment()).toThrow(/WINBIO_E_DATABASE_FULL/);
  storage.addRecord = addRecord;
  expect(unit.commitEnrollment().hr).toBe(HR.S_OK);
  unit.deleteTemplates(ann);
  sensor.startCapture = () => ({ hr: HR.WINBIO_E_DEVICE_FAILURE });
  await expect(begin()).rejects.toThrow(/SensorAdapterStartCapture/);
  expect(unit.commitEnrollment().hr).toBe(HR.WINBIO_E_INVALID_OPERATION);
});

test("dynamic calibration passes the engine's data to the sensor, and repeats a discarded capture", async () => {
  const { sensor, engine, lifecycle, unit, calls } = await assembled();
  const format = NULL_GUID.replace('0', 'c');
  const seen = [];
  const answers = [{ calibrationBuffer: Uint8Array.of(7), discardAndRepeatCapture: true }, {}];
  sensor.queryCalibrationFormats = () => ({ ...OK, formatArray: [NULL_GUID, format] });
  engine.selectCalibrationFormat = ({ formatArray }) => ({ ...OK, selectedFormat: formatArray[1], maxBufferSize: 64 });
  engine.queryCalibrationData = () => ({ ...OK, ...answers.shift() });
  sensor.setCalibrationFormat = sensor.acceptCalibrationData = (args) => seen.push(args) && OK;
  lifecycle.startUp();
  await unit.identify(signal);
  expect(seen).toEqual([{ format }, { calibrationBuffer: Uint8Array.of(7) }]);
  expect(calls.filter((name) => name === 'SensorAdapterStartCapture')).toHaveLength(2);
});
