import { createHmac, hash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.ts';
import { printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';

function bench() {
  const folder = scratch();
  const db = join(folder, 'a b é.db');
  return {
    folder,
    db,
    file: (...args) => printFile(folder, ...args),
    run: (...args) => cli([...args, '--db', db, '--json']),
  };
}

test('enroll, identify, verify, list and delete', async () => {
  const { run, file } = bench();
  const ann = { identity: 'Ann Øster', finger: 'right-index' };
  const enroll = (identity, finger, ...files) => run('enroll', '--identity', identity, '--finger', finger, ...files);
  expect(await enroll(ann.identity, 2, file(1, 1, { pressure: 1 }), file(1, 2))).toMatchObject({
    status: 0,
    json: {
      result: 'S_OK',
      ...ann,
      samples: [{ rejectDetail: 'WINBIO_FP_POOR_QUALITY' }, { result: 'WINBIO_I_MORE_DATA' }],
    },
  });
  expect(await run('identify', file(1, 3))).toMatchObject({
    status: 0,
    json: { result: 'S_OK', ...ann, score: expect.any(Number), hash: expect.stringMatching(/^[0-9a-f]{40}$/) },
  });
  expect(await run('identify', file(1, 3), '--threshold', 1000)).toMatchObject({
    status: 1,
    json: { result: 'WINBIO_E_UNKNOWN_ID' },
  });
  expect(await run('identify', file(1, 4, { x: -190, y: 0, angle: 0 }))).toMatchObject({
    status: 1,
    json: { result: 'WINBIO_E_BAD_CAPTURE', rejectDetail: 'WINBIO_FP_TOO_LEFT' },
  });
  expect(await run('verify', '--identity', ann.identity, file(1, 3), '--hash', 'sha256')).toMatchObject({
    status: 0,
    json: { ...ann, hash: expect.stringMatching(/^[0-9a-f]{64}$/) },
  });
  expect(await run('verify', '--identity', ann.identity, file(2, 1))).toMatchObject({
    status: 1,
    json: { result: 'WINBIO_E_NO_MATCH' },
  });
  expect(await enroll('Bo', 2, file(1, 3))).toMatchObject({
    status: 1,
    json: { result: 'WINBIO_E_DUPLICATE_TEMPLATE', ...ann },
  });
  expect(await enroll(ann.identity, 2, file(2, 1))).toMatchObject({
    status: 1,
    json: { result: 'WINBIO_E_DUPLICATE_ENROLLMENT' },
  });
  expect(await enroll('Bo', 2, file(2, 2, { pressure: 1 }))).toMatchObject({
    status: 1,
    json: { result: 'WINBIO_E_BAD_CAPTURE' },
  });
  expect((await run('templates')).json).toMatchObject([ann]);
  expect((await run('templates', 'erase')).status).toBe(2);
  expect((await run('templates', 'delete', '--identity', ann.identity, '--finger', 'left-thumb')).status).toBe(1);
  expect((await run('templates', 'delete', '--identity', ann.identity)).status).toBe(0);
  expect((await run('templates')).json).toEqual([]);
});

test('a secure identify prints the authorization for the given key and nonce, and traces neither key nor print', async () => {
  const { run, folder } = bench();
  const [key, nonce] = ['c3'.repeat(32), '5a'.repeat(32)];
  const trace = join(folder, 'trace.jsonl');
  await run('enroll', '--identity', 'S-1-5-18', '--finger', 'left-thumb', '--sensor', 'virtual:3');
  const { json } = await run(
    'identify',
    '--sensor',
    'virtual:3',
    '--secure',
    '--key',
    key,
    '--nonce',
    nonce,
    '--trace',
    trace,
  );
  const signed = Buffer.from(
    `${nonce}ffffffe2${hash('sha256', Buffer.from('010100000000000512000000', 'hex'))}`,
    'hex',
  );
  expect(json).toMatchObject({
    identity: 'S-1-5-18',
    authorization: createHmac('sha256', Buffer.from(key, 'hex'))
      .update(hash('sha256', signed, 'buffer'))
      .digest('hex'),
  });
  const lines = readFileSync(trace, 'utf8').trimEnd().split('\n');
  expect(lines.map((line) => JSON.parse(line).name)).toContain('EngineAdapterIdentifyFeatureSetSecure');
  expect(lines.filter((line) => line.includes('c3c3c3c3') || line.length > 2000)).toEqual([]);
});

test('capture saves what the engine would reject, keeps it in the history, and overwrites nothing unasked', async () => {
  const { run, folder, file } = bench();
  const smudge = file(1, 1, { pressure: 1 });
  const out = join(scratch(), 'x.png');
  const capture = (...flags) => run('capture', '--sensor', `folder:${folder}`, '--out', out, ...flags);
  writeFileSync(out, 'mine');
  expect((await capture()).status).toBe(2);
  expect(readFileSync(out, 'utf8')).toBe('mine');
  expect((await capture('--force')).status).toBe(0);
  expect(readFileSync(out).equals(readFileSync(smudge))).toBe(true);
  expect((await run('captures')).json).toMatchObject([{ purpose: 'capture', result: 'S_OK' }]);
  await run('captures', 'keep', 0);
  await capture('--force');
  expect((await run('captures')).json).toEqual([]);
});

test.for([
  [['identify'], 2, /--sensor/],
  [['identify', 'missing.png'], 2, /missing\.png/],
  [['identify', 'package.json'], 2, /package\.json/],
  [['identify', '--sensor', 'nose'], 2, /"nose" is not a sensor/],
  [['identify', '--sensor', 'virtual', '--secure', '--key', 'xyz'], 2, /hexadecimal/],
  [['enroll', '--identity', 'A', '--finger', 'nose', '--sensor', 'virtual'], 2, /not a finger/],
  [['enroll', '--identity', ' ', '--finger', '2', '--sensor', 'virtual'], 2, /An identity is/],
  [['verify', '--sensor', 'virtual'], 2, /--identity/],
  [['identfy'], 2, /Did you mean identify/],
  [['identify', '--sensor', 'virtual:misbehave=busy'], 3, /WINBIO_E_DEVICE_BUSY/],
])('%j exits with %i and names the cause', async ([args, status, message]) => {
  const result = await bench().run(...args);
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(message), json: { ok: false } });
  expect(result.stderr).not.toMatch(/^\s+at /m);
});

test('a name stays text in SQL and on the terminal', async () => {
  const { run, db, file } = bench();
  const identity = "x'); DROP TABLE names;--\u001b[2J\u009b\n=1";
  await run('enroll', '--identity', identity, '--finger', 1, file(1, 1));
  expect((await run('templates')).json).toMatchObject([{ identity }]);
  const { stdout } = await cli(['templates', '--db', db]);
  expect(stdout).toContain('\\u001b[2J\\u009b\\u000a=1');
});

test('without --db the database is in the data folder', async () => {
  const data = scratch();
  await cli(['templates'], { env: { ...process.env, RIDGEBENCH_DATA: data } });
  expect(existsSync(join(data, 'ridgebench.db'))).toBe(true);
});
