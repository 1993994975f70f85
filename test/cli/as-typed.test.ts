import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { sensorName } from '../../native-bridge/sensor-name.ts';
import { matching } from '../../system/files/wildcards.ts';
import { parseFinger } from '../../winbio/sub-factor.ts';
import { cli } from '../support/cli.ts';
import { printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';

test.for([
  ['WINBIO_ANSI_381_POS_RH_INDEX_FINGER', 2],
  ['RH_INDEX', 2],
  ['Right Index', 2],
  ['LeftRingFinger', 9],
  ['r-ring', 4],
  ['lh_thumb', 6],
  ['WINBIO_FINGER_UNSPECIFIED_POS_01', 0xf5],
  ['WINBIO_SUBTYPE_ANY', 0xff],
  ['0xF6', 0xf6],
])('the finger %s is %i', ([text, subFactor]) => {
  expect(parseFinger(text)).toBe(subFactor);
});

test.for(['index', 'ring', '-2', '1 2', 'WINBIO_ANSI_381_POS_UNKNOWN', ''])('"%s" is no finger', (text) => {
  expect(() => parseFinger(text)).toThrow(/is not a finger/);
});

test.for([
  ['USB\\VID_05BA&PID_000A', 'usb:05ba:000a'],
  ['USB\\VID_05BA&PID_000A&MI_00\\6&2B1C&0&0000', 'usb:05ba:000a'],
  ['usb:VID_05BA&PID_000A', 'usb:05ba:000a'],
  ['HID\\VID_1050&PID_0402', 'hid:1050:0402'],
  ['05BA:000A', 'usb:05ba:000a'],
  ['Virtual:3,Size=96X96', 'virtual:3,size=96x96'],
  ['FOLDER:C:\\Prints', 'folder:C:\\Prints'],
  ['WBDI:\\\\?\\USB#VID_05BA&PID_000A#1', 'wbdi:\\\\?\\USB#VID_05BA&PID_000A#1'],
])('the sensor %s is %s', ([typed, name]) => {
  expect(sensorName(typed)).toBe(name);
});

test('wildcards match in any case and in folders, and other signs are text', () => {
  const folder = scratch();
  for (const name of ['s1', 'S2']) mkdirSync(join(folder, name));
  for (const name of ['s1/a[1]_10.PNG', 's1/a[1]_2.png', 's1/.a[1]_3.png', 'S2/a[1]_é.png', 'S2/a1_1.png'])
    writeFileSync(join(folder, name), '');
  const found = (pattern) => matching(join(folder, pattern)).map((path) => relative(folder, path).replace('\\', '/'));
  expect(found('s?/*[1]_*.png')).toEqual(['s1/a[1]_2.png', 's1/a[1]_10.PNG', 'S2/a[1]_é.png']);
  expect(found('absent/*')).toEqual([]);
});

test('a command line in capitals and with wildcards works, and spares what they match', async () => {
  const cwd = scratch();
  const [first] = [1, 2, 3].map((impression) => printFile(cwd, 1, impression));
  const run = (line) => cli(line.split(' '), { cwd });
  const enrolled = await run('Enroll 1_*.PNG --Identity --JSON --Finger RH_INDEX --DB=A.db --JSON');
  expect(enrolled.json.samples.map(({ file }) => file)).toEqual(['1_1.png', '1_2.png', '1_3.png']);
  expect((await run('IDENTIFY --sensor Folder:*_2.png --hash SHA256 --db A.db --json')).json).toMatchObject({
    identity: '--JSON',
    finger: 'right-index',
  });
  expect(await run('inspect *.png')).toMatchObject({ status: 2, stderr: expect.stringContaining('matches 3 names') });
  const before = readFileSync(first);
  expect((await run('capture --sensor folder:*.png --out 1_1.png --force --db A.db')).status).toBe(2);
  expect(readFileSync(first)).toEqual(before);
});
