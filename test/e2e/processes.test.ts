import { join } from 'node:path';
import { expect, test } from 'vitest';
import { enroll } from '../../unit/handle/enroll.ts';
import { cli, startCli } from '../support/cli.ts';
import { needPosix } from '../support/needs.ts';
import { descendantsOf, isRunning } from '../support/processes.ts';
import { scratch } from '../support/scratch.ts';
import { openTestUnit } from '../support/units.ts';

const enrolling = (db, finger, options = '') => [
  'enroll',
  '--db',
  db,
  '--identity',
  `P${finger}`,
  '--finger',
  2,
  '--sensor',
  `virtual:${finger},seed=1${options}`,
];

test('commands that start together on a new database lose no write', async () => {
  const db = join(scratch(), 'a.db');
  const results = await Promise.all([1, 2, 3, 4, 5].map((finger) => cli([...enrolling(db, finger), '--json'])));
  expect(results.map(({ status }) => status)).toEqual([0, 0, 0, 0, 0]);
  expect((await cli(['templates', '--db', db, '--json'])).json).toHaveLength(5);
  expect((await cli(['captures', '--db', db, '--json'])).json).toHaveLength(
    results.flatMap(({ json }) => json.samples).length,
  );
});

test("what another process enrolls or deletes shows in an open unit's next identify", async () => {
  const { unit } = await openTestUnit({ sensor: 'virtual:2' });
  const { db } = unit.options;
  await cli(enrolling(db, 1));
  expect(await unit.identify()).toMatchObject({ result: 'WINBIO_E_UNKNOWN_ID' });
  await cli(enrolling(db, 2));
  expect(await unit.identify()).toMatchObject({ identity: 'P2' });
  await cli(['templates', 'delete', '--db', db, '--identity', 'P2']);
  expect(await unit.identify()).toMatchObject({ result: 'WINBIO_E_UNKNOWN_ID' });
  expect(await enroll(unit, { identity: 'Again', finger: 2 })).toMatchObject({ result: 'S_OK' });
});

test.for([
  ['Ctrl-C', 'SIGINT', (pid) => -pid],
  ['a request to end', 'SIGTERM', (pid) => pid],
  ['a kill', 'SIGKILL', (pid) => pid],
])('%s during the wait for a finger leaves no process behind', async ([, signal, target], context) => {
  needPosix(context, 'signals');
  const { child, seen, ended } = startCli([...enrolling(join(scratch(), 'a.db'), 1, ',manual'), '--json'], {
    detached: true,
  });
  await expect.poll(() => seen.stderr).toContain('Touch the sensor');
  const children = descendantsOf(child.pid);
  expect(children).not.toEqual([]);
  process.kill(target(child.pid), signal);
  const result = await ended;
  if (signal !== 'SIGKILL') expect(result).toMatchObject({ status: 1, json: { result: 'WINBIO_E_CANCELED' } });
  await expect.poll(() => children.filter(isRunning)).toEqual([]);
});

test("a unit's process that is killed fails the pending call and every later one", async (context) => {
  needPosix(context, 'signals');
  const { promise: waiting, resolve: onWaiting } = Promise.withResolvers();
  const { unit } = await openTestUnit({ sensor: 'virtual:manual' }, { onWaiting });
  const pending = unit.identify();
  await waiting;
  for (const pid of descendantsOf(process.pid)) process.kill(pid, 'SIGKILL');
  await expect(pending).rejects.toThrow(/SIGKILL/);
  await expect(unit.templates()).rejects.toThrow(/SIGKILL/);
  expect((await unit.ended).message).toMatch(/SIGKILL/);
});
