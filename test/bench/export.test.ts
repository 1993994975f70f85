import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { exportCaptures } from '../../bench/export/export.ts';
import { Captures } from '../../database/captures.ts';
import { Connection } from '../../database/connection.ts';
import { readImage } from '../../formats/image.ts';
import { encodeVendorBir } from '../../winbio/bir.ts';
import { concatBytes } from '../../winbio/bytes.ts';
import { RIDGES, ridgesBir } from '../formats/samples.ts';
import { needCommand } from '../support/needs.ts';
import { scratch } from '../support/scratch.ts';

const PADDED = concatBytes(ridgesBir(), [1, 2, 3]);

function history() {
  const db = new Connection(join(scratch(), 'bench.db'));
  onTestFinished(() => db.close());
  const captures = new Captures(db);
  const facts = { sensor: 'virtual', purpose: 'enroll', result: 'S_OK' };
  captures.add({ ...facts, identity: '=1+1', finger: 'right-index', quality: 80 }, PADDED);
  captures.add({ ...facts, identity: '../Zoë, "Z"' }, ridgesBir());
  captures.add(facts, encodeVendorBir(Uint8Array.of(1), 0x20, { purpose: 1 }));
  captures.add({ ...facts, result: 'WINBIO_E_BAD_CAPTURE', rejectDetail: 'WINBIO_FP_TOO_LEFT' });
  return captures;
}

const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8')).captures;
const FILES = ['000001-1-1-right-index.bir', '000002-Zoë-Z.bir', '000003.bir', 'manifest.csv', 'manifest.json'];

test('a folder gets each BIR as it was, and a manifest', async () => {
  const out = join(scratch(), 'new', 'export');
  expect(await exportCaptures(history(), { path: out })).toEqual({ path: out, captures: 4, files: 3, keptAsBir: 0 });
  expect(readdirSync(out)).toEqual(FILES);
  expect(new Uint8Array(readFileSync(join(out, FILES[0])))).toEqual(PADDED);
  expect(manifestIn(out)).toMatchObject([
    { file: FILES[0], identity: '=1+1', quality: 80, sha256: createHash('sha256').update(PADDED).digest('hex') },
    { identity: '../Zoë, "Z"' },
    { identity: null },
    { file: null, rejectDetail: 'WINBIO_FP_TOO_LEFT' },
  ]);
  const lines = readFileSync(join(out, 'manifest.csv'), 'utf8').split('\r\n');
  expect(lines[0]).toMatch(/^\ufefffile,id,time,/);
  expect(lines[1]).toContain(",'=1+1,");
  expect(lines[2]).toContain(',"../Zoë, ""Z""",');
  if (process.platform !== 'win32')
    expect([out, join(out, FILES[0])].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
});

test('a zip holds the same, and is not replaced unasked', async (context) => {
  needCommand(context, 'unzip');
  const [captures, folder] = [history(), scratch()];
  const zip = join(folder, 'all.ZIP');
  await exportCaptures(captures, { path: zip });
  await expect(exportCaptures(captures, { path: zip }, { ids: [2] })).rejects.toThrow(/exists already/);
  execFileSync('unzip', ['-q', zip, '-d', join(folder, 'out')], { env: { ...process.env, LC_ALL: 'C.UTF-8' } });
  expect(readdirSync(join(folder, 'out'))).toEqual(FILES);
  expect(new Uint8Array(readFileSync(join(folder, 'out', FILES[0])))).toEqual(PADDED);
  expect(readdirSync(folder)).toEqual(['all.ZIP', 'out']);
});

test('a capture without an image stays a BIR, and the manifest says why', async () => {
  const out = scratch();
  expect(await exportCaptures(history(), { path: out }, { ids: [3, 2], format: 'png' })).toMatchObject({
    files: 2,
    keptAsBir: 1,
  });
  const [image, vendor] = manifestIn(out);
  expect(readImage(readFileSync(join(out, image.file)))).toEqual({ ...RIDGES, dpi: 508 });
  expect(vendor).toMatchObject({ file: '000003.bir', note: expect.stringContaining('holds no image') });
});

test("replacing an export leaves the user's other files alone", async () => {
  const [captures, out] = [history(), scratch()];
  writeFileSync(join(out, 'notes.txt'), 'mine');
  await exportCaptures(captures, { path: out });
  await expect(exportCaptures(captures, { path: out }, { ids: [3] })).rejects.toThrow(/manifest.csv already/);
  expect(readdirSync(out)).toEqual([...FILES, 'notes.txt']);
  await exportCaptures(captures, { path: out, force: true }, { ids: [3] });
  expect(readdirSync(out)).toEqual([...FILES.slice(2), 'notes.txt']);
});

test('a file of the same name stops the export before anything appears', async () => {
  const out = scratch();
  writeFileSync(join(out, FILES[2]), 'mine');
  await expect(exportCaptures(history(), { path: out })).rejects.toThrow(FILES[2]);
  expect(readdirSync(out)).toEqual([FILES[2]]);
});

test.for(['folder', 'all.zip'])('%s does not exist until it is complete, and a cancel leaves nothing', async (name) => {
  const folder = scratch();
  const abort = new AbortController();
  const seen = [];
  const onProgress = (done, total) => {
    seen.push(existsSync(join(folder, name)));
    if (done === total) abort.abort();
  };
  await expect(
    exportCaptures(history(), { path: join(folder, name) }, { signal: abort.signal, onProgress }),
  ).rejects.toThrow(/abort/);
  expect(seen).toEqual([false, false, false, false]);
  expect(readdirSync(folder)).toEqual([]);
});

test('what a killed export left is removed by the next, but not the work of a live one', async () => {
  const folder = scratch();
  const dead = execFileSync(process.execPath, ['-p', 'process.pid'], { encoding: 'utf8', env: {} }).trim();
  const [stale, live] = [dead, process.pid].map((pid) => `.ridgebench-${pid}-00000000.partial`);
  for (const name of [stale, live]) mkdirSync(join(folder, name));
  await exportCaptures(history(), { path: join(folder, 'out') });
  expect(readdirSync(folder)).toEqual([live, 'out']);
});

test('an unknown id is refused', async () => {
  await expect(exportCaptures(history(), { path: scratch() }, { ids: [1, 9] })).rejects.toThrow(
    'no capture with the id 9',
  );
});
