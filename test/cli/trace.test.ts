import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';

const inFolder = (cwd) => (line) => cli(line.split(' '), { cwd });

test('a saved trace names its fault, parts from a good one at the cause, and is exported', async () => {
  const cwd = scratch();
  const run = inFolder(cwd);
  await run('templates --db a.db');
  await run('identify --db a.db --sensor virtual:1 --trace good');
  await run('identify --db a.db --sensor virtual:2 --trace other');
  await run('identify --db a.db --sensor virtual:misbehave=busy --trace bad');

  const { ok, operations } = (await run('trace good --json --chrome good.json')).json;
  const identify = operations.find(({ name }) => name === 'Identify');
  expect([ok, identify.health]).toEqual([true, 'negative']);
  const { traceEvents } = JSON.parse(readFileSync(join(cwd, 'good.json'), 'utf8'));
  expect(traceEvents.find(({ cat }) => cat === 'touch').dur / 1000).toBeCloseTo(identify.touchToAnswer[0], -0.3);
  expect(identify.touchToAnswer[0]).toBeLessThan(identify.milliseconds);

  expect((await run('trace bad')).stdout).toMatch(/Identify > SensorAdapterStartCapture .*DEVICE_BUSY \(broken\)/);
  expect((await run('trace bad --calls')).stdout).toMatch(/GET_SENSOR_STATUS\(.*\) -> S_OK .*sensorStatus: BUSY/);
  expect(await run('trace good --compare bad')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(
      /^The first .*GET_SENSOR_STATUS .*\n +outputs.sensorStatus: READY in good, BUSY in bad/,
    ),
  });
  expect(await run('trace good --compare other --json')).toMatchObject({ status: 0, json: { same: true } });
  for (const line of ['trace good --by bytes', 'trace a.db']) expect((await run(line)).status).toBe(2);
});

test("in a conformance run's trace only the failed checks are broken", async () => {
  const run = inFolder(scratch());
  const { checks } = (
    await run('conform --sensor virtual:misbehave=busy --check sensor.start-capture --trace t --json')
  ).json;
  const failed = checks.filter(({ status, blocked }) => status === 'failed' || blocked).map(({ id }) => id);
  expect(failed.length).toBeGreaterThan(0);
  expect(failed.length).toBeLessThan(checks.length);
  const { operations } = (await run('trace t --json')).json;
  expect(operations.flatMap(({ cause }) => cause?.name ?? [])).toEqual(failed);
});
