import { expect, onTestFinished, test, vi } from 'vitest';
import { onceReleased } from '../../system/files/retry.ts';

function failing(platform, code, times) {
  const spies = [vi.spyOn(process, 'platform', 'get').mockReturnValue(platform), vi.spyOn(Atomics, 'wait')];
  spies[1].mockReturnValue('timed-out');
  onTestFinished(() => void vi.restoreAllMocks());
  const change = vi.fn(() => {
    if (change.mock.calls.length <= times) throw Object.assign(new Error(code), { code });
  });
  return change;
}

test.for(['EPERM', 'EBUSY', 'EACCES'])('on Windows a change that fails with %s is tried until it works', (code) => {
  const change = failing('win32', code, 3);
  onceReleased(change);
  expect(change).toHaveBeenCalledTimes(4);
});

test.for([
  ['win32', 'EPERM', 9],
  ['win32', 'ENOSPC', 1],
  ['linux', 'EPERM', 1],
])('on %s a lasting %s is given up after %i tries', ([platform, code, tries]) => {
  const change = failing(platform, code, 99);
  expect(() => onceReleased(change)).toThrow(code);
  expect(change).toHaveBeenCalledTimes(tries);
});
