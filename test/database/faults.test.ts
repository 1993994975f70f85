import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { Captures } from '../../database/captures.ts';
import { Connection } from '../../database/connection.ts';
import { MIGRATIONS } from '../../database/schema.ts';
import { enroll } from '../../unit/handle/enroll.ts';
import { cli } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';
import { openTestUnit } from '../support/units.ts';

const capture = { sensor: 's', purpose: 'capture', result: 'S_OK' };
const ENROLL = ['enroll', '--identity', 'Ann', '--finger', '2', '--sensor', 'virtual'];

function database() {
  const path = join(scratch(), 'a.db');
  const db = new Connection(path);
  new Captures(db).add(capture, new Uint8Array(50_000));
  db.close();
  return path;
}

const withSql = (sql) => (path) => new Database(path).exec(sql).close();

test.for([
  ['read-only', (path) => chmodSync(path, 0o400), /read-only/],
  ['not SQLite', (path) => writeFileSync(path, 'Dear diary, '.repeat(99)), /not a Ridgebench database/],
  ["another program's", withSql('PRAGMA application_id = 0; PRAGMA user_version = 0'), /not a Ridgebench database/],
  ['from a newer version', withSql('PRAGMA user_version = 99'), /newer Ridgebench \(format 99/],
  ['cut off', (path) => truncateSync(path, 10_000), /is damaged/],
  [
    'overwritten in the middle',
    (path) => writeFileSync(path, readFileSync(path).fill(0xff, 4096, 16_384)),
    /is damaged/,
  ],
])('a database that is %s gets its own message, and is left unchanged', async ([, spoil, message]) => {
  const path = database();
  spoil(path);
  const before = readFileSync(path);
  const { status, stderr } = await cli([...ENROLL, '--db', path]);
  expect({ status, stderr }).toEqual({ status: 3, stderr: expect.stringMatching(message) });
  expect(stderr).toContain(path);
  expect(readFileSync(path).equals(before)).toBe(true);
  expect(readdirSync(dirname(path))).toEqual(['a.db']);
});

test('a folder is no database', () => {
  const path = join(scratch(), 'a.db');
  mkdirSync(path);
  expect(() => new Connection(path)).toThrow(/cannot be opened/);
});

test('a full disk is named, and nothing is changed', () => {
  const path = database();
  const before = readFileSync(path);
  const db = new Connection(path);
  // SQLite reports this limit exactly as it does a full disk.
  db.all('PRAGMA max_page_count = 1');
  expect(() => new Captures(db).add(capture, new Uint8Array(50_000))).toThrow(/disk is full/);
  db.close();
  expect(readFileSync(path).equals(before)).toBe(true);
});

test('a read-only database still identifies', async () => {
  const { unit } = await openTestUnit();
  await enroll(unit, { identity: 'Ann', finger: 2 });
  chmodSync(unit.options.db, 0o400);
  expect(await cli(['identify', '--sensor', 'virtual', '--db', unit.options.db])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/not kept.*read-only/),
  });
});

test('a migration runs after a backup, and one that fails changes nothing', () => {
  const path = database();
  const before = readFileSync(path);
  const backup = `${path}.v${MIGRATIONS.length}.backup`;
  expect(() => new Connection(path, [...MIGRATIONS, 'DELETE FROM captures; NOT SQL'])).toThrow(/syntax error/);
  expect(readFileSync(path).equals(before)).toBe(true);

  const migrated = new Connection(path, [...MIGRATIONS, 'DELETE FROM captures']);
  const saved = new Connection(backup);
  expect([migrated, saved].map((db) => new Captures(db).list().length)).toEqual([0, 1]);
  if (process.platform !== 'win32') expect(statSync(backup).mode & 0o777).toBe(0o600);
  for (const db of [migrated, saved]) db.close();
});

test("the database is its owner's alone, and what is deleted leaves no byte in it", async () => {
  const path = join(scratch(), 'new', 'a.db');
  const { unit } = await openTestUnit({ db: path });
  await enroll(unit, { identity: 'Annabelle Secret', finger: 2 });
  if (process.platform !== 'win32')
    expect([path, dirname(path)].map((file) => statSync(file).mode & 0o777)).toEqual([0o600, 0o700]);

  const db = new Connection(path);
  const captures = new Captures(db);
  const blobs = [db.get('SELECT template FROM records').template, ...captures.list().map(({ id }) => captures.bir(id))];
  const pieces = blobs.flatMap((blob) =>
    Array.from({ length: 40 }, (_, i) => Buffer.from(blob.subarray((i * blob.length) / 40).subarray(0, 24))),
  );
  const traces = () =>
    [Buffer.from('Annabelle'), ...pieces.filter((piece) => new Set(piece).size > 8)].filter((piece) =>
      readFileSync(path).includes(piece),
    );
  expect(traces().length).toBeGreaterThan(60);
  await unit.deleteTemplates({ identity: 'Annabelle Secret' });
  captures.delete(captures.list().map(({ id }) => id));
  db.close();
  expect(traces()).toEqual([]);
  expect(existsSync(`${path}-journal`) || existsSync(`${path}-wal`)).toBe(false);
});

test('the history keeps the newest captures up to its limit, and none when it is off', () => {
  const db = new Connection(database());
  const captures = new Captures(db);
  captures.setLimit(2);
  for (let i = 0; i < 3; i++) captures.add(capture);
  expect(captures.list().map(({ id }) => id)).toEqual([3, 4]);
  captures.setLimit(0);
  expect([captures.add(capture), captures.list()]).toEqual([undefined, []]);
  db.close();
});
