import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { Refusal } from '../../../native-bridge/chip/chip.ts';
import { egisChip } from '../../../native-bridge/hardware/drivers/egis-chip.ts';
import { decodeFrame, encodeFrame } from '../../../native-bridge/hardware/drivers/egis-frames.ts';
import { fromHex, toHex } from '../../../winbio/bytes.ts';
import { ANSI_381_FORMAT, DataFlag, Purpose } from '../../../winbio/constants.ts';
import { Fault } from '../../../winbio/errors.ts';
import { CAPTURE_PARAMETERS, encodePayload, Ioctl } from '../../../winbio/wbdi.ts';
import { cli } from '../../support/cli.ts';
import { needShared } from '../../support/needs.ts';
import { scratch } from '../../support/scratch.ts';
import { needVectors } from '../../system/secure-connection/vectors.ts';
import { fakeLink } from '../hardware/fake-link.ts';
import { recording } from '../hardware/replay.ts';

const replyOf = (payload) => encodeFrame(payload, fromHex('53494745 00000001'));

test("the real sensor's recorded session runs through the unit, to its end", async (context) => {
  const [program, ...args] = recording(context, 'egis-moc-0582').wrapper;
  const env = {
    ...process.env,
    NODE_OPTIONS: `--import=${pathToFileURL(join(import.meta.dirname, 'recorded-host-preload.ts'))}`,
    SECURE_VECTORS: needShared(context, 'wbf/secure-connection.json'),
  };
  const script = [process.execPath, join(import.meta.dirname, 'recorded-session.ts'), join(scratch(), 'db')];
  const { stdout } = await promisify(execFile)(program, [...args, ...script], { env });
  const [alice, bob] = ['alice', 'bob'].map((identity) => ({ identity, finger: 'right-index' }));
  const ok = { result: 'S_OK' };
  expect(JSON.parse(stdout)).toMatchObject({
    info: { isAuthenticated: true, device: { firmware: '1.81' } },
    notices: [expect.stringMatching(/^Model certificate.*expired/)],
    failedTransfers: [],
    results: [
      ...[ok, []],
      ...[{ ...ok, touches: 15, rejected: 4 }, [alice]],
      ...[alice, alice],
      ...[{ result: 'WINBIO_E_DUPLICATE_TEMPLATE', ...alice, touches: 1 }, [alice]],
      ...[{ ...ok, touches: 19, rejected: 8 }, [alice, bob]],
      ...[ok, [bob], ok, []],
    ],
  });
  const vector = needVectors(context).vectors.egis0582;
  const isTraced = (name) => JSON.parse(stdout).trace.includes(toHex(vector[name].subarray(0, 8)));
  expect(['hostRandom', 'hostPrivateKey', 'sharedSecret', 'masterSecret', 'macKey'].filter(isTraced)).toEqual([
    'hostRandom',
  ]);
});

test("another system's templates are listed by their ids, and no account's deletion reaches them", async (context) => {
  const { wrapper } = recording(context, 'egis-moc-0582');
  const run = (...args) =>
    cli([...args, '--sensor', 'usb:1c7a:0582', '--db', join(scratch(), 'db'), '--json'], { wrapper });
  const foreign = { identity: expect.stringMatching(/^secure-id:[\da-f]{64}$/) };
  expect((await run('templates')).json).toMatchObject([foreign, foreign]);
  expect((await run('templates', 'delete', '--identity', 'alice')).json.result).toBe(
    'WINBIO_E_DATABASE_NO_SUCH_RECORD',
  );
});

/** It answers each command, as hexadecimal, with what `answer` gives or else with success. */
async function chipThat(id, answer) {
  const link = fakeLink(
    id,
    (sent, reply) => reply(0x81, replyOf(fromHex(answer(sent.slice(28)) ?? '9000'))),
    () => {},
  );
  return { link, chip: await egisChip.open(link, {}) };
}

test('a reconnect gives its MAC, or is refused by a model that has none', async () => {
  const request = { hostRandom: new Uint8Array(32) };
  const answering = (reply) => chipThat('1c7a:0582', (sent) => (sent.startsWith('505702') ? reply : undefined));
  expect(await (await answering(`${'09'.repeat(32)}9000`)).chip.connect(request)).toEqual({
    mac: new Uint8Array(32).fill(9),
  });
  await expect((await answering('6d00')).chip.connect(request)).rejects.toThrow(Refusal);
});

test('a cancelled wait for a finger resets the chip', async () => {
  const { link, chip } = await chipThat('1c7a:0582', (sent) => (sent.startsWith('501701') ? '9100' : undefined));
  const input = encodePayload(CAPTURE_PARAMETERS, {
    purpose: Purpose.IDENTIFY,
    format: ANSI_381_FORMAT,
    flags: DataFlag.RAW,
  });
  const abort = new AbortController();
  const capture = chip.standard.ioctl({ code: Ioctl.CAPTURE_DATA, input, outputSize: 1 << 16 }, abort.signal);
  await expect.poll(() => link.sent.at(-1).slice(28)).toBe('50170101');
  abort.abort();
  await capture;
  await expect.poll(() => link.sent.at(-1).slice(28)).toBe('501a0000');
});

test('the later models get their own Match', async () => {
  const { link, chip } = await chipThat('1c7a:05a1', (sent) => (sent.startsWith('501703') ? '9004' : undefined));
  expect(await chip.match(new Uint8Array(32).fill(7))).toBeUndefined();
  expect(link.sent.at(-2).slice(28)).toBe(`50170380000020${'07'.repeat(32)}0040`);
});

test.for([
  [`20${'00'.repeat(32)}0327${'30'.repeat(100)}9000`, /modelCertificate has 100 of its 807 bytes/],
  [`20${'00'.repeat(32)}0000${'00'.repeat(325)}9000`, /3 bytes too many, after mac/],
  ['6985', /answered Connect with status (0x)?6985/],
])('a bad reply to Connect names its field (%#)', async ([reply, words]) => {
  const { chip } = await chipThat('1c7a:0582', (sent) => (sent.startsWith('505701') ? reply : undefined));
  await expect(chip.connect({ hostRandom: new Uint8Array(32), hostPublicKey: new Uint8Array(65) })).rejects.toThrow(
    words,
  );
});

test('a frame comes back whole, and no cut or flipped bit goes unseen', () => {
  const property = fc.property(fc.uint8Array({ minLength: 2 }), fc.nat(), fc.nat(7), (payload, place, bit) => {
    const frame = replyOf(payload);
    const at = place % frame.length;
    expect(decodeFrame(frame).data).toEqual(payload.slice(0, -2));
    expect(() => decodeFrame(frame.subarray(0, at))).toThrow(Fault);
    expect(() => decodeFrame(frame.with(at, frame[at] ^ (1 << bit)))).toThrow(/signature|length|checksum/);
  });
  fc.assert(property);
});
