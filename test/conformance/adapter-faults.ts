// Each fault: what is wrong, the check that is meant for it, what that check must say, and the change in C.
// Where the change is text alone, it is the body of the function that the check's id names.
const after = (statement) => `HRESULT hr = PLAIN; ${statement} return hr;`;
const onSuccess = (statement) => after(`if (hr == S_OK) { ${statement} }`);
const swapping = (from, to) => `return Swap(PLAIN, ${from}, ${to});`;
const NOTHING = 'return S_OK;';

// biome-ignore format: one fault a line
const FIELD_REPORTS = [
  ['E_NOTIMPL from the identify before an enrollment', 'sequence.hello.identify-first', /E_NOTIMPL/, { 'engine.identifyFeatureSet': 'return E_NOTIMPL;' }],
  ['S_OK with no identity when nothing matches', 'engine.identify-feature-set.empty', /WINBIO_E_UNKNOWN_ID.*S_OK/, swapping('WINBIO_E_UNKNOWN_ID', 'S_OK')],
  ['NO_MATCH when nothing matches', 'sequence.hello.identify-first', /WINBIO_E_UNKNOWN_ID.*NO_MATCH/, { 'engine.identifyFeatureSet': swapping('WINBIO_E_UNKNOWN_ID', 'WINBIO_E_NO_MATCH') }],
  ['a table of the wrong type', 'sequence.start-up.load', /wrong type/, { onLoad: 'engine->Type = 3;' }],
  ['a version 3 table of 200 bytes', 'sequence.start-up.load', /too short/, { onLoad: 'engine->Version.MajorVersion = 3, engine->Size = 200;' }],
  ['a record that points into the stack', 'storage.get-current-record.lifetime', /indexVector/, `ULONG local[3], *volatile at = local; ${onSuccess('memcpy(at, RecordContents->IndexVector, sizeof local); RecordContents->IndexVector = at;')}`],
  ['a cancel that looks like a bad sample', 'sensor.cancel.pending', /CANCELED.*BAD_CAPTURE/, { 'sensor.finishCapture': swapping('WINBIO_E_CANCELED', 'WINBIO_E_BAD_CAPTURE') }],
  ['a stub for Attach', 'sequence.start-up.succeeds', /SensorAdapterAttach returned E_NOTIMPL/, { 'sensor.attach': 'return E_NOTIMPL;' }],
  ['templates that never reach the storage', 'engine.commit-enrollment.stores', /a record of.*none/, 'return engine->ClearContext(Pipeline);'],
  ['a crash on a match', 'engine.identify-feature-set.match', /crashed.*EngineAdapterIdentifyFeatureSet/, onSuccess('Crash();')],
  ['every finger stored as 0xF5', 'sequence.hello.second-finger', /DUPLICATE_ENROLLMENT/, { 'engine.commitEnrollment': 'SubFactor = 0xF5; return PLAIN;' }],
  ['records that are gone after a restart', 'sequence.enroll.restart', /UNKNOWN_ID/, { 'storage.closeDatabase': 'storage->DeleteRecord(Pipeline, &(WINBIO_IDENTITY){1, {WINBIO_IDENTITY_WILDCARD}}, 0xFF); return PLAIN;' }],
];

