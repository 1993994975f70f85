import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { conform } from '../../conformance/run.ts';
import { device, startDriver } from '../native-bridge/windows/kernel-driver.ts';
import { printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';
import { planted, plantInDevice } from './plant.ts';

const CRASHING = { 'engine.attach': 'printf("about to crash\\n"); return Crash();' };
const HANGING = { 'sensor.reset': 'return Pipeline ? Hang() : E_POINTER;' };
const REJECTING = { 'engine.acceptSampleData': '*RejectDetail = 7; return WINBIO_E_BAD_CAPTURE;' };
const CHANGES = [CRASHING, HANGING, REJECTING];

const statusesOf = ({ checks }) => Object.fromEntries(checks.map(({ id, status }) => [id, status]));

test('a hang fails its check, and the run goes on', async (context) => {
  const adapter = await planted(context, CHANGES, HANGING);
  const report = await conform({ adapter, deadline: 2 }, { checks: ['sensor.reset'] });
  expect(statusesOf(report)).toEqual({ 'sensor.reset.succeeds': 'failed', 'sensor.reset.null': 'passed' });
  expect(report.checks[0].actual).toBe('The sensor adapter did not return within 2 s in SensorAdapterReset.');
});

test('a function that keeps crashing is left alone, except by its own checks', async (context) => {
  const adapter = await planted(context, CHANGES, CRASHING);
  const checks = ['sensor.set-mode', 'sensor.reset', 'engine.attach.succeeds'];
  const report = await conform({ adapter }, { checks });
  expect(report.checks.map(({ status }) => status).join(' ')).toBe('failed failed failed passed failed skipped failed');
  expect(report.checks[5].reason).toMatch(/EngineAdapterAttach, which keeps crashing.*sensor.reset.succeeds/);
  expect(report.checks[6].calls.slice(-2)).toMatchObject([{ name: 'EngineAdapterAttach' }, { name: 'about to crash' }]);
});

test('a unit that breaks down before the rule blocks the check, and the run is not ok', async (context) => {
  const adapter = await planted(context, CHANGES, REJECTING);
  expect(
    await conform({ adapter, sensor: 'virtual:size=96x96' }, { checks: ['engine.accept-sample-data.succeeds'] }),
  ).toMatchObject({
    ok: false,
    checks: [{ status: 'skipped', blocked: true, reason: expect.stringMatching(/rejected 6 touches/) }],
  });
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
  expect(report.summary).toMatchObject({ passed: 2 });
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
