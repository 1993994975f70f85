// The promise of compatibility: what release 161b825 documented and stored works as it did. These cases never change.
import { execFile } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.ts';
import { root } from '../support/needs.ts';
import { scratch } from '../support/scratch.ts';

const SCRIPT = `
import { Fault, InputError, openUnit, readImage } from 'ridgebench';

const calls = [];
const unit = await openUnit({ sensor: 'virtual:5', db: 'test.db' }, { onTrace: (call) => calls.push(call.name) });
const enrolled = await unit.enroll({ identity: 'Bo', finger: 'left-thumb', payload: Uint8Array.of(1, 2) });
const { bir, ...identified } = await unit.identify({ signal: AbortSignal.timeout(60000) });
const seen = {
  enrolled,
  identified,
  width: readImage(bir).width,
  origin: unit.info.adapters.engine.origin,
  captured: (await unit.capture()).result,
  verified: (await unit.verify({ identity: 'Bo', finger: 6 })).result,
  secure: (await unit.identify({ secure: {} })).authorization.length,
  cancelled: (await unit.verify({ identity: 'Bo', signal: AbortSignal.abort() })).result,
  refused: await unit.verify({ identity: 'Bo', finger: 'toe' }).catch((e) => e instanceof InputError && !(e instanceof Fault)),
  templates: await unit.templates(),
  deleted: (await unit.deleteTemplates({ identity: 'Bo' })).result,
  traced: calls.includes('EngineAdapterIdentifyFeatureSet'),
};
await unit.close();
console.log(JSON.stringify(seen));
`;

test('a script written against the release', async () => {
  const cwd = scratch();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/ridgebench'), 'junction');
  writeFileSync(join(cwd, 'script.mjs'), SCRIPT);
  const { stdout } = await promisify(execFile)(process.execPath, ['script.mjs'], { cwd });
  const bo = { identity: 'Bo', finger: 'left-thumb' };
  expect(JSON.parse(stdout)).toMatchObject({
    enrolled: { result: 'S_OK', ok: true, ...bo },
    identified: { result: 'S_OK', ...bo, payload: '0102', threshold: 50, hash: expect.stringMatching(/^\w{40}$/) },
    width: expect.any(Number),
    origin: 'ridgebench',
    captured: 'S_OK',
    verified: 'S_OK',
    secure: 64,
    cancelled: 'WINBIO_E_CANCELED',
    refused: true,
    templates: [{ ...bo, size: expect.any(Number) }],
    deleted: 'S_OK',
    traced: true,
  });
});

const ANN = { result: 'S_OK', ok: true, identity: 'Ann', finger: 'right-index' };
const ZOE = { identity: 'Zoë', finger: 'right-index' };

/** Each with its status, and fields of its JSON. */
const COMMANDS = [
  ['templates', 0, [ZOE, { finger: 'left-thumb' }]],
  ['captures', 0, [ZOE, {}, { result: 'WINBIO_E_UNKNOWN_ID' }]],
  ['enroll --identity Ann --finger right-index --sensor virtual:77 --payload c0de', 0, ANN],
  ['identify --sensor virtual:77 --trace t.jsonl --hash sha256', 0, { ...ANN, payload: 'c0de' }],
  ['identify --sensor virtual:77 --secure --threshold 40', 0, { ...ANN, threshold: 40 }],
  ['verify --identity Ann --sensor virtual:2', 1, { result: 'WINBIO_E_NO_MATCH', ok: false }],
  ['capture --sensor virtual:77 --out a.bir', 0, { result: 'S_OK' }],
  ['verify --identity Ann --finger 2 a.bir', 0, ANN],
  ['identify missing.png', 2, { error: expect.stringContaining('missing.png') }],
  ['export --out all.zip', 0, {}],
  ['templates delete --identity Ann', 0, { result: 'S_OK' }],
  ['templates erase --yes', 0, { result: 'S_OK' }],
];

test('the commands as the release documented them, on a database that it wrote', async () => {
  const cwd = scratch();
  copyFileSync(join(root, 'test/fixtures/format-1.db'), join(cwd, 'old.db'));
  for (const [line, status, fields] of COMMANDS)
    expect(await cli([...line.split(' '), '--db', 'old.db', '--json'], { cwd }), line).toMatchObject({
      status,
      json: fields,
    });
  for (const line of ['inspect a.bir --json', 'convert a.bir a.png', 'conform --check engine.attach --json'])
    expect((await cli(line.split(' '), { cwd })).status, line).toBe(0);
  expect(['t.jsonl', 'all.zip', 'a.png'].filter((name) => !existsSync(join(cwd, name)))).toEqual([]);
});
