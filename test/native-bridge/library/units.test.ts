import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { changedAdapter, exampleAdapter, needRunner } from '../../support/native.ts';
import { scratch } from '../../support/scratch.ts';
import { openTestUnit } from '../../support/units.ts';
import { quirkyAdapter } from './quirks.ts';

const ALICE = { identity: 'Alice', finger: 'right-index' };

afterEach(() => vi.unstubAllEnvs());

async function enroll(unit, who = ALICE, payload?) {
  await unit.beginEnrollment(who);
  for (let touches = 0; touches < 20 && (await unit.enrollSample()).result !== 'S_OK'; touches++);
  return unit.commitEnrollment({ payload });
}

async function identify(unit, finger, options?) {
  await unit.commandVirtualSensor({ touch: { finger } });
  return unit.identify(options);
}

/** The names of the calls that lead to the last one of this name. */
function callersOf(log, name) {
  const chain = [log.entries.findLast((entry) => entry.name === name)];
  while (chain[0].parent) chain.unshift(log.entries.find(({ id }) => id === chain[0].parent));
  return chain.slice(1, -1).map((entry) => entry.name);
}

async function cancelThenIdentify(context, options) {
  const abort = new AbortController();
  const { unit } = await openTestUnit({ ...options, sensor: 'virtual:manual' }, { onWaiting: () => abort.abort() });
  const cancelled = await unit.identify({ signal: abort.signal });
  context
    .expect([cancelled.result, (await identify(unit, 1)).result])
    .toEqual(['WINBIO_E_CANCELED', 'WINBIO_E_UNKNOWN_ID']);
}

const MIXES = [
  'sensor',
  'engine',
  'storage',
  'sensor engine',
  'sensor storage',
  'engine storage',
  'sensor engine storage',
  'all',
];

