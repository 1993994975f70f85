// The example package under Wine, as its vendor would run it.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.ts';
import { exampleAdapter } from '../support/native.ts';
import { EXAMPLE_INF, examplePackage, STAND_IN } from '../support/package.ts';
import { printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';

const traceIn = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

test('it enrolls and identifies behind its stand-in, and then from a recording alone', async (context) => {
  const [folder, cwd] = [await examplePackage(context), scratch()];
  const run = (...args) => cli([...args, '--package', folder, '--db', 'bench.db', '--json'], { cwd });
  const live = ['--driver', STAND_IN, '--sensor', 'virtual:1,seed=1'];

  expect(await run('enroll', '--identity', 'Ann', '--finger', 'right-index', ...live)).toMatchObject({ status: 0 });
  const identified = await run('identify', ...live, '--trace', 'trace.jsonl', '--record', 'ann.jsonl');
  expect(identified).toMatchObject({ status: 0, json: { identity: 'Ann' } });
  expect(traceIn(join(cwd, 'trace.jsonl')).filter(({ kind }) => kind === 'library')).toMatchObject([
    { id: 2, name: 'Package', args: { sensorMode: 'BASIC', databaseId: '3f6b1c52-9d07-4e8a-b1a4-6c20d95e7f13' } },
    { name: 'LoadLibrary' },
    { name: 'Loaded', args: { path: expect.stringMatching(/ExampleEngine.dll$/) } },
    { name: 'Loaded', args: { path: expect.stringMatching(/ExampleDecoder.dll$/) } },
  ]);
  expect(await run('identify', '--sensor', 'replay:ann.jsonl')).toMatchObject({
    status: 0,
    json: { identity: 'Ann', hash: identified.json.hash },
  });
});

test('it conforms, and is measured beside the reference engine', async (context) => {
  const unit = ['--package', await examplePackage(context), '--driver', STAND_IN, '--json'];
  const conformed = await cli([
    'conform',
    ...unit,
    ...['engine', 'wbdi', 'sensor'].flatMap((suite) => ['--suite', suite]),
  ]);
  expect(conformed.json.checks.filter(({ status }) => status === 'failed')).toEqual([]);
  expect(conformed.json.summary.passed).toBeGreaterThan(100);

  const prints = scratch();
  for (const finger of [1, 2, 3]) for (const impression of [1, 2]) printFile(prints, finger, impression);
  const { status, stderr, json } = await cli(['evaluate', prints, ...unit, '--threads', 1]);
  expect(status, stderr).toBe(0);
  expect(json).toMatchObject({
    fnmr: { errors: 0 },
    vendor: { frr: { errors: 0, trials: 3 }, far: { errors: 0, trials: 6 } },
  });
});

test.for([
  ['an IOCTL', {}, /EngineAdapterAttach gave E_UNEXPECTED after IOCTL 0x220000 was refused. Answer it in a stand-in/],
  ['a library', { without: 'build/ExampleDecoder.dll' }, /after C:.*WinBioPlugIns.ExampleDecoder.dll did not load/],
  [
    'a registry value',
    { inf: EXAMPLE_INF.replace('MinimumMinutiae', 'Minimum') },
    /after the registry value HKLM.Software.Example.Fingerprint.MinimumMinutiae was missing/,
  ],
])('a failure names %s that the engine did not get', async ([, { inf, without }, message], context) => {
  const folder = await examplePackage(context, inf);
  if (without) rmSync(join(folder, without));
  expect(await cli(['identify', '--package', folder, '--sensor', 'virtual'])).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(message),
  });
});

test('an adapter that the package lacks is named, and flags override its parts', async (context) => {
  const folder = await examplePackage(context);
  rmSync(join(folder, 'build/ExampleEngine.dll'));
  const identify = (...args) => cli(['identify', '--package', folder, '--sensor', 'virtual', ...args]);
  expect(await identify()).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('ExampleEngine.DLL as its engine adapter, and that is not in the package'),
  });
  const trace = join(scratch(), 'trace.jsonl');
  const engine = await exampleAdapter(context, 'engine', process.platform === 'win32' ? 'dll' : 'so');
  expect((await identify('--engine-adapter', engine, '--sensor-mode', 'advanced', '--trace', trace)).status).toBe(1);
  expect(traceIn(trace).find(({ name }) => name === 'SensorAdapterSetMode').args.mode).toMatch(/ADVANCED/);
  expect(await identify('--configuration', 4)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('has no configuration 4. Choose 0'),
  });
});
