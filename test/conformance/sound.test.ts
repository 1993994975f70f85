// Adapters that keep the rules, or bend them only as real ones do, must not fail.
import { expect, test } from 'vitest';
import { CHECKS } from '../../conformance/process/suites/index.ts';
import { isAbout } from '../../conformance/rule.ts';
import { conform } from '../../conformance/run.ts';
import { ADAPTER_KINDS, functionName, SLOTS } from '../../winbio/adapters.ts';
import { exampleAdapter, needRunner } from '../support/native.ts';
import { planted, plantInDevice } from './plant.ts';

const having = ({ checks }, ...statuses) => checks.filter(({ status }) => statuses.includes(status));
const idsOf = (results) => results.map(({ id }) => id);
const problemsIn = (report) =>
  report.checks
    .filter(({ status, blocked }) => status === 'failed' || blocked)
    .map(({ id, actual, reason }) => `${id}: ${actual ?? reason}`);

/** Nothing fails or warns, and only what the unit does not have is skipped. A busy machine may miss the 350 ms. */
function expectClean(report, absent) {
  expect(problemsIn(report)).toEqual([]);
  expect(idsOf(having(report, 'warned')).filter((id) => id !== 'sequence.limits.recognition')).toEqual([]);
  expect(having(report, 'skipped').filter(({ id, reason }) => !absent.test(`${id} ${reason}`))).toEqual([]);
  expect(report.ok).toBe(true);
}

const OPTIONAL =
  /^secure|notify-wake|private-sensor-type|NotifyDatabaseChange came with|calibration|identify-all|enrollment-selector|update-enrollment.rejects|^wbdi.(optional|connect-secure)/;

test('each check has an id of its own, and each documented function has a check', () => {
  expect(new Set(idsOf(CHECKS)).size).toBe(CHECKS.length);
  const names = ADAPTER_KINDS.flatMap((kind) =>
    Object.keys(SLOTS[kind]).flatMap((slot) =>
      SLOTS[kind][slot].params && !SLOTS[kind][slot].undocumented ? [functionName(kind, slot)] : [],
    ),
  );
  expect(names.filter((name) => !CHECKS.some((check) => isAbout(check, name)))).toEqual([]);
});

test('our own adapters pass', async () => expectClean(await conform({}), new RegExp(`${OPTIONAL.source}|is built in`)));

test('the examples pass as a shared object', async (context) =>
  expectClean(await conform({ adapter: await exampleAdapter(context, 'all') }), OPTIONAL));

// The benchmark runs the other suites too.
test('the examples pass as a DLL', async (context) => {
  needRunner(context, 'dll');
  const adapter = await exampleAdapter(context, 'all', 'dll');
  expectClean(await conform({ adapter }, { checks: ['sensor', 'sequence.hello', 'storage.add-record'] }), OPTIONAL);
});

