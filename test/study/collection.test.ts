import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Captures } from '../../database/captures.ts';
import { Connection } from '../../database/connection.ts';
import { Collection } from '../../study/collection.ts';
import { evaluate } from '../../study/evaluate.ts';
import { birOf, print } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';

const ROUTINE = { fingers: ['right-index'], touches: 2 };
const SENSOR = { model: 'Strip 9', kind: 'swipe' };
const slot = (subject, touch) => ({ subject: `S00${subject}`, finger: 'right-index', touch });

function twoSubjects() {
  const collection = Collection.create(join(scratch(), 'prints'), ROUTINE);
  collection.addSubject();
  for (const subject of [1, 2])
    for (const touch of [1, 2]) collection.store(slot(subject, touch), print(subject, touch), SENSOR);
  return collection;
}

test('a collection resumes from its folder, which only its owner can read', () => {
  const { folder } = Collection.create(join(scratch(), 'prints'), ROUTINE);
  new Collection(folder).store(slot(1, 2), print(1, 1), SENSOR);
  expect(new Collection(folder).state.taken).toEqual({ S001: [false, true] });
  if (process.platform === 'win32') return;
  const modes = ['.', ...readdirSync(folder)].map((name) => statSync(join(folder, name)).mode & 0o777);
  expect(modes).toEqual([0o700, 0o600, 0o600]);
});

test('a study reads the folder, takes the class from its sensor, and tells of retakes', async () => {
  const collection = twoSubjects();
  collection.store(slot(1, 1), print(1, 3), SENSOR);
  const { study } = await evaluate({ folder: collection.folder, threads: 1 });
  expect(study).toMatchObject({ samples: 4, fingers: 2, skipped: [], sensorClass: 'swipe', fnmr: { errors: 0 } });
  expect(study.notices).toEqual([expect.stringContaining('1 sample had a retake')]);
});

test('erasing a subject takes their files and the copies in the history, and nobody else’s', async () => {
  const collection = twoSubjects();
  const db = new Connection(join(scratch(), 'bench.db'));
  onTestFinished(() => db.close());
  const history = new Captures(db);
  const [, other] = [1, 2].map((subject) =>
    history.add({ sensor: 'Image files', purpose: 'identify', result: 'S_OK' }, birOf(print(subject, 1))),
  );
  const isInDatabase = () => readFileSync(db.path).includes(print(1, 1).pixels.subarray(50_000, 50_064));
  expect(isInDatabase()).toBe(true);

  expect(await collection.eraseSubject('S001', history)).toEqual({ files: 2, captures: 1 });
  expect(readdirSync(collection.folder).sort()).toEqual([
    'S002_right-index_1.png',
    'S002_right-index_2.png',
    'collection.json',
  ]);
  expect(history.list()).toEqual([other]);
  expect(isInDatabase()).toBe(false);
  collection.addSubject();
  expect(collection.plan.subjects).toEqual(['S002', 'S003']);
});

test('what would spoil a collection is refused, and nothing is lost', () => {
  const collection = twoSubjects();
  const before = collection.state;
  expect(() => Collection.create(collection.folder, ROUTINE)).toThrow('empty folder');
  expect(() => collection.store(slot(3, 1), print(1, 1), SENSOR)).toThrow('no touch 1 of S003');
  expect(() => collection.store(slot(1, 1), print(1, 1), { model: 'Other', kind: 'touch' })).toThrow(
    'begun on Strip 9',
  );
  expect(collection.state).toEqual(before);
  writeFileSync(join(collection.folder, 'collection.json'), JSON.stringify({ ...before, version: 2 }));
  expect(() => collection.addSubject()).toThrow('newer Ridgebench');
});
