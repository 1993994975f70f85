import { copyFileSync, cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fresh } from '../../system/secure-connection/host.ts';
import { encodeRequest } from '../../winbio/secure-connection.ts';
import { Ioctl } from '../../winbio/wbdi.ts';
import { changedAdapter, exampleAdapter, needRunner } from '../support/native.ts';
import { root } from '../support/needs.ts';
import { scratch } from '../support/scratch.ts';
import { openTestUnit } from '../support/units.ts';
import { stepsOf } from '../system/secure-connection/vectors.ts';

const ALICE = { identity: 'alice', finger: 'right-index' };
const UNKNOWN = { result: 'WINBIO_E_UNKNOWN_ID' };

const open = (chip = 'chip', options = {}) => openTestUnit({ sensor: `virtual:2,seed=1,${chip}`, ...options });

async function withAlice(chip?, options?) {
  const opened = await open(chip, options);
  expect(await opened.unit.enroll(ALICE)).toMatchObject({ result: 'S_OK', ...ALICE });
  return opened;
}

describe.for(['our adapters', 'so', 'dll'])('with %s', (kind) => {
  test('the chip enrolls, matches and deletes through the authenticated calls', async (context) => {
    needRunner(context, kind);
    const adapter = kind === 'our adapters' ? undefined : await exampleAdapter(context, 'chip', kind);
    const { unit, log } = await withAlice('chip', { adapter });
    expect(await unit.identify()).toMatchObject({ result: 'S_OK', ...ALICE });
    expect(await unit.verify(ALICE)).toMatchObject({ result: 'S_OK' });
    expect(await unit.verify({ ...ALICE, finger: 'left-index' })).toMatchObject({ result: 'WINBIO_E_NO_MATCH' });
    expect(await unit.verify({ identity: 'bob' })).toMatchObject({ result: 'WINBIO_E_NO_MATCH' });
    await unit.commandVirtualSensor({ touch: { finger: 5 } });
    expect(await unit.identify()).toMatchObject(UNKNOWN);
    expect(await unit.enroll(ALICE)).toMatchObject({ result: 'WINBIO_E_DUPLICATE_ENROLLMENT' });
    expect(await unit.enroll({ ...ALICE, identity: 'bob' })).toMatchObject({
      result: 'WINBIO_E_DUPLICATE_TEMPLATE',
      ...ALICE,
    });
    expect(await unit.templates()).toMatchObject([ALICE]);
    expect(await unit.deleteTemplates(ALICE)).toMatchObject({ result: 'S_OK' });
    expect(await unit.identify()).toMatchObject(UNKNOWN);

    const named = (pattern) => log.entries.filter(({ name }) => pattern.test(name));
    expect(named(/(CreateEnrollment|IdentifyFeatureSet|VerifyFeatureSet)$/)).toEqual([]);
    expect(named(/CommitEnrollment$/)[0].args.identity).toMatch(/^secure-id:/);
    expect(named(/^Layout$/)).toHaveLength(1);
    expect(named(/^Reconnect$/).length).toBeGreaterThan(5);
    expect(new Set(named(/IdentifyFeatureSetAuthenticated$/).map(({ args }) => args.nonce)).size).toBe(6);
  });
});

test('a released database takes secure enrollments, and they last', async () => {
  const db = join(scratch(), 'old.db');
  copyFileSync(join(root, 'test/fixtures/format-1.db'), db);
  const first = await open('chip', { db });
  expect(await first.unit.enroll({ identity: 'alice', hello: true })).toMatchObject({ result: 'S_OK' });
  await first.unit.close();
  const { unit } = await open('chip', { db });
  expect(await unit.identify()).toMatchObject({ identity: 'alice' });
  await unit.eraseDatabase({ confirmed: true });
  expect(readdirSync(`${db}.chip`)).toEqual([]);
  expect(unit.db.all('SELECT * FROM secure_enrollments')).toEqual([]);
  expect(unit.db.all('SELECT name FROM names')).not.toContainEqual({ name: 'alice' });
  expect(unit.db.all('SELECT id FROM records')).toHaveLength(2);
});

test('a template that another system enrolled is refused, and left alone until it is named', async () => {
  const { unit: other } = await withAlice();
  const db = join(scratch(), 'ours.db');
  cpSync(`${other.options.db}.chip`, `${db}.chip`, { recursive: true });
  const { unit } = await open('chip', { db });
  expect(await unit.identify()).toMatchObject({ ...UNKNOWN, message: expect.stringMatching(/not enrolled with this/) });
  const [{ identity }] = await unit.templates();
  expect(identity).toMatch(/^secure-id:/);
  expect(await unit.verify({ identity })).toMatchObject({ ok: false });
  expect(await unit.enroll(ALICE)).toMatchObject({ result: 'WINBIO_E_DUPLICATE_TEMPLATE', identity });
  await expect(unit.enroll({ ...ALICE, identity })).rejects.toThrow(/for an account/);
  expect(await unit.deleteTemplates(ALICE)).toMatchObject({ ok: false });
  expect(await unit.deleteTemplates({ identity })).toMatchObject({ ok: true });
  expect(await unit.templates()).toEqual([]);
});

test('after another host has connected, the unit connects again', async () => {
  const { unit, log } = await withAlice();
  const input = encodeRequest({ hostRandom: fresh.hostRandom(), hostPublicKey: fresh.keyPair().getPublicKey() });
  await unit.sendIoctl({ code: Ioctl.CONNECT_SECURE, input, outputSize: 4096 });
  expect(await unit.identify()).toMatchObject(ALICE);
  expect(log.entries.find(({ name }) => name === 'Reconnect').failed).toBe(true);
});

test('a repeated answer is no match', async () => {
  const { unit } = await withAlice('chip=repeated-answer');
  await unit.identify();
  await expect(unit.identify()).rejects.toThrow(/identify MAC is wrong/);
});

test('a refused connection names its step, and stops each use of the sensor', async () => {
  const { unit, log } = await open('chip=missing-intermediate');
  const { ok, connection } = await unit.connect();
  expect([ok, Object.keys(stepsOf(connection, 'failed'))]).toEqual([false, ['intermediateCA1']]);
  await expect(unit.enroll(ALICE)).rejects.toThrow(/Intermediate CA 1: The intermediate is missing/);
  await expect(unit.identify()).rejects.toThrow(/refused/);
  expect(log.entries.filter(({ name }) => /Capture|Authenticated/.test(name))).toEqual([]);
});

test('a sensor adapter may announce the capability, and an old engine then works with a notice', async (context) => {
  const source = `static HRESULT Announce(WINBIO_PIPELINE *pipeline, WINBIO_EXTENDED_SENSOR_INFO *info, SIZE_T size) {
    HRESULT hr = QueryExtendedInfo(pipeline, info, size);
    return info->GenericSensorCapabilities |= WINBIO_CAPABILITY_SCP_V1, hr;
  }`;
  const sensorAdapter = await changedAdapter(context, 'sensor', {
    source,
    change: 'table.QueryExtendedInfo = Announce;',
  });
  const { unit } = await openTestUnit({ sensorAdapter });
  expect(unit.info).toMatchObject({
    isAuthenticated: false,
    notices: [expect.stringMatching(/no match is authenticated/)],
  });
  expect(await unit.identify()).toMatchObject(UNKNOWN);
});
