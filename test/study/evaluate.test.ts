import { copyFileSync, mkdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { evaluate } from '../../study/evaluate.ts';
import { needPosix } from '../support/needs.ts';
import { printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';

function prints(fingers, impressions) {
  const folder = scratch();
  for (let finger = 1; finger <= fingers; finger++) {
    for (let impression = 1; impression <= impressions; impression++) printFile(folder, finger, impression);
  }
  return folder;
}

const studyOf = async (folder, options) => (await evaluate({ folder, threads: 1, ...options })).study;

test('files under the wrong finger, a finger under two names, a stranger and a copy are pointed out', async () => {
  const folder = prints(4, 6);
  const move = (from, to) => renameSync(join(folder, `${from}.png`), join(folder, `${to}.png`));
  expect((await studyOf(folder)).suspects).toEqual([]);

  move('1_6', '2_7');
  for (const impression of [1, 2, 3]) move(`3_${impression}`, `5_${impression}`);
  renameSync(printFile(folder, 9, 1), join(folder, '4_7.png'));
  copyFileSync(join(folder, '1_1.png'), join(folder, '1_9.png'));
  const { suspects, worstPairs } = await studyOf(folder);
  expect(suspects).toEqual([
    { kind: 'other-finger', name: '2_7.png', like: '1' },
    { kind: 'stranger', name: '4_7.png' },
    { kind: 'same-finger', name: '3', like: '5' },
    { kind: 'copy', name: '1_9.png', like: '1_1.png' },
  ]);
  expect(worstPairs.genuine[0].candidate).toMatch(/^(2|4)_7/);
  expect((await studyOf(folder, { enroll: 3 })).suspects).toContainEqual(suspects[0]);
});

test('a rejected image is scored, is a false reject, and is no evidence against false accepts', async () => {
  const folder = prints(2, 3);
  printFile(folder, 1, 1, { x: 1000 });
  const study = await studyOf(folder);
  expect(study.rejectDetails).toEqual({ WINBIO_FP_POOR_QUALITY: 1 });
  expect(study).toMatchObject({
    comparisons: 15,
    failureToAcquire: { errors: 1, trials: 6 },
    fmr: { errors: 0, trials: 9 },
    far: { errors: 0, trials: 6 },
    frr: { errors: 2, trials: 6 },
  });
});

test('a finger of which nothing can be read fails to enroll', async () => {
  const folder = prints(2, 2);
  for (const impression of [1, 2]) printFile(folder, 3, impression, { x: 1000 });
  expect((await studyOf(folder)).failureToEnroll).toMatchObject({ errors: 1, trials: 3 });
});

test('a smaller and coarser sensor is measured beside the whole images', async () => {
  const study = await studyOf(prints(3, 3), { resample: 300, crop: { width: 32, height: 24 }, baseline: true });
  expect(study).toMatchObject({ image: { width: 32, height: 24, dpi: 300 }, sensorClass: 'small' });
  expect(study.baseline.image).toMatchObject({ width: 288, dpi: 500 });
  expect(study.frr.rate).toBeGreaterThan(study.baseline.frr.rate);
  expect(study.hello).toContainEqual(expect.objectContaining({ requirement: '320 dpi or more', verdict: 'not met' }));
});

test('a subfolder is a finger, and broken or circular links stop nothing', async (context) => {
  needPosix(context, 'links');
  const folder = scratch();
  for (const [finger, name] of ['left_thumb', 'Zoë 2'].entries()) {
    mkdirSync(join(folder, name));
    for (const impression of [10, 2]) printFile(join(folder, name), finger, impression);
  }
  symlinkSync(folder, join(folder, 'loop'));
  symlinkSync(join(folder, 'gone'), join(folder, 'a_1.png'));
  writeFileSync(join(folder, 'left_thumb', 'Thumbs.db'), 'stray');
  const { protocol, study } = await evaluate({ folder, threads: 1 });
  expect(protocol.fingers).toEqual(['left_thumb', 'Zoë 2']);
  expect(protocol.candidateNames.slice(0, 2)).toEqual(['left_thumb/0_2.png', 'left_thumb/0_10.png']);
  expect(study.skipped.map(({ name }) => name)).toEqual(['a_1.png', 'left_thumb/Thumbs.db', 'loop']);
});

test.for(['Extracting', 'Comparing', 'Analysing'])('a study can be cancelled while %s', async (stage) => {
  const abort = new AbortController();
  const onProgress = (progress) => progress.stage === stage && abort.abort();
  await expect(evaluate({ folder: prints(2, 2), threads: 1 }, { signal: abort.signal, onProgress })).rejects.toThrow(
    /abort/,
  );
});
