// A stand-in driver and a recording, through a real unit.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { readImage } from '../../../formats/image.ts';
import { openDevice } from '../../../native-bridge/open-device.ts';
import { RECORDING_HEADER } from '../../../native-bridge/wbdi/recording.ts';
import { parseRecording } from '../../../native-bridge/wbdi/replay.ts';
import { DataFlag, Purpose } from '../../../winbio/constants.ts';
import { InputError } from '../../../winbio/errors.ts';
import { HR } from '../../../winbio/hresult.ts';
import { u32 } from '../../../winbio/struct.ts';
import { CAPTURE_DATA, CAPTURE_PARAMETERS, encodePayload, Ioctl } from '../../../winbio/wbdi.ts';
import { cli } from '../../support/cli.ts';
import { root } from '../../support/needs.ts';
import { folderOf, STAND_IN } from '../../support/package.ts';
import { print, printFile } from '../../support/prints.ts';
import { scratch } from '../../support/scratch.ts';
import { openTestUnit } from '../../support/units.ts';

const NEVER = new AbortController().signal;
const ANN = { identity: 'Ann', finger: 'right-index' };

const standIn = (members) =>
  join(
    folderOf({
      'driver.mjs': `export default { name: 'Mine', route: 'stand-in', open: (source) => ({ facts: source.facts, scan: source.scan, ${members} }) };`,
    }),
    'driver.mjs',
  );

test("its data is the sample byte for byte, and the source's picture comes with it", async () => {
  const files = [printFile(scratch(), 1, 1)];
  const driver = standIn('scan: async (signal) => ({ data: (await source.scan(signal)).image.pixels.slice(0, 4) })');
  const { unit } = await openTestUnit({ files, driver });
  const { bir, picture } = await unit.capture();
  expect([...bir]).toEqual([...print(1, 1).pixels.slice(0, 4)]);
  expect(Buffer.from(picture.pixels).equals(print(1, 1).pixels)).toBe(true);
});

test.for([
  ['takes its first buffer for the sample', 4, 24],
  ['probes with a bare struct, and wants the whole buffer back', 5000, undefined],
])('it serves an adapter that %s', async ([, maxPixels, size]) => {
  const driver = standIn(
    `facts: { ...source.facts, maxPixels: ${maxPixels} }, scan: async () => ({ data: Uint8Array.of(1, 2, 3, 4) })`,
  );
  const { device } = await openDevice({ sensor: 'virtual', driver });
  const input = encodePayload(CAPTURE_PARAMETERS, { purpose: Purpose.IDENTIFY, flags: DataFlag.PROCESSED });
  const capture = async (outputSize) =>
    (await device.ioctl({ code: Ioctl.CAPTURE_DATA, input, outputSize }, NEVER)).output;
  const room = size ?? u32.decode(await capture(CAPTURE_DATA.size));
  const reply = await capture(room);
  expect(reply).toHaveLength(room);
  expect(CAPTURE_DATA.decode(reply)).toMatchObject({ payloadSize: room, dataSize: 4 });
  expect([...reply.subarray(20, 24)]).toEqual([1, 2, 3, 4]);
});

test('it gets a code of any device type, with the size of the buffer', async () => {
  const driver = standIn(
    'control: async (code, input, signal, size) => code === 1 ? undefined : Uint8Array.of(size, ...input)',
  );
  const { device } = await openDevice({ sensor: 'virtual', driver });
  const ask = (code, outputSize) => device.ioctl({ code, input: Uint8Array.of(7), outputSize }, NEVER);
  for (const code of [0x220000, 0x442008, 0x80002000])
    expect(await ask(code, 9)).toMatchObject({ hr: HR.S_OK, output: Uint8Array.of(9, 7) });
  expect((await ask(1, 9)).hr).toBe(HR.ERROR_INVALID_FUNCTION);
  expect((await ask(0x220000, 1)).cause).toMatch(/2 bytes.*room for 1/);
});

test.for([
  ['scan: async () => ({ pixels: 1 })', /scan\(\) of the driver "Mine" did not give a scan/],
  ['scan: async () => { throw new Error("no base frame"); }', /no base frame/],
])('a slip in it is named: %s', async ([member, message]) => {
  const { unit } = await openTestUnit({ driver: standIn(member) });
  await expect(unit.capture()).rejects.toThrow(message);
});

test('--driver is never ignored', async () => {
  const usb = join(root, 'examples/driver/my-sensor.mjs');
  await expect(openDevice({ sensor: 'virtual', driver: usb })).rejects.toThrow(/for a USB device.*'stand-in' can/);
  await expect(openDevice({ sensor: 'replay:a', driver: STAND_IN })).rejects.toThrow(/takes no driver/);
  const cwd = scratch();
  expect(await cli(['evaluate', cwd, '--driver', STAND_IN])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Give --package or --engine-adapter too'),
  });
  const captured = await cli(['capture', '--driver', STAND_IN, '--out', 'a.png'], { cwd });
  expect(captured).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/virtual one.*source's picture is saved/s),
  });
  expect(readImage(readFileSync(join(cwd, 'a.png'))).width).toBeGreaterThan(100);
});

test('a recording gives the same answers, and names the request that it lacks', async () => {
  const record = join(scratch(), 'run.jsonl');
  const session = async ({ unit }) =>
    [await unit.enroll(ANN), await unit.identify()].map(({ result, score }) => [result, score]);
  const live = await openTestUnit({ record, driver: standIn('control: async (code, input) => input.reverse()') });
  const answers = await session(live);
  expect(answers[1][0]).toBe('S_OK');
  await live.unit.close();

  // As PowerShell saves it.
  writeFileSync(record, `\ufeff${readFileSync(record, 'utf8').replaceAll('\n', '\r\n')}`, 'utf16le');
  const replayed = await openTestUnit({ sensor: `replay:${record}` });
  expect(await session(replayed)).toEqual(answers);
  await expect(replayed.unit.identify()).rejects.toThrow(/recording lacks another IOCTL_BIOMETRIC_CAPTURE_DATA/);
  const { device } = await openDevice({ sensor: `replay:${record}` });
  expect((await device.ioctl({ code: 0x220004, input: Uint8Array.of(), outputSize: 4 }, NEVER)).cause).toBe(
    'The recording lacks IOCTL 0x220004.',
  );
});

test('a recording that is cut short keeps its whole lines, and other damage is bad input', () => {
  const line = '{"code":"0x220000","input":"","outputSize":4,"hr":"0x0","output":"AQID"}\n';
  const whole = RECORDING_HEADER + line.repeat(3);
  fc.assert(
    fc.property(fc.nat(3 * line.length), (kept) => {
      const exchanges = parseRecording(Buffer.from(whole.slice(0, RECORDING_HEADER.length + kept)));
      expect(exchanges).toHaveLength(Math.floor((kept + 1) / line.length));
    }),
  );
  expect(() => parseRecording(Buffer.from(whole.replace('AQID', '?')))).toThrow(new InputError('line 2 is damaged'));
  expect(() => parseRecording(Buffer.from(line))).toThrow(/not a recording/);
});
