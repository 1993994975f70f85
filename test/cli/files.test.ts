import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readImage } from '../../formats/image.ts';
import { toHex } from '../../winbio/bytes.ts';
import { birOf, RIDGES, ridgesBir, withUint32 } from '../formats/samples.ts';
import { cli } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';

function folderWith(files) {
  const cwd = scratch();
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(cwd, name), bytes);
  return {
    run: (line) => cli(line.split(' '), { cwd }),
    read: (name) => new Uint8Array(readFileSync(join(cwd, name))),
    has: (name) => existsSync(join(cwd, name)),
  };
}

test('inspect lists fields and findings, and a finding is no failure', async () => {
  const { run } = folderWith({ 'a.bin': withUint32(ridgesBir(), 36, 0x20) });
  const { status, stdout } = await run('inspect a.bin');
  expect(status).toBe(0);
  expect(stdout).toContain('Image 1: 67 x 45, 508 dpi, right-index');
  expect(stdout).toMatch(/124 +2 +HorizontalLineLength +67 +Width/);
  expect(stdout).toContain('warning: at 36, DataFlags lacks OPTION_MASK_PRESENT');
  expect((await run('inspect a.bin --json')).json).toMatchObject({
    format: 'BIR',
    images: [{ width: 67 }],
    findings: [{ field: 'DataFlags' }],
  });
});

test.for(['inspect cut.bir --json', 'convert cut.bir out.png --json'])(
  '%s exits with 2 and names the file',
  async (line) => {
    const { run, has } = folderWith({ 'cut.bir': ridgesBir().subarray(0, 300) });
    const result = await run(line);
    expect(result).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^error: Cannot read cut.bir: .*cut off.*\n$/),
    });
    expect(result.json.ok).toBe(false);
    expect(has('out.png')).toBe(false);
  },
);

test('convert takes raw pixels, tells of the resolution, and replaces only with --force', async () => {
  const { run, read } = folderWith({ 'a.raw': RIDGES.pixels });
  expect(await run('convert a.raw A.PNG --size 67x45')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('500 dpi is assumed'),
  });
  expect((await run('convert a.raw A.PNG --size 67x45 --dpi 700')).status).toBe(2);
  expect(readImage(read('A.PNG'))).toEqual({ ...RIDGES, dpi: 500 });
  expect((await run('convert a.raw A.PNG --size 67x45 --dpi 700 --force')).status).toBe(0);
  expect(readImage(read('A.PNG')).dpi).toBe(700);
});

test('convert gets the exact BIR out of a dump, or one view out of it', async () => {
  const inverted = RIDGES.pixels.map((grey) => 255 - grey);
  const bir = birOf([RIDGES.pixels, inverted]);
  const { run, read } = folderWith({ 'dump.txt': toHex(bir) });
  await run('convert dump.txt a.bir');
  await run('convert dump.txt second --view 2 --format bmp');
  expect(read('a.bir')).toEqual(bir);
  expect(readImage(read('second')).pixels).toEqual(inverted);
});

test('an export reads back as a folder sensor', async () => {
  const { run } = folderWith({});
  expect((await run('export --out out --db a.db')).status).toBe(2);
  expect((await run('enroll --identity =1+1 --finger right-index --sensor virtual --db a.db')).status).toBe(0);
  expect((await run('export --out out --db a.db --json')).json.files).toBeGreaterThan(0);
  expect((await run('identify --sensor folder:out --db a.db --json')).json).toMatchObject({
    result: 'S_OK',
    identity: '=1+1',
  });
});
