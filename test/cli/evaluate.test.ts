import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare, extract, templateOf } from '../../engine/index.ts';
import { cli, startCli } from '../support/cli.ts';
import { needPosix } from '../support/needs.ts';
import { print, printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';

/** Three fingers of three impressions, and a place for results. */
function setUp() {
  const [folder, out] = [scratch(), scratch()];
  for (const finger of [1, 2, 3]) for (const impression of [1, 2, 3]) printFile(folder, finger, impression);
  return { folder, scores: join(out, 'scores.csv'), report: join(out, 'report.html') };
}

const rowsOf = (path) =>
  readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));

const scoreOf = (probe, ...enrolled) =>
  Math.fround(compare(extract(print(...probe)), templateOf(...enrolled.map((each) => extract(print(...each))))));

test("the scores file has the engine's score for every pair, on any number of threads, and stray files stop nothing", async () => {
  const { folder, scores } = setUp();
  printFile(folder, 3, 4, { x: 1000 });
  writeFileSync(join(folder, 'Thumbs.db'), 'stray');
  writeFileSync(join(folder, '1_4.png'), readFileSync(join(folder, '1_1.png')).subarray(0, 99));

  const { status, json, stderr } = await cli(['evaluate', folder, '--scores', scores, '--threads', 3, '--json']);
  expect(status).toBe(0);
  expect(json).toMatchObject({ samples: 10, fingers: 3, failureToAcquire: { errors: 1 }, fnmr: { trials: 12 } });
  expect(stderr).toMatch(/Skipped 1_4\.png.*Skipped Thumbs\.db/s);
  const [head, ...rows] = rowsOf(scores);
  expect(head).toEqual(['probe', 'candidate', 'score']);
  expect(new Set(rows.map((row) => String(row.slice(0, 2).sort()))).size).toBe(45);
  expect(rows).toHaveLength(45);
  expect([...rows[0].slice(0, 2), Math.fround(rows[0][2])]).toEqual(['1_1.png', '1_2.png', scoreOf([1, 1], [1, 2])]);

  const { stdout } = await cli(['evaluate', folder, '--scores', scores, '--threads', 1]);
  expect(rowsOf(scores)).toEqual([head, ...rows]);
  expect(stdout).toMatch(/Equal error rate.*NOT PROVEN +False accept rate below 0.001 %/s);
});

test('--enroll tries each image against every finger, its own without that image', async () => {
  const { folder, scores } = setUp();
  await cli(['evaluate', folder, '--scores', scores, '--enroll', 2]);
  const rows = rowsOf(scores).slice(1);
  expect(rows).toHaveLength(27);
  expect([...rows[3].slice(0, 2), Math.fround(rows[3][2])]).toEqual(['1_2.png', '1', scoreOf([1, 2], [1, 1], [1, 3])]);
});

test('names stay text in the scores and the report, which holds prints only when asked', async (context) => {
  needPosix(context, 'file names');
  const { folder, scores, report } = setUp();
  renameSync(join(folder, '1_1.png'), join(folder, '=1+1,"<b>_1.png'));
  await cli(['evaluate', folder, '--scores', scores, '--report', report, '--crop', '160x160']);
  expect(readFileSync(scores, 'utf8')).toContain(`\n"'=1+1,""<b>_1.png",1_2.png,`);
  const html = readFileSync(report, 'utf8');
  expect(html).toMatch(/160 × 160.*Score distributions.*DET.*Whole images.*not measured.*&#60;b&#62;_1\.png/s);
  expect(html).not.toMatch(/<b>|<img|<script|base64|href|NaN|undefined/);
  expect(html).not.toContain(folder);

  await cli(['evaluate', folder, '--report', report, '--images']);
  expect(readFileSync(report, 'utf8')).toContain('<img src="data:image/png;base64,');
});

test('bad input is named, with status 2, and overwrites nothing', async () => {
  const { folder, scores } = setUp();
  const first = join(folder, '1_1.png');
  const before = readFileSync(first);
  for (const [args, message] of [
    [[join(folder, 'absent')], 'no such file'],
    [[scratch()], 'A study needs two fingers'],
    [[folder, '--enroll', 3], 'at most 2 can be enrolled'],
    [[folder, '--crop', '0x9'], 'width and a height'],
    [[folder, '--scores', first], 'an input of this run'],
    [[folder, '--scores', join(scores, 'a.csv')], 'Cannot write'],
  ]) {
    expect(await cli(['evaluate', ...args])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  }
  expect(readFileSync(first)).toEqual(before);
});

test('Ctrl-C ends a study and leaves no scores file', async (context) => {
  needPosix(context, 'signals');
  const { folder, scores } = setUp();
  const png = readFileSync(join(folder, '1_1.png'));
  for (let copy = 0; copy < 500; copy++) writeFileSync(join(folder, `4_${copy}.png`), png);
  const { child, ended } = startCli(['evaluate', folder, '--scores', scores, '--threads', 1]);
  child.stderr.once('data', () => child.kill('SIGINT'));
  expect(await ended).toMatchObject({ status: 130, stdout: '' });
  expect(existsSync(scores)).toBe(false);
});

test('a grouping that the scores contradict is said first, with a --names that mends it', async () => {
  const folder = scratch();
  for (let finger = 0; finger < 4; finger++) {
    const subject = join(folder, `user${finger >> 1}`);
    mkdirSync(subject, { recursive: true });
    for (const impression of [1, 2, 3]) printFile(subject, finger, impression);
  }
  const { stdout } = await cli(['evaluate', folder]);
  expect(stdout).toMatch(/contradict the grouping.*grouped by their subfolders: 12 files of 2 fingers.*Equal error/s);
  const [, names] = /--names "(.*?)"/.exec(stdout);
  const { json } = await cli(['evaluate', folder, '--names', names, '--enroll', 2, '--json']);
  expect(json).toMatchObject({ fingers: 4, eer: { rate: 0 }, grouping: { names, impressions: [3, 3] } });
  expect(json.grouping.contradiction).toBeUndefined();
  expect((await cli(['evaluate', folder, '--enroll', 2, '--json'])).stderr).toContain(`--names "${names}"`);
});