// biome-ignore format: one fault a line
const SENSOR = [
  ['no test for a NULL pointer', 'sensor.query-status.null', /crashed.*SensorAdapterQueryStatus/, '*(volatile ULONG *)Status = 0; return PLAIN;'],
  ['a call to the engine in Attach', 'sensor.attach.alone', /EngineAdapterClearContext/, 'Pipeline->EngineInterface->ClearContext(Pipeline); return PLAIN;'],
  ['a context left behind', 'sensor.detach.succeeds', /still set/, after('Pipeline->SensorContext = &kept;')],
  ['any mode accepted', 'sensor.set-mode.unknown', /INVALID_SENSOR_MODE.*S_OK/, NOTHING],
  ['a StartCapture that waits for the finger', 'sensor.start-capture.does-not-block', /signalled/, onSuccess('DWORD size; GetOverlappedResult(Pipeline->SensorHandle, *Overlapped, &size, TRUE);')],
  ['a lost reject detail', 'sensor.finish-capture.rejects', /RejectDetail: 0/, after('*RejectDetail = 0;')],
  ["the engine's reject detail lost", 'sensor.push-data-to-engine.relays', /RejectDetail: 0/, after('*RejectDetail = 0;')],
  ['a Cancel that does nothing', 'sensor.cancel.pending', /still pending/, NOTHING],
  ['a sample that outlives ClearContext', 'sensor.clear-context.drops-sample', /S_OK/, NOTHING],
  ['an exported BIR that is cut short', 'sensor.export-sensor-data.bir', /standardDataBlock ends at/, onSuccess('*SampleSize -= 100;')],
  ['an export that is not on the heap', 'sensor.export-sensor-data.copy', /crashed/, onSuccess('*SampleBuffer = memcpy(kept.copy + 1, *SampleBuffer, *SampleSize);')],
  ['an empty list of calibration formats', 'sensor.query-calibration-formats.list', /count of 0/, '*FormatCount = 0; return S_OK;'],
  ['a write past a small buffer', 'sensor.query-extended-info.too-small', /past the end/, 'memset(SensorInfo, 0, 64); return PLAIN;'],
];

