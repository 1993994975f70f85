import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { certify, ROOT } from '../../native-bridge/virtual/chip-certificates.ts';
import { toHex } from '../../winbio/bytes.ts';
import { cli } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';
import { needVectors, stepsOf } from '../system/secure-connection/vectors.ts';

function saved(bytes) {
  const path = join(scratch(), 'file');
  writeFileSync(path, bytes);
  return path;
}

test('the virtual chip keeps its templates from one command to the next', async () => {
  const db = join(scratch(), 'db');
  const run = (finger, ...args) => cli([...args, '--sensor', `virtual:${finger},chip,seed=1`, '--db', db, '--json']);
  expect((await run(2, 'enroll', '--identity', 'alice', '--finger', 'left-ring')).status).toBe(0);
  expect((await run(2, 'identify')).json).toMatchObject({ identity: 'alice', finger: 'left-ring' });
  expect(await run(5, 'identify')).toMatchObject({ status: 1, json: { result: 'WINBIO_E_UNKNOWN_ID' } });
});

test('connect saves a reply, whose root inspect takes only when it is told to', async () => {
  const out = join(scratch(), 'reply.bin');
  const connect = (chip) => cli(['connect', '--sensor', `virtual:${chip}`, '--out', out]);
  expect(await connect('chip=bare-key')).toMatchObject({ status: 1, stdout: expect.stringMatching(/bare public key/) });
  expect(await connect('chip=expired')).toMatchObject({ status: 0, stdout: expect.stringMatching(/noted .*expired/) });
  const inspect = (...args) => cli(['inspect', out, '--json', ...args]);
  expect((await inspect()).json.findings).toMatchObject([
    { message: expect.stringMatching(/ends at "Ridgebench test root"/) },
  ]);
  const der = Buffer.from(certify(ROOT, ROOT));
  const pem = `\ufeff-----BEGIN CERTIFICATE-----\r\n${der.toString('base64')}\r\n-----END CERTIFICATE-----\r\n`;
  for (const root of [der, Buffer.from(pem, 'utf16le')])
    expect((await inspect('--trust', saved(root))).json.findings).toEqual([]);
  expect(await inspect('--trust', out)).toMatchObject({ status: 2, stderr: expect.stringMatching(/X.509/) });
  expect(await cli(['inspect', saved(readFileSync(out).subarray(0, 100))])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/ModelCertificate is cut short/),
  });
});

test("inspect shows a real sensor's chain, and finds a signature that does not verify", async (context) => {
  const { asWinbio, firmwareHash } = needVectors(context).vectors.egis0582;
  const inspect = async (content) => (await cli(['inspect', saved(content), '--json'])).json;
  const sound = await inspect(toHex(asWinbio.data));
  expect(sound).toMatchObject({ findings: [], connection: { ok: true, firmwareHash: toHex(firmwareHash) } });
  expect(sound.connection.chain).toHaveLength(3);
  const at = sound.fields.find(({ name }) => name === 'DeviceSignature').offset;
  const forged = await inspect(asWinbio.data.with(at, 0));
  expect(forged.findings).toMatchObject([{ field: 'DeviceSignature', offset: at }]);
  expect(Object.keys(stepsOf(forged.connection, 'failed'))).toEqual(['deviceSignature']);
});