// biome-ignore format: one change a line
const OLD = {
  onLoad: `
    sensor->Version.MajorVersion = engine->Version.MajorVersion = storage->Version.MajorVersion = 1;
    sensor->Activate = engine->Activate = storage->Activate = (void *)Crash;
    storage->Size = 184;
    sensor->Reset = NULL, sensor->SetIndicatorStatus = NULL, sensor->GetIndicatorStatus = NULL;
    engine->GetEnrollmentHash = NULL, engine->QuerySampleHint = NULL, engine->QueryPreferredFormat = NULL;
    storage->ControlUnitPrivileged = NULL, storage->GetDataFormat = NULL;`,
  'sensor.exportSensorData': 'return E_NOTIMPL;',
  'sensor.finishCapture': 'return Swap(PLAIN, WINBIO_E_CANCELED, WINBIO_E_CAPTURE_ABORTED);',
  // It gives its own engine a word that is no BIR, and the sample by another way.
  'sensor.pushDataToEngine': 'if (!Pipeline || !RejectDetail || FAILED(plain_sensor.ExportSensorData(Pipeline, &kept.bytes, &kept.size))) return PLAIN; return Pipeline->EngineInterface->AcceptSampleData(Pipeline, kept.copy, 4, Purpose, RejectDetail);',
  'engine.acceptSampleData': 'if (SampleBuffer && SampleSize == 4) SampleBuffer = kept.bytes, SampleSize = kept.size; return PLAIN;',
  'engine.controlUnit': 'return Swap(PLAIN, E_INVALIDARG, WINBIO_E_INVALID_CONTROL_CODE);',
  'engine.createEnrollment': 'ULONG detail; return Pipeline && engine->GetEnrollmentStatus(Pipeline, &detail) != STATE ? STATE : PLAIN;',
  'storage.queryBySubject': 'return Swap(PLAIN, WINBIO_E_DATABASE_NO_RESULTS, S_OK);',
  // It has room for one database.
  'storage.createDatabase': 'HRESULT hr = kept.number && DatabaseId && Format && FilePath && Pipeline && Pipeline->StorageContext ? WINBIO_E_DATABASE_ALREADY_EXISTS : PLAIN; kept.number |= hr == S_OK; return hr;',
  'storage.eraseDatabase': 'HRESULT hr = PLAIN; kept.number &= hr != S_OK; return Swap(hr, WINBIO_E_DATABASE_CANT_FIND, S_OK);',
};

// biome-ignore format: one change a line
const CALIBRATING = {
  'sensor.queryCalibrationFormats': 'if (PLAIN == E_POINTER) return E_POINTER; *FormatArray = (GUID){7}, *FormatCount = 1; return S_OK;',
  'sensor.setCalibrationFormat': 'return PLAIN == E_POINTER ? E_POINTER : Format->Data1 == 7 ? S_OK : WINBIO_E_UNSUPPORTED_SENSOR_CALIBRATION_FORMAT;',
  'sensor.acceptCalibrationData': 'return Swap(PLAIN, E_NOTIMPL, S_OK);',
  'engine.selectCalibrationFormat': 'if (PLAIN == E_POINTER) return E_POINTER; if (!FormatCount) return WINBIO_E_NO_SUPPORTED_CALIBRATION_FORMAT; *SelectedFormat = FormatArray[FormatCount - 1], *MaxBufferSize = 8; return S_OK;',
  'engine.queryCalibrationData': 'if (PLAIN == E_POINTER) return E_POINTER; *DiscardAndRepeatCapture = FALSE; memset(CalibrationBuffer, 1, *CalibrationBufferSize = 8); return S_OK;',
  onLoad: 'engine->IdentifyAll = engine->SetEnrollmentSelector = engine->PipelineInit;',
};

const stubs = (body, ...names) => Object.fromEntries(names.map((name) => [name, body]));

// biome-ignore format: one change a line
const SHIPPING = {
  ...stubs('return E_NOTIMPL;', 'sensor.reset', 'sensor.setMode', 'sensor.queryCalibrationFormats', 'sensor.deactivate', 'engine.queryHashAlgorithms', 'engine.setHashAlgorithm', 'engine.refreshCache', 'engine.getEnrollmentStatus', 'engine.createKey', 'engine.identifyFeatureSetSecure', 'storage.getDataFormat', 'storage.getDatabaseSize'),
  ...stubs('return S_OK;', 'engine.setAccountPolicy', 'engine.notifyPowerChange', 'engine.pipelineInit', 'sensor.acceptCalibrationData'),
  'engine.getEnrollmentHash': 'ULONG detail; return PLAIN == E_POINTER ? E_POINTER : plain_engine.GetEnrollmentStatus(Pipeline, &detail) == STATE ? STATE : E_NOTIMPL;',
  // As in Microsoft's example.
  'sensor.cancel': 'HRESULT hr = PLAIN; return FAILED(hr) || kept.number-- == 1 ? hr : HRESULT_FROM_WIN32(1168);',
  'sensor.startCapture': 'kept.number = 1; return PLAIN;',
  'sensor.controlUnit': 'return Swap(PLAIN, E_INVALIDARG, HRESULT_FROM_WIN32(ERROR_INVALID_FUNCTION));',
  // Its templates live on a chip, which it asks for each, and which knows no made-up one.
  'storage.addRecord': `
    DWORD size;
    if (!Pipeline || !RecordContents) return E_POINTER;
    DeviceIoControl(Pipeline->SensorHandle, 0x442030, NULL, 0, kept.copy, 64, &size, NULL);
    WINBIO_STORAGE_RECORD own = *RecordContents;
    if (own.TemplateBlobSize && own.TemplateBlob[0] != 'R') own.TemplateBlob = kept.copy, own.TemplateBlobSize = 8;
    return plain_storage.AddRecord(Pipeline, &own);`,
};