describe.for(['so', 'dll'])('%s', (extension) => {
  test.for(MIXES)('enrolls, identifies, verifies and deletes with their %s', async (mix, context) => {
    needRunner(context, extension);
    const options = {};
    for (const name of mix.split(' '))
      options[name === 'all' ? 'adapter' : `${name}Adapter`] = await exampleAdapter(context, name, extension);
    const { unit, log } = await openTestUnit({ ...options, sensor: 'virtual:1,seed=1' });
    for (const [kind, { origin }] of Object.entries(unit.info.adapters))
      expect(origin === 'vendor').toBe(mix === 'all' || mix.includes(kind));

    expect(await enroll(unit, ALICE, Uint8Array.of(1, 2, 3))).toMatchObject({ result: 'S_OK' });
    expect(await identify(unit, 1)).toMatchObject({
      ...ALICE,
      payload: '010203',
      hash: expect.stringMatching(/^\w{40}$/),
    });
    expect(callersOf(log, 'EngineAdapterAcceptSampleData')).toEqual(['SensorAdapterPushDataToEngine']);
    expect(callersOf(log, 'StorageAdapterAddRecord')).toEqual(['EngineAdapterCommitEnrollment']);
    expect(callersOf(log, 'IOCTL_BIOMETRIC_CAPTURE_DATA')).toEqual(['SensorAdapterStartCapture']);
    // The bench checks the authorization itself.
    expect(await identify(unit, 1, { secure: {} })).toMatchObject({ ...ALICE, authorization: expect.any(String) });
    expect(await unit.verify(ALICE)).toMatchObject({ result: 'S_OK' });
    expect(await unit.verify({ identity: 'Bob' })).toMatchObject({ result: 'WINBIO_E_NO_MATCH' });
    expect(await enroll(unit, { ...ALICE, identity: 'Bob' })).toMatchObject({ result: 'WINBIO_E_DUPLICATE_TEMPLATE' });
    expect(await identify(unit, 2)).toMatchObject({ result: 'WINBIO_E_UNKNOWN_ID' });
    expect(await unit.templates()).toMatchObject([ALICE]);
    expect(await unit.deleteTemplates(ALICE)).toMatchObject({ result: 'S_OK' });
    expect(await identify(unit, 1)).toMatchObject({ result: 'WINBIO_E_UNKNOWN_ID' });
    await unit.commandVirtualSensor({ misbehave: 'too-left' });
    expect(await unit.identify()).toMatchObject({ rejectDetail: 'WINBIO_FP_TOO_LEFT' });
  });

  test("their sensor adapter's cancel reaches the device", async (context) => {
    needRunner(context, extension);
    await cancelThenIdentify(context, { sensorAdapter: await exampleAdapter(context, 'sensor', extension) });
  });

  test('a request that blocks one of their threads can be cancelled', async (context) => {
    vi.stubEnv('QUIRK', 'threads');
    await cancelThenIdentify(context, { adapter: await quirkyAdapter(context, extension) });
  });

  test.for([
    ['their own threads, a wrong sample size and no export', 'adapter', 'threads wrong-size'],
    ['their own threads over our storage', 'engineAdapter', 'threads'],
    ['version 1 tables', 'adapter', 'version-1'],
    ['a storage that refuses a NULL index vector', 'storageAdapter', 'null-index'],
  ])('copes with %s', async ([, option, quirk], context) => {
    vi.stubEnv('QUIRK', quirk);
    const { unit } = await openTestUnit({
      [option]: await quirkyAdapter(context, extension),
      sensor: 'virtual:1,seed=1',
    });
    expect(await enroll(unit)).toMatchObject({ result: 'S_OK' });
    expect(await identify(unit, 1)).toMatchObject(ALICE);
    expect(await enroll(unit, { ...ALICE, identity: 'Bob' })).toMatchObject({ result: 'WINBIO_E_DUPLICATE_TEMPLATE' });
  });

  test.for([
    ['adapter', ['version 4: 41', 'version 5 slot: 0'], []],
    [
      'engineAdapter',
      [
        'version 4: 0',
        'version 5 slot: 0',
        expect.stringMatching(/GetRecordCount with E_POINTER: recordCount is NULL/),
      ],
      [expect.stringMatching(/storage adapter of its own/)],
    ],
  ])('with --%s, printed output lands under its call', async ([option, lines, notices], context) => {
    vi.stubEnv('QUIRK', 'talk');
    const { unit, log } = await openTestUnit({ [option]: await quirkyAdapter(context, extension) });
    await unit.deleteTemplates({ identity: 'Nobody' });
    const printedIn = (name) => {
      const { id } = log.entries.find((entry) => entry.name === name);
      return log.entries.filter(({ kind, parent }) => kind === 'output' && parent === id).map((entry) => entry.name);
    };
    expect(printedIn('EngineAdapterAttach')).toEqual(['attaching']);
    expect(printedIn('EngineAdapterActivate')).toEqual([
      'on stderr',
      ...(extension === 'dll' ? ['handled', 'to the debugger', 'other handle: 1'] : []),
      'own table: 3',
      ...lines,
      'null: 80004003',
      'unknown code: 1',
    ]);
    expect(callersOf(log, 'EngineAdapterQuerySampleHint')).toEqual(['EngineAdapterActivate']);
    expect(unit.info.notices).toEqual(notices);
  });

  test('the build output can be overwritten while it is loaded, and a reload takes the new one', async (context) => {
    needRunner(context, extension);
    const engineAdapter = join(scratch(), `engine.${extension}`);
    copyFileSync(await exampleAdapter(context, 'engine', extension), engineAdapter);
    const { unit } = await openTestUnit({ engineAdapter });
    writeFileSync(engineAdapter, 'half written');
    expect(await unit.identify()).toMatchObject({ result: 'WINBIO_E_UNKNOWN_ID' });
    copyFileSync(
      await changedAdapter(context, 'engine', { change: 'table.Version.MajorVersion = 6;', extension }),
      engineAdapter,
    );
    expect((await openTestUnit({ engineAdapter })).unit.info.adapters.engine.version).toBe('6.0');
  });
});

test('a record with an impossible size is a fault that says so', async (context) => {
  vi.stubEnv('QUIRK', 'wild-size');
  const { unit } = await openTestUnit({ storageAdapter: await quirkyAdapter(context, 'so') });
  await enroll(unit);
  await expect(unit.templates()).rejects.toThrow(/templateBlob is said to hold \d+ bytes/);
});
