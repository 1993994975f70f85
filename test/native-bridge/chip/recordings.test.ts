import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { scratch } from '../../support/scratch.ts';
import { recording } from '../hardware/replay.ts';

const identity = 'FP1-00000000-0-00000000-nobody';

async function replay(context, name, sensor, actions) {
  const [program, ...args] = recording(context, name).wrapper;
  const script = join(import.meta.dirname, 'recorded-session.ts');
  const { stdout } = await promisify(execFile)(program, [
    ...args,
    process.execPath,
    script,
    sensor,
    join(scratch(), 'db'),
    ...actions,
  ]);
  return JSON.parse(stdout);
}

test("the Elan chip's recorded session runs through the unit", async (context) => {
  const session = await replay(context, 'elan-moc-0c88', 'usb:04f3:0c88', [
    'enroll',
    'list',
    'verify',
    'identify',
    'delete',
  ]);
  expect(session).toMatchObject({
    info: { device: { firmware: '128.4' }, adapters: { engine: { origin: 'chip' } } },
    touches: [11, 22, 33, 44, 55, 66, 77, 'WINBIO_FP_TOO_LOW', 88, 'WINBIO_FP_TOO_RIGHT', 100],
    enroll: { result: 'S_OK', identity },
    list: [{ identity }],
    verify: { result: 'S_OK', identity },
    identify: { result: 'S_OK', identity },
    delete: { result: 'S_OK' },
    failedTransfers: [],
  });
});

test("the Synaptics chip's recorded session runs through the unit", async (context) => {
  const session = await replay(context, 'synaptics-00bd', 'usb:06cb:00bd', ['erase', 'enroll', 'verify', 'delete']);
  expect(session).toMatchObject({
    info: { device: { firmware: '10.1' } },
    erase: { result: 'S_OK' },
    touches: [12, 25, 37, 50, 62, 'WINBIO_FP_POOR_QUALITY', 75, 87, 100],
    enroll: { result: 'S_OK', identity, finger: 'right-thumb' },
    verify: { result: 'S_OK', identity, message: expect.stringContaining('61.80') },
    delete: { result: 'S_OK' },
    failedTransfers: [],
  });
});
