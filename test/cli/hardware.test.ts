import { createHash } from 'node:crypto';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { readImage } from '../../formats/image.ts';
import { readTrace } from '../../unit/trace/file.ts';
import { summariseTrace } from '../../unit/trace/summary.ts';
import { recording } from '../native-bridge/hardware/replay.ts';
import { SimulatedKey } from '../native-bridge/hardware/simulated-key.ts';
import { cli, startCli } from '../support/cli.ts';
import { root } from '../support/needs.ts';
import { scratch } from '../support/scratch.ts';

const EXAMPLE = join(root, 'examples/driver/my-sensor.mjs');

const readLines = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

function files() {
  const folder = scratch();
  const [out, db, trace, other] = ['out.png', 'db', 'trace.jsonl', 'other.mjs'].map((name) => join(folder, name));
  return { out, trace, other, flags: ['--db', db, '--trace', trace] };
}

describe('recorded image sensors', () => {
  test.for([
    ['uareu-4500', 'usb:05ba:000a', /nominal 512 dpi/],
    ['upek-tcs1s', 'usb:147e:2016', /nominal 381 dpi/],
    ['elan-0c26', 'usb:04f3:0c26', /unknown resolution/],
    ['egis-0570', 'usb:1c7a:0570', /unknown resolution/],
  ] as const)('%s gives its picture with no pixel different', async ([name, sensor, notice], context) => {
    const { wrapper, folder } = recording(context, name);
    const { out, trace, flags } = files();
    const { status, stderr } = await cli(['capture', '--sensor', sensor, '--out', out, ...flags], { wrapper });
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(notice);
    expect(stderr).not.toMatch(/noise|swipe|slant/i);
    const [got, wanted] = [out, join(folder, 'capture.png')].map((path) => readImage(readFileSync(path)));
    expect([got.width, got.height]).toEqual([wanted.width, wanted.height]);
    expect(Buffer.compare(got.pixels, wanted.pixels)).toBe(0);

    const entries = readLines(trace);
    expect(summariseTrace(readTrace(readFileSync(trace)).entries).filter(({ cause }) => cause)).toEqual([]);
    const causes = entries
      .filter(({ kind }) => kind === 'transfer')
      .map(({ parent }) => entries.find(({ id }) => id === parent).name);
    expect(causes.filter((cause) => cause === 'IOCTL_BIOMETRIC_CAPTURE_DATA').length).toBeGreaterThan(10);
  });

  test("the user's resolution goes into the file, and the raw transfers are kept on request", async (context) => {
    const { wrapper } = recording(context, 'uareu-4500');
    const { out, other, flags } = files();
    const env = { ...process.env, RIDGEBENCH_RAW_TRANSFERS: other };
    const { stderr } = await cli(['capture', '--sensor', 'usb:5BA:A', '--dpi', 700, '--out', out, ...flags], {
      wrapper,
      env,
    });
    expect(stderr).not.toMatch(/assumed/);
    expect(readImage(readFileSync(out)).dpi).toBe(700);
    expect(readLines(other).find(({ name }) => name === 'USB bulk IN 82').data).toHaveLength(2 * 111040);
  });

  test('the raw transfers are appended to no file of another kind', async (context) => {
    const { wrapper } = recording(context, 'uareu-4500');
    const { out, other, flags } = files();
    writeFileSync(other, 'mine');
    const env = { ...process.env, RIDGEBENCH_RAW_TRANSFERS: other };
    const { stderr } = await cli(['capture', '--sensor', 'usb:5BA:A', '--out', out, ...flags], { wrapper, env });
    expect(stderr).toContain('is not a file of raw transfers. Choose another name.');
    expect(readFileSync(other, 'utf8')).toBe('mine');
  });

  test('quitting mid-scan cancels the pending transfer and ends the command', async (context) => {
    const { wrapper } = recording(context, 'elan-0c26', { until: Uint8Array.of(0x40, 0x3f) });
    const { out, trace, other, flags } = files();
    const env = { ...process.env, RIDGEBENCH_RAW_TRANSFERS: other };
    const { child, ended } = startCli(['capture', '--sensor', 'usb:04f3:0c26', '--out', out, ...flags], {
      wrapper,
      env,
    });
    await expect.poll(() => readLines(other).at(-1).data).toBe('403f');
    child.kill('SIGTERM');
    const { stdout, stderr, signal } = await ended;
    expect(stdout + stderr).toMatch(/cancel/i);
    expect(signal).toBeNull();
    expect(readLines(trace).find(({ name }) => name === 'Shut-down').result).toBe('S_OK');
  });

  test('a sensor is listed with its route, and asking for it on the other route says so', async (context) => {
    const { wrapper } = recording(context, 'uareu-4500');
    const listed = await cli(['sensors', '--json'], { wrapper });
    expect(listed.json).toContainEqual({
      spec: 'usb:05ba:000a',
      name: 'DigitalPersona U.are.U',
      route: 'usb',
      supported: true,
    });
    const { out, flags } = files();
    const wrong = await cli(['capture', '--sensor', 'hid:05ba:000a', '--out', out, ...flags], { wrapper });
    expect(wrong).toMatchObject({ status: 2, stderr: expect.stringContaining('Use usb:05ba:000a') });
  });

  test('a sensor that is not plugged in is a fault', async () => {
    const { out, flags } = files();
    const absent = await cli(['capture', '--sensor', 'usb:ffff:fffe', '--out', out, ...flags]);
    expect(absent).toMatchObject({ status: 3, stderr: expect.stringContaining('usb:ffff:fffe is not plugged in') });
  });

  test('a chip says at once that it has no picture', async (context) => {
    const { wrapper } = recording(context, 'elan-moc-0c88');
    const { out, flags } = files();
    const refused = await cli(['capture', '--sensor', 'usb:04f3:0c88', '--out', out, ...flags], { wrapper });
    expect(refused).toMatchObject({ status: 3, stderr: expect.stringContaining('never gives out a picture') });
  });
});