// biome-ignore format: one change a line
const OPENING = {
  'storage.createDatabase': 'return WINBIO_E_DATABASE_CANT_CREATE;',
  'storage.openDatabase': 'HRESULT hr = PLAIN; return hr == WINBIO_E_DATABASE_CANT_FIND ? plain_storage.CreateDatabase(Pipeline, DatabaseId, 8, &(GUID){0}, FilePath, ConnectString, 0, 32) : hr;',
};

const CHANGES = [OLD, CALIBRATING, SHIPPING, OPENING];
const sensor = 'virtual:size=96x96';

test('old tables, NULL slots, a crude matcher and the other side of each conflict only warn', async (context) => {
  const adapter = await planted(context, CHANGES, OLD);
  const report = await conform({ adapter, sensor }, { suites: ['sensor', 'engine', 'storage', 'sequence'] });
  expect(problemsIn(report)).toEqual([]);
  expect(idsOf(having(report, 'warned'))).toEqual(
    expect.arrayContaining(['sensor.query-interface.slots', 'sensor.cancel.pending', 'engine.create-enrollment.twice']),
  );
  expect(Object.fromEntries(having(report, 'skipped').map(({ id, reason }) => [id, reason]))).toMatchObject({
    'sensor.reset.succeeds': 'SensorAdapterReset is NULL in the table.',
    'engine.activate.succeeds': 'EngineAdapterActivate came with version 3.0, and the table is 1.0.',
    'sequence.capture.raw': 'SensorAdapterExportSensorData returned E_NOTIMPL, which is allowed.',
  });
  expect(idsOf(having(report, 'passed'))).toContain('sequence.hello.second-finger');
});

test('stubs for what Windows does without, and records on a chip, only warn', async (context) => {
  const checks = ['sensor', 'engine', 'storage', 'sequence.enroll', 'sequence.hello'];
  const report = await conform({ adapter: await planted(context, CHANGES, SHIPPING), sensor }, { checks });
  expect(problemsIn(report)).toEqual([]);
  expect(idsOf(having(report, 'warned'))).toEqual(
    expect.arrayContaining(['sensor.reset.succeeds', 'engine.set-account-policy.null', 'storage.add-record.stores']),
  );
  expect(idsOf(having(report, 'skipped'))).toEqual(
    expect.arrayContaining(['engine.get-enrollment-hash.unfinished', 'storage.close-database.flushes']),
  );
  expect(idsOf(having(report, 'passed'))).toContain('sequence.enroll.restart');
});

test('storage that makes its database in OpenDatabase has its records checked all the same', async (context) => {
  const checks = ['storage.create-database.opens', 'storage.add-record.stores', 'storage.delete-record.one'];
  const report = await conform({ adapter: await planted(context, CHANGES, OPENING), sensor }, { checks });
  expect(report.checks.map(({ status }) => status)).toEqual(['failed', 'passed', 'passed']);
});

test('the checks that our adapters give no occasion for pass on ones that do', async (context) => {
  const checks = idsOf(CHECKS).filter((id) => /calibration|identify-all|enrollment-selector|connect-secure/.test(id));
  const adapter = await planted(context, CHANGES, CALIBRATING);
  plantInDevice('a real secure connection');
  expect(idsOf(having(await conform({ adapter, sensor }, { checks }), 'passed'))).toEqual(checks);
});
