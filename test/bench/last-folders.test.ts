import { rmSync } from 'node:fs';
import { join, sep } from 'node:path';
import { expect, test } from 'vitest';
import { pathApi } from '../../bench/api/paths.ts';
import { scratch } from '../support/scratch.ts';

const ADAPTER = { kind: 'open', title: 'Load an adapter' };
const SAVE = { kind: 'save', title: 'Save', defaultPath: 'trace.jsonl', extensions: ['jsonl'] };

/** Where the dialog opened, in a bench that has just started. */
async function opensAt(request, answer = undefined) {
  let start;
  const choosePath = async ({ defaultPath }) => {
    start = defaultPath;
    return answer;
  };
  await pathApi({ host: { choosePath } }).choosePath(request);
  return start;
}

test('each file dialog opens where it was last, or else where the latest one was', async () => {
  const [builds, traces] = [scratch(), scratch()];
  expect(await opensAt(ADAPTER, join(builds, 'a.dll'))).toBeUndefined();
  expect(await opensAt(SAVE, join(traces, 'good.jsonl'))).toBe(join(builds, 'trace.jsonl'));
  expect(await opensAt(ADAPTER)).toBe(builds + sep);
  expect(await opensAt(SAVE)).toBe(join(traces, 'trace.jsonl'));
  expect(await opensAt({ ...ADAPTER, defaultPath: join(traces, 'b.dll') })).toBe(join(traces, 'b.dll'));
  rmSync(builds, { recursive: true });
  expect(await opensAt(ADAPTER)).toBe(traces + sep);
});