test('the example driver, copied anywhere, captures from the recorded sensor that it claims', async (context) => {
  const { wrapper } = recording(context, 'elan-0c26');
  const { out, trace, flags } = files();
  const copy = join(scratch(), 'my sensor #1.mjs');
  copyFileSync(EXAMPLE, copy);
  const { status, stderr } = await cli(['capture', '--driver', copy, '--out', out, ...flags], { wrapper });
  expect(status, stderr).toBe(0);
  const { width, height } = readImage(readFileSync(out));
  expect(width).toBe(216);
  expect(height).toBeGreaterThan(250);
  expect(readFileSync(trace, 'utf8')).toContain('My sensor');
  expect(readFileSync(EXAMPLE, 'utf8').split('\n').length).toBeLessThan(80);
});

test('the recorded FIDO2 key is listed and answers that it has no sensor', async (context) => {
  const { folder, device } = recording(context, 'fido2-hid');
  const { other: dialogue, flags } = files();
  const line = (direction, hex) => {
    const bytes = Buffer.concat([Buffer.from(hex.replaceAll(' ', ''), 'hex')], direction === 'w' ? 65 : 64);
    const escaped = [...bytes].flatMap((byte) =>
      byte < 0x20 ? [0x5e, byte + 0x40] : byte === 0x5e ? [0x5e, 0x60] : byte,
    );
    return Buffer.concat([Buffer.from(`${direction} 0 `), Buffer.from(escaped), Buffer.from('\n')]);
  };
  writeFileSync(
    dialogue,
    Buffer.concat([
      line('w', '00 ffffffff 86 0008 0101010101010101'),
      line('r', 'ffffffff 86 0011 0101010101010101 01b20003 02 050102 05'),
      line('w', '00 01b20003 90 0001 04'),
      line(
        'r',
        '01b20003 90 0056 00a60182665532465f5632684649444f5f325f3002816b686d61632d7365637265740350f8a011f38c0a4d15800617111f9edc7d04a462726b',
      ),
      line('r', '01b20003 00 f5627570f564706c6174f469636c69656e7450696ef5051904b0068101'),
    ]),
  );
  const key = ['umockdev-run', '-d', device, '-i', `/dev/hidraw5=${join(folder, 'hidraw.ioctl')}`];
  const listed = await cli(['sensors', '--json'], { wrapper: [...key, '--'] });
  expect(listed.json).toContainEqual(expect.objectContaining({ spec: 'hid:1050:0120', route: 'hid', supported: true }));
  expect(listed.json).toContainEqual(expect.objectContaining({ spec: 'usb:1050:0120', supported: false }));
  const wrapper = [...key, '-s', `/dev/hidraw5=${dialogue}`, '--'];
  const opened = await cli(['templates', '--sensor', 'hid:1050:0120', ...flags], { wrapper });
  expect(opened).toMatchObject({ status: 2, stderr: expect.stringContaining('has no fingerprint sensor') });
});

test('a simulated FIDO2 key enrolls, lists and deletes, and its PIN stays out of the trace', async () => {
  const { trace, other: state, flags } = files();
  const { pin } = new SimulatedKey();
  writeFileSync(state, JSON.stringify({ verdicts: [0, 3, 13, 0, 0], templates: [{ id: 'aa', name: 'Work' }] }));
  const preload = pathToFileURL(join(root, 'test/native-bridge/hardware/simulated-key-preload.ts'));
  const env = { ...process.env, NODE_OPTIONS: `--import=${preload}`, SIMULATED_KEY: state };
  const run = (RIDGEBENCH_PIN, ...args) =>
    cli([...args, '--sensor', 'hid:1050:0402', '--json', ...flags], { env: { ...env, RIDGEBENCH_PIN } });

  const enrolled = await run(pin, 'enroll', '--identity', 'Zoë', '--finger', 'left-ring');
  expect(enrolled.stderr).toContain('WINBIO_FP_TOO_LEFT');
  expect(enrolled.json).toMatchObject({ result: 'S_OK', identity: 'Zoë', finger: 'left-ring' });
  const traced = readFileSync(trace, 'utf8');
  for (const secret of [
    pin,
    Buffer.from(pin).toString('hex'),
    createHash('sha256').update(pin).digest('hex').slice(0, 16),
  ])
    expect(traced).not.toContain(secret);
  const written = readLines(trace).filter(({ name }) => name === 'HID write');
  // Only the three requests that open the key are shown.
  expect(written.filter(({ outputs }) => outputs)).toHaveLength(3);

  expect((await run(pin, 'templates')).json).toMatchObject([
    { identity: 'Work' },
    { identity: 'Zoë', finger: 'left-ring' },
  ]);
  const again = await run(pin, 'enroll', '--identity', 'Zoë', '--finger', 'left-ring');
  expect(again).toMatchObject({ status: 1, json: { result: 'WINBIO_E_DUPLICATE_ENROLLMENT' } });
  expect((await run('0000', 'templates')).stderr).toContain('The PIN is wrong');
  expect((await run(pin, 'templates', 'delete', '--identity', 'Zoë')).status).toBe(0);
  expect(JSON.parse(readFileSync(state, 'utf8'))).toMatchObject({ wrongPins: 1, templates: [{ name: 'Work' }] });
});
