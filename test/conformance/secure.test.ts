// The secure suite and the later slots: a sound chip passes, and each check catches a fault that is planted for it.
import { expect, test } from 'vitest';
import { CHECKS } from '../../conformance/process/suites/index.ts';
import { conform } from '../../conformance/run.ts';
import { exampleAdapter, needRunner } from '../support/native.ts';
import { planted } from './plant.ts';

const OURS = CHECKS.map(({ id }) => id).filter((id) =>
  /^secure|^(?!wbdi).*(private-sensor-type|notify-wake|notify-database)/.test(id),
);

const after = (statement) => `HRESULT hr = PLAIN; if (hr == S_OK) { ${statement} } return hr;`;
const connecting = (statement) => ({
  'sensor.connectSecure': after(
    `UCHAR *reply = (UCHAR *)*ConnectionData; if (!ConnectionParams->Flags) { ${statement} }`,
  ),
});
const identifying = (body) => ({ 'engine.identifyFeatureSetAuthenticated': body });

// Each fault is a flaw of the virtual chip's, or a change to the example's C. Those that do not meet share a run.
// biome-ignore format: one fault a line
const RUNS = [
  [
    ['secure.connect.mac', /none of the known mistakes/, 'wrong-mac'],
    ['secure.connect.slots', /CreateEnrollmentAuthenticated is NULL/, { onLoad: 'engine->CreateEnrollmentAuthenticated = NULL;' }],
    ['sensor.query-private-sensor-type.bounds', /past the end/, { 'sensor.queryPrivateSensorType': 'TypeInfoBufferSize = 4096; return PLAIN;' }],
    ['sensor.start-notify-wake.cancel', /REASON_TOUCH/, { 'sensor.finishNotifyWake': 'PLAIN; *Reason = WINBIO_WAKE_REASON_TOUCH; return S_OK;' }],
    ['engine.accept-private-sensor-type-info.accepts', /E_INVALIDARG/, { 'engine.acceptPrivateSensorTypeInfo': 'return E_INVALIDARG;' }],
    ['storage.notify-database-change.keeps', /E_FAIL/, { 'storage.notifyDatabaseChange': 'return RecordsAdded ? PLAIN : E_FAIL;' }],
  ],
  [
    ['secure.connect.mac', /little-endian/, 'little-endian-kdf'],
    ['secure.connect.root', /another key/, connecting('reply[(*ConnectionData)->Size - 1] ^= 1;')],
    ['sensor.finish-notify-wake.touch', /Reason: 1.*Reason: 0/, { 'sensor.finishNotifyWake': after('*Reason = 0;') }],
  ],
  [
    ['secure.connect.mac', /without its zero byte/, 'unterminated-label'],
    ['secure.connect.intermediate-2', /missing/, connecting('(*ConnectionData)->IntermediateCA2Size = 0; (void)reply;')],
    ['sensor.finish-notify-wake.unarmed', /returned S_OK/, { 'sensor.finishNotifyWake': 'return S_OK;' }],
  ],
  [
    ['secure.connect.model-certificate', /bare public key/, 'bare-key'],
    ['secure.reconnect.mac', /reconnect MAC is wrong/, { 'sensor.connectSecure': after('((UCHAR *)*ConnectionData)[20] ^= ConnectionParams->Flags;') }],
    ['secure.enroll.nonce', /same one twice/, { 'engine.createEnrollmentAuthenticated': after('*Nonce = kept.copy;') }],
    ['secure.enroll.wrong-id', /returned S_OK/, { 'engine.commitEnrollment': 'return Swap(PLAIN, E_INVALIDARG, S_OK);' }],
    ['secure.identify.unknown', /UNKNOWN_ID.*NO_MATCH/, identifying('return Swap(PLAIN, WINBIO_E_UNKNOWN_ID, WINBIO_E_NO_MATCH);')],
  ],
  [
    ['secure.connect.intermediate-1', /missing/, 'missing-intermediate'],
    ['secure.connect.host-key', /returned S_OK/, { 'sensor.connectSecure': 'if (PLAIN == S_OK) kept.bytes = (UCHAR *)*ConnectionData; *ConnectionData = (void *)kept.bytes; return S_OK;' }],
    ['secure.identify.mac', /nonce of zeros/, identifying('Nonce = kept.copy; return PLAIN;')],
  ],
  [
    ['secure.connect.model-signature', /does not verify/, 'wrong-model-signature'],
    ['secure.reconnect.resume', /same keys after the resume/, { 'sensor.notifyPowerChange': 'kept.number = 1; return PLAIN;', 'sensor.connectSecure': 'return kept.number && ConnectionParams->Flags ? STATE : PLAIN;' }],
    ['secure.enroll.stored', /still listed/, { 'storage.deleteRecord': 'return S_OK;' }],
  ],
  [
    ['secure.connect.device-signature', /does not verify/, 'wrong-device-signature'],
    ['secure.identify.new-keys', /under the new keys/, { ...connecting('kept.number++; (void)reply;'), ...identifying(after('**Authentication ^= kept.number > 1;')) }],
  ],
  [
    ['secure.connect.leading-zero', /leading zero byte/, 'dropped-zero'],
  ],
  [
    ['secure.identify.fresh', /replayed/, 'repeated-answer'],
  ],
  [
    ['secure.identify.enrolled-id', /never enrolled/, 'unknown-id'],
  ],
  [
    ['secure.connect.again', /MAC is wrong/, connecting('if (kept.number++) memcpy(reply, kept.copy, 84); else memcpy(kept.copy, reply, 84);')],
  ],
  [
    ['secure.connect.layout', /Size includes the header/, connecting('(*ConnectionData)->Size -= 20; (void)reply;')],
  ],
  [
    ['secure.connect.layout', /without ConnectionData/, { 'sensor.connectSecure': 'return S_OK;' }],
  ],
].map((faults) => ({
  faults,
  checks: faults.map(([id]) => id),
  flaw: faults.map(([, , fault]) => fault).find((fault) => typeof fault === 'string'),
  change: Object.assign({}, ...faults.map(([, , fault]) => fault).filter((fault) => typeof fault !== 'string')),
}));
const CHANGES = RUNS.map(({ change }) => change);

test('each check has a planted fault', () =>
  expect(new Set(RUNS.flatMap(({ checks }) => checks))).toEqual(new Set(OURS)));

test.for(RUNS)('planted faults are caught by $checks', async ({ faults, checks, flaw, change }, context) => {
  const adapter = await planted(context, CHANGES, change, 'so', 'chip');
  const report = await conform({ sensor: flaw ? `virtual:chip=${flaw}` : 'virtual:chip', adapter }, { checks });
  for (const [id, says] of faults) {
    const { basis, status, expected, actual, reason } = report.checks.find((result) => result.id === id);
    expect(`${id}: ${reason ?? expected}, and got: ${actual}`).toMatch(says);
    expect(status).toBe(basis === 'stated' ? 'failed' : 'warned');
  }
});

test.for(['our adapters', 'dll'])('the virtual chip passes with %s', async (kind, context) => {
  needRunner(context, kind);
  const adapter = kind === 'dll' ? await exampleAdapter(context, 'chip', kind) : undefined;
  const { checks } = await conform({ sensor: 'virtual:chip', adapter }, { checks: adapter && OURS });
  expect(checks.filter(({ status, blocked }) => status === 'failed' || status === 'warned' || blocked)).toEqual([]);
  expect(checks.filter(({ status }) => status === 'passed').map(({ id }) => id)).toEqual(expect.arrayContaining(OURS));
});
