import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { scratch } from '../../support/scratch.ts';
import { recording } from './replay.ts';

test('a sensor that is pulled out mid-capture ends it, leaves the list, and returns when it is plugged in', async (context) => {
  const { device, sysPath, traffic } = recording(context, 'elan-0c26', { until: Uint8Array.of(0x40, 0x3f) });
  const host = [process.execPath, join(import.meta.dirname, 'hotplug-host.ts')];
  const folder = scratch();
  const args = [...host, device, sysPath, traffic, join(folder, 'db')];
  const env = { ...process.env, TMPDIR: folder };
  const { stdout } = await promisify(execFile)('umockdev-wrapper', args, { env, timeout: 60_000 });
  expect(JSON.parse(stdout)).toEqual({
    before: ['usb:04f3:0c26'],
    fault: expect.stringMatching(/unplugged|not plugged in/),
    without: [],
    after: ['usb:04f3:0c26'],
  });
});
