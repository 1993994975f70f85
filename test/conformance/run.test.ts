import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { conform } from '../../conformance/run.ts';
import { device, startDriver } from '../native-bridge/windows/kernel-driver.ts';
import { printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';
import { planted, plantInDevice } from './plant.ts';

const after = (statement) => `if (PLAIN == E_POINTER) return E_POINTER; ${statement}`;

// biome-ignore format: one change a line
const CHANGES = {
  hangingReset: { 'sensor.reset': 'return Hang();' },
  crashingUpdate: { 'engine.updateEnrollment': 'printf("about to crash\\n"); return Crash();' },
  crashingOnNull: { 'engine.setAccountPolicy': 'return Pipeline ? PLAIN : Crash();' },
  hangingAttach: { 'engine.attach': 'return Hang();' },
  failingAttach: { 'storage.attach': 'return E_FAIL;' },
  attachingOnce: { 'sensor.attach': 'return kept.number++ ? E_FAIL : PLAIN;' },
  activatingOnce: { 'engine.attach': 'kept.number = 0; return PLAIN;', 'engine.activate': 'return kept.number++ ? STATE : S_OK;' },
  rejecting: { 'engine.acceptSampleData': after('*RejectDetail = 7; return WINBIO_E_BAD_CAPTURE;') },
  refusing: { 'engine.acceptSampleData': after('return E_INVALIDARG;') },
};

const statusesOf = ({ checks }) => Object.fromEntries(checks.map(({ id, status }) => [id, status]));

async function conformWith(context, change, options, deadline?) {
  const adapter = await planted(context, Object.values(CHANGES), CHANGES[change]);
  return conform({ adapter, deadline, sensor: 'virtual:size=96x96' }, options);
}

test('a hang fails its check, and the run goes on', async (context) => {
  const report = await conformWith(context, 'hangingReset', { checks: ['sensor.reset', 'sensor.set-mode.unknown'] }, 2);
  expect(report.checks).toMatchObject([
    { status: 'failed', actual: 'The sensor adapter did not return within 2 s in SensorAdapterReset.' },
    { id: 'sensor.set-mode.unknown', status: 'passed' },
    { id: 'sensor.reset.null', blockedBy: 'sensor.reset.succeeds' },
  ]);
});

test('a function that keeps crashing is left alone, except by its own checks', async (context) => {
  const others = ['engine.identify-feature-set.match', 'engine.check-for-duplicate', 'engine.commit-enrollment.retry'];
  const report = await conformWith(context, 'crashingUpdate', {
    checks: [...others, 'engine.update-enrollment.bounds'],
  });
  const crashes = report.checks.filter(({ status }) => status === 'failed');
  expect(crashes.map(({ id }) => id).slice(4)).toEqual(['engine.update-enrollment.bounds']);
  expect(report.checks.at(-1)).toMatchObject({ blocked: true, blockedBy: crashes[0].id });
  expect(crashes[0].calls.slice(-2)).toMatchObject([
    { name: 'EngineAdapterUpdateEnrollment' },
    { name: 'about to crash' },
  ]);
});

test('a crash where the rule is only inferred warns', async (context) => {
  expect(await conformWith(context, 'crashingOnNull', { checks: ['engine.set-account-policy.null'] })).toMatchObject({
    ok: true,
    checks: [
      { status: 'warned', rule: expect.stringMatching(/\(inferred\)$/), actual: expect.stringMatching(/crashed/) },
    ],
  });
});

test.for([
  ['hangingAttach', undefined, 'engine.attach.succeeds', /did not return/],
  ['failingAttach', ['sequence'], 'storage.attach.succeeds', /E_FAIL/],
  ['attachingOnce', ['sensor'], 'sensor.attach.again', /E_FAIL/],
  ['activatingOnce', ['sequence'], 'sequence.activation.second', /EngineAdapterActivate/],
  ['rejecting', ['sequence'], 'engine.accept-sample-data.succeeds', /does not take this sensor's samples.*BAD_CAPTURE/],
  ['refusing', ['engine'], 'engine.accept-sample-data.succeeds', /does not take this sensor's samples/],
])('%s is one finding, which blocks the rest', async ([change, suites, id, says], context) => {
  const { ok, checks } = await conformWith(context, change, { suites }, 2);
  expect(ok).toBe(false);
  expect(checks.filter(({ actual }) => actual)).toMatchObject([{ id, actual: expect.stringMatching(says) }]);
  expect([...new Set(checks.filter(({ blocked }) => blocked).map(({ blockedBy }) => blockedBy))]).toEqual([id]);
  expect(new Set(checks.map((check) => check.id)).size).toBe(checks.length);
});

test('a cancelled run passes nothing more, and leaves no scratch file', async () => {
  const temporary = scratch();
  vi.stubEnv('TMPDIR', temporary);
  onTestFinished(() => void vi.unstubAllEnvs());
  const abort = new AbortController();
  const onTrace = ({ name }) => name === 'EngineAdapterUpdateEnrollment' && abort.abort();
  const report = await conform({}, { checks: ['sequence.limits'], signal: abort.signal, onTrace });
  expect(report).toMatchObject({ ok: false, cancelled: true, summary: { passed: 0, failed: 0, skipped: 4 } });
  expect(readdirSync(temporary)).toEqual([]);
});

test("fingers come from a folder, and the user's database is left alone", async () => {
  const folder = scratch();
  for (const finger of [11, 12])
    for (const impression of [1, 2, 3, 4]) printFile(folder, finger, impression, { size: { width: 256, height: 300 } });
  const db = join(folder, 'mine.db');
  writeFileSync(db, 'untouched');
  const samples = new Set();
  const onTrace = ({ name, args }) =>
    name === 'EngineAdapterAcceptSampleData' && samples.add(args.sampleBuffer.split(' ')[0]);
  const report = await conform({ sensor: `folder:${folder}`, db }, { checks: ['sequence.hello'], onTrace });
  expect(report.summary).toMatchObject({ passed: 3 });
  expect([...samples]).toEqual([String(136 + 256 * 300)]);
  expect(readFileSync(db, 'utf8')).toBe('untouched');
});

test('on a chip nothing is written unless that is asked for, and nothing is ever erased', async () => {
  plantInDevice('a chip');
  const checks = ['storage.erase-database', 'storage.delete-record', 'storage.create-database', 'sequence.delete'];
  async function callsIn(writeToChip) {
    const calls = new Set();
    const onTrace = ({ name, args }) =>
      calls.add(`${name} ${name.endsWith('DeleteRecord') ? args.identity : ''}`.trim());
    return { report: await conform({}, { checks, writeToChip, onTrace }), calls: [...calls] };
  }
  const unasked = await callsIn(false);
  expect(unasked.calls.filter((call) => /Erase|Delete|Create|Add|Commit/.test(call))).toEqual([]);
  expect(unasked.report.checks.at(-1)).toMatchObject({
    status: 'skipped',
    reason: expect.stringMatching(/--write-to-chip/),
  });
  const asked = await callsIn(true);
  expect(
    asked.calls.filter(
      (call) => /Erase|DeleteRecord (?!S-1-5-21-3-8-1-|c0f0a3e5)/i.test(call) && /^Storage/.test(call),
    ),
  ).toEqual([]);
  expect(statusesOf(asked.report)).toMatchObject({
    'sequence.delete.forgets': 'passed',
    'storage.delete-record.all': 'skipped',
  });
});

test('with a Windows driver a person is asked for each touch once', async (context) => {
  await startDriver(context);
  const prompts = [];
  const expected = {
    'engine.identify-feature-set.empty': 'passed',
    'engine.identify-feature-set.match': 'passed',
    // This driver gives one picture, whoever touches, and it takes any format.
    'engine.identify-feature-set.stranger': 'skipped',
    'wbdi.capture-data.size-probe': 'passed',
    'wbdi.capture-data.bad-format': 'failed',
  };
  const onPrompt = (text) => prompts.push(text);
  const report = await conform({ sensor: device('TOUCHED') }, { checks: Object.keys(expected), onPrompt });
  expect(statusesOf(report)).toEqual(expected);
  expect(report.unit.device).toBe('Kernel sensor');
  expect([...new Set(prompts)]).toEqual([
    'Touch the sensor with your right index finger.',
    'Touch the sensor with your left index finger.',
    'Keep your fingers off the sensor.',
  ]);
});