// biome-ignore format: one fault a line
const ENGINE = [
  ['a second Attach accepted', 'engine.attach.twice', /INVALID_DEVICE_STATE.*S_OK/, swapping('STATE', 'S_OK')],
  ['a NULL slot that no workflow can do without', 'engine.query-interface.essential', /NULL for VerifyFeatureSet/, { onLoad: 'engine->VerifyFeatureSet = NULL;' }],
  ['a handle left behind', 'engine.detach.handle', /0x0/, after('Pipeline->EngineHandle = NULL;')],
  ['an unknown control code accepted', 'engine.control-unit.unknown-code', /E_INVALIDARG.*S_OK/, NOTHING],
  ['a list of hashes without its last NUL', 'engine.query-hash-algorithms.list', /one more NUL/, onSuccess('--*AlgorithmBufferSize;')],
  ['a BIR that is changed', 'engine.accept-sample-data.bounds', /changed SampleBuffer/, after('SampleBuffer[SampleSize - 1] ^= 1;')],
  ['a BIR that is kept', 'engine.accept-sample-data.keeps-no-pointer', /overwritten its BIR/, { 'engine.acceptSampleData': 'kept.bytes = SampleBuffer, kept.size = SampleSize; return PLAIN;', 'engine.identifyFeatureSet': 'plain_engine.AcceptSampleData(Pipeline, kept.bytes, kept.size, 2, RejectDetail); return PLAIN;' }],
  ['a rejection without a reason', 'engine.accept-sample-data.rejects', /RejectDetail: 0/, after('*RejectDetail = 0;')],
  ['a RejectDetail that is not set', 'engine.update-enrollment.reject-detail', /not set/, 'RejectDetail = &kept.number; return PLAIN;'],
  ['a feature set that outlives ClearContext', 'engine.clear-context.drops-feature-set', /S_OK/, NOTHING],
  ['four bytes written to a one-byte Match', 'engine.verify-feature-set.bounds', /past the end of Match/, after('*(ULONG *)Match = hr == S_OK;')],
  ['a verify that ignores the identity', 'engine.verify-feature-set.other-identity', /Match: TRUE/, 'WINBIO_IDENTITY found; engine->IdentifyFeatureSet(Pipeline, &found, &SubFactor, PayloadBlob, PayloadBlobSize, HashValue, HashSize, RejectDetail); Identity = &found; return PLAIN;'],
  ['a stranger taken for the last match', 'engine.identify-feature-set.stranger', /UNKNOWN_ID.*S_OK/, swapping('WINBIO_E_UNKNOWN_ID', 'S_OK')],
  ['a hash of something else', 'engine.identify-feature-set.hash', /TemplateBlob's hash/, onSuccess('**HashValue ^= 1;')],
  ['a payload that is lost', 'engine.identify-feature-set.payload', /PayloadBlob: none/, after('*PayloadBlob = NULL, *PayloadBlobSize = 0;')],
  ['a hash that the next call overwrites', 'engine.verify-feature-set.lifetime', /HashValue/, { 'engine.verifyFeatureSet': onSuccess('*HashValue = memcpy(kept.copy, *HashValue, 20);'), 'engine.querySampleHint': 'memset(kept.copy, 0, 20); return PLAIN;' }],
  ['an update without an enrollment', 'engine.update-enrollment.not-enrolling', /MORE_DATA/, swapping('STATE', 'WINBIO_I_MORE_DATA')],
  ['an enrollment that never ends', 'engine.update-enrollment.completes', /still wanted more/, swapping('S_OK', 'WINBIO_I_MORE_DATA')],
  ['a duplicate that is missed', 'engine.check-for-duplicate.found', /Duplicate: false/, after('*Duplicate = FALSE;')],
  ['a template dropped by a failed commit', 'engine.commit-enrollment.retry', /INVALID_DEVICE_STATE/, after('engine->ClearContext(Pipeline);')],
  ['a discard that keeps the template', 'engine.discard-enrollment.drops', /CommitEnrollment returned S_OK/, NOTHING],
  ['a wrong authorization', 'engine.identify-feature-set-secure.authorizes', /Authorization/, 'NonceSize--; return PLAIN;'],
  ['a key identifier that overruns', 'engine.create-key.too-small', /past the end/, 'KeyIdentifierSize = 20; return PLAIN;'],
  ['a sign-in that takes too long', 'sequence.limits.sign-in', /ms at best/, { 'engine.identifyFeatureSet': 'if (kept.number++) Sleep(1520); return PLAIN;' }],
  ['an exit in the middle of a call', 'engine.create-enrollment.succeeds', /exited with status 0 in EngineAdapterCreateEnrollment/, 'exit(0);'],
];

// biome-ignore format: one fault a line
const STORAGE = [
  ['a duplicate record accepted', 'storage.add-record.duplicate', /DUPLICATE_ENROLLMENT.*S_OK/, 'storage->DeleteRecord(Pipeline, RecordContents->Identity, RecordContents->SubFactor); return PLAIN;'],
  ["a pointer into the caller's record", 'storage.add-record.copies', /templateBlob.*a5a5/, { 'storage.addRecord': 'kept.record = *RecordContents; return PLAIN;', 'storage.getCurrentRecord': after('RecordContents->TemplateBlob = kept.record.TemplateBlob;') }],
  ['a range check on the finger', 'storage.add-record.unnamed-fingers', /E_INVALIDARG/, 'return RecordContents->SubFactor > 10 ? E_INVALIDARG : PLAIN;'],
  ['an index of any length', 'storage.query-by-content.index-length', /BAD_INDEX_VECTOR.*S_OK/, 'IndexElementCount = 0; return PLAIN;'],
  ["a delete that takes all of an identity's fingers", 'storage.delete-record.one', /the records/, 'SubFactor = 0xFF; return PLAIN;'],
  ['a delete of nothing that succeeds', 'storage.delete-record.missing', /NO_SUCH_RECORD.*S_OK/, NOTHING],
  ['a wildcard that finds nobody', 'storage.query-by-subject.wildcard', /NO_RESULTS/, 'return Identity->Type == 1 && SubFactor != 0xFF ? WINBIO_E_DATABASE_NO_RESULTS : PLAIN;'],
  ['a cursor that wraps around', 'storage.next-record.last', /NO_MORE_RECORDS.*S_OK/, 'return FAILED(PLAIN) ? storage->FirstRecord(Pipeline) : S_OK;'],
  ['a read that moves the cursor', 'storage.get-current-record.stays', /second call/, after('storage->NextRecord(Pipeline);')],
  ['a FirstRecord that does not rewind', 'storage.first-record.rewinds', /current record/, NOTHING],
  ['S_OK for the count of an empty set', 'storage.get-record-count.no-results', /NO_RESULTS.*S_OK/, swapping('WINBIO_E_DATABASE_NO_RESULTS', 'S_OK')],
  ['the capacity for TotalRecordCount', 'storage.get-database-size.counts', /TotalRecordCount: 4096/, after('*TotalRecordCount += *AvailableRecordCount;')],
  ['an erase that erases nothing', 'storage.erase-database.erases', /the records: \[\]/, NOTHING],
];

// biome-ignore format: one fault a line
const AS_ON_WINDOWS = [
  ['an Activate that works once', 'sequence.activation.second', /EngineAdapterActivate/, { 'engine.activate': 'return kept.number++ ? STATE : S_OK;' }],
  ['state that belongs to the first thread', 'sequence.activation.new-thread', /E_UNEXPECTED/, { 'engine.activate': 'mine |= !kept.number++; return mine ? S_OK : E_UNEXPECTED;' }],
  ['a second Cancel that crashes', 'sensor.cancel.twice', /crashed.*SensorAdapterCancel/, 'return kept.number++ ? Crash() : PLAIN;'],
  ["a Cancel for the capture's own thread alone", 'sensor.cancel.twice', /E_UNEXPECTED/, { 'sensor.startCapture': 'mine = 1; return PLAIN;', 'sensor.cancel': 'return mine ? PLAIN : E_UNEXPECTED;' }],
  ['a capture that fails after a resume', 'sequence.power.pending-capture', /DEVICE_FAILURE/, { 'sensor.notifyPowerChange': 'kept.number = 1; return PLAIN;', 'sensor.startCapture': 'kept.number = 0; return PLAIN;', 'sensor.finishCapture': after('if (kept.number) return WINBIO_E_DEVICE_FAILURE;') }],
  ['an empty list that is refused', 'engine.select-calibration-format.no-formats', /E_INVALIDARG/, 'return FormatCount ? PLAIN : E_INVALIDARG;'],
  ['a commit that takes only named fingers', 'engine.commit-enrollment.unnamed-finger', /E_INVALIDARG/, 'return SubFactor > 10 ? E_INVALIDARG : PLAIN;'],
  ['a cancel that only ClearContext mends', 'sequence.hello.unlock', /EngineAdapterActivate/, { 'sensor.cancel': 'kept.number = 1; return PLAIN;', 'sensor.clearContext': 'kept.number = 0; return PLAIN;', 'engine.activate': 'return kept.number ? STATE : S_OK;' }],
  ['a copy of each sample that is never freed', 'sequence.leaks.memory', /(9\d|1[0-2]0)00 bytes more/, { 'engine.acceptSampleData': 'kept.bytes = malloc(10000); return PLAIN;' }],
  ['a file that each activation opens', 'sequence.leaks.handles', /^no steady growth, and got: 1 handles more/, { 'engine.activate': 'kept.bytes = (UCHAR *)fopen(NOWHERE, "r"); return S_OK;' }],
];

export const ADAPTER_FAULTS = [...FIELD_REPORTS, ...AS_ON_WINDOWS, ...SENSOR, ...ENGINE, ...STORAGE].map(
  ([name, id, says, change]) => {
    const [kind, topic] = id.split('.');
    const target = `${kind}.${topic.replace(/-(.)/g, (_, letter) => letter.toUpperCase())}`;
    return { name, id, says, change: typeof change === 'string' ? { [target]: change } : change };
  },
);
