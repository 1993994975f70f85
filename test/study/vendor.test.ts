import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { writeImage } from '../../formats/image.ts';
import { evaluate } from '../../study/evaluate.ts';
import { cli, startCli } from '../support/cli.ts';
import { buildNative, exampleAdapter } from '../support/native.ts';
import { print, printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';

const FINGERS = [1, 2, 3];
const SIDE = 96;

function stubEnv(name, value) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/**
 * A study for quirky-engine.c, which reads the first pixels: the finger, the impression and a place on a line. Two
 * samples of a finger match if their places are within 10. Each finger has one impression to enroll and three to try,
 * of which the last is too far away, unless the engine has learnt from the one before.
 */
async function setUp(context, quirk) {
  const source = readFileSync(new URL('quirky-engine.c', import.meta.url), 'utf8');
  const args = [join(import.meta.dirname, '../../examples/adapters/sha.c')];
  const engineAdapter = await buildNative(context, 'quirky.so', { source, args });
  const [folder, log] = [scratch(), join(scratch(), 'calls')];
  for (const finger of FINGERS) {
    for (const [i, place] of [100, 100, 108, 116].entries()) {
      const image = print(finger, i + 1, { width: SIDE, height: SIDE });
      image.pixels.set([finger, i + 1, place]);
      writeFileSync(join(folder, `${finger}_${i + 1}.png`), writeImage(image, 'png'));
    }
  }
  stubEnv('QUIRK', quirk);
  stubEnv('CALLS', log);
  const options = { folder, enroll: 1, threads: 1, vendor: { engineAdapter, deadline: 1 } };
  return {
    args: ['evaluate', folder, '--enroll', 1, '--threads', 1, '--engine-adapter', engineAdapter, '--json'],
    folder,
    study: async (more, watch) => (await evaluate({ ...options, ...more }, watch)).study,
    /** How often the engine has extracted a probe, or compared one, since the last count. */
    counted() {
      const calls = readFileSync(log, 'utf8');
      rmSync(log);
      return { extracted: calls.match(/P/g)?.length ?? 0, compared: calls.match(/V/g)?.length ?? 0 };
    },
  };
}

const SOUND = { far: { errors: 0, trials: 18 }, frr: { errors: 3, trials: 9 }, faults: [] };

test("a vendor's engine is measured by its decisions, beside ours on the same split, and leaves no print behind", async (context) => {
  const engineAdapter = await exampleAdapter(context, 'engine');
  const folder = scratch();
  for (const finger of FINGERS) for (const impression of [1, 2, 3, 4, 5]) printFile(folder, finger, impression);
  printFile(folder, 2, 5, { x: 1000 });
  const temporary = scratch();
  stubEnv('TMPDIR', temporary);
  const { vendor } = (await evaluate({ folder, vendor: { engineAdapter }, threads: 2 })).study;
  const expected = {
    far: { errors: 0, trials: 10 },
    frr: { errors: 1, trials: 6 },
    failureToAcquire: { errors: 1, trials: 15 },
    failureToEnroll: { errors: 0, trials: 3 },
  };
  expect(vendor).toMatchObject({ engine: 'engine.so', enroll: 3, ...expected, reference: expected });
  expect(readdirSync(temporary, { recursive: true }).filter((name) => /\.(bir|db)$/.test(name))).toEqual([]);
});

test('each probe is extracted once, and each pair compared once, but for those that are checked', async (context) => {
  const { study, counted } = await setUp(context, 'none');
  const { vendor, notices } = await study({ threads: 2 });
  expect(vendor).toMatchObject({ ...SOUND, fallback: undefined });
  expect(vendor.checkedPairs).toBeGreaterThan(0);
  expect(counted()).toEqual({ extracted: 9 + vendor.checkedPairs, compared: 27 + vendor.checkedPairs });
  expect(notices.join()).not.toMatch(/capture|went on/);
});

test('what an engine learns into its stored templates is undone after each probe', async (context) => {
  const { study } = await setUp(context, 'learns');
  expect((await study()).vendor).toMatchObject({ ...SOUND, fallback: undefined });
});

test.for([
  ['forgets its probe', /another answer for/],
  ['refuses twice', /does not verify a feature set twice/],
  ['learns in memory', /another answer for \d_4\.png/],
])('an engine that %s gets a capture for each pair, with the same result', async ([quirk, reason], context) => {
  const { vendor, notices } = await (await setUp(context, quirk)).study();
  expect(vendor).toMatchObject({ ...SOUND, fallback: expect.stringMatching(reason) });
  expect(notices.join()).toContain('Each pair had a capture of its own');
});

test('an engine that accepts everyone fails Windows Hello', async (context) => {
  const { vendor } = await (await setUp(context, 'lax')).study();
  expect(vendor).toMatchObject({ far: { errors: 18, trials: 18 }, unfinished: 3 });
  expect(vendor.hello[0].verdict).toBe('not met');
});

test('a sample that crashes the engine is counted and named, and the status tells', async (context) => {
  const { status, json, stderr } = await cli((await setUp(context, 'crashes on a sample')).args);
  expect(status).toBe(3);
  expect(stderr).toMatch(/2_2\.png: The engine adapter crashed .* in EngineAdapterAcceptSampleData/);
  expect(json.vendor).toMatchObject({
    faults: [{ name: '2_2.png' }],
    far: { errors: 0, trials: 16 },
    frr: { errors: 4, trials: 9 },
    failureToAcquire: { errors: 1, trials: 12 },
  });
});

test('so is one on which it hangs', async (context) => {
  const { vendor } = await (await setUp(context, 'hangs on a sample')).study();
  expect(vendor.faults).toEqual([{ name: '2_2.png', reason: expect.stringMatching(/not return.*VerifyFeatureSet/) }]);
  expect(vendor.far.trials).toBe(16);
});

test('a template that crashes the engine costs its finger, and no sample', async (context) => {
  expect((await (await setUp(context, 'crashes on a template')).study()).vendor).toMatchObject({
    faults: [{ name: 'the template of 2' }],
    far: { errors: 0, trials: 12 },
    frr: { errors: 2, trials: 6 },
    failureToAcquire: { errors: 0 },
    failureToEnroll: { errors: 1, trials: 3 },
  });
});

test('an engine that verifies nothing gives no rates', async (context) => {
  const { study, folder } = await setUp(context, 'always crashes');
  for (const name of readdirSync(folder)) if (/^3|[34]\.png/.test(name)) rmSync(join(folder, name));
  await expect(study()).rejects.toThrow(/verified none. On 1_2\.png.*VerifyFeatureSet/s);
});

test('a study that was killed goes on from where it was, and then leaves nothing behind', async (context) => {
  const { args, study, counted } = await setUp(context, 'kills the study');
  expect((await startCli(args).ended).signal).toBe('SIGKILL');
  counted();
  stubEnv('QUIRK', 'none');
  const { vendor, notices } = await study({ vendor: { engineAdapter: args.at(-2) } });
  expect(vendor).toMatchObject(SOUND);
  expect(counted().extracted).toBe(3 + vendor.checkedPairs);
  expect(notices.join()).toContain('went on from where');
  expect(readdirSync(join(process.env.RIDGEBENCH_DATA, 'unfinished-studies'))).toEqual([]);
});

test('it starts again when it is told to, or when a print has changed', async (context) => {
  const { study, folder } = await setUp(context, 'none');
  const stopped = async () => {
    const abort = new AbortController();
    const onProgress = ({ stage }) => stage === 'Analysing' && abort.abort();
    await expect(study({ vendor: undefined }, { signal: abort.signal, onProgress })).rejects.toThrow(/abort/);
  };
  const ended = (more) => study({ vendor: undefined, ...more });
  const wentOn = ({ notices }) => /went on from where/.test(notices.join());
  await stopped();
  const resumed = await ended();
  await stopped();
  const restarted = await ended({ restart: true });
  expect([resumed, restarted].map(wentOn)).toEqual([true, false]);
  expect([resumed.eer, resumed.worstPairs]).toEqual([restarted.eer, restarted.worstPairs]);
  await stopped();
  printFile(folder, 1, 1);
  expect(wentOn(await ended())).toBe(false);
});
