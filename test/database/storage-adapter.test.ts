import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { identityOf } from '../../database/accounts.ts';
import { SqliteStorage } from '../../database/storage-adapter.ts';
import { HR, hresultName } from '../../winbio/hresult.ts';
import { IdentityType, NO_IDENTITY, sameIdentity, WILDCARD } from '../../winbio/identity.ts';
import { recordsOf } from '../../winbio/result-set.ts';
import { ANY_FINGER } from '../../winbio/sub-factor.ts';
import { scratch } from '../support/scratch.ts';

const ID = '00000000-0000-0000-0000-000000000001';
const FORMAT = '00000000-0000-0000-0000-0000000000f0';
const ann = identityOf('Ann');
const everyone = { identity: WILDCARD, subFactor: ANY_FINGER };
const record = (changes) => ({
  identity: ann,
  subFactor: 2,
  indexVector: [1, 2],
  templateBlob: Uint8Array.of(9),
  payloadBlob: new Uint8Array(0),
  ...changes,
});
const name = ({ hr }) => hresultName(hr).replace('WINBIO_E_', '');

function attached() {
  const storage = new SqliteStorage();
  storage.attach();
  onTestFinished(() => void storage.detach());
  return storage;
}

function created(filePath = join(scratch(), 'a.db'), databaseId = ID) {
  const storage = attached();
  const path = { databaseId, filePath, connectString: '' };
  const create = () =>
    storage.createDatabase({ ...path, factor: 8, format: FORMAT, indexElementCount: 2, initialSize: 32 });
  create();
  return { storage, path, create, add: (changes) => name(storage.addRecord({ recordContents: record(changes) })) };
}

test('a database is created once, keeps its format and records, and is gone after it is erased', () => {
  const { storage, path, create, add } = created();
  add();
  expect(name(storage.openDatabase(path))).toBe('INVALID_DEVICE_STATE');
  storage.closeDatabase();
  expect(add()).toBe('INVALID_DEVICE_STATE');
  expect(name(create())).toBe('DATABASE_ALREADY_EXISTS');
  storage.openDatabase(path);
  expect(storage.getDataFormat()).toMatchObject({ format: FORMAT, version: { majorVersion: 1 } });
  expect(storage.getDatabaseSize().totalRecordCount).toBe(1);
  expect(name(storage.eraseDatabase(path))).toBe('S_OK');
  expect(name(storage.openDatabase(path))).toBe('DATABASE_CANT_FIND');
  create();
  expect(storage.getDatabaseSize().totalRecordCount).toBe(0);
  expect(name(attached().openDatabase({ ...path, filePath: `${path.filePath}.missing` }))).toBe('DATABASE_CANT_FIND');
});

test('two databases in one file do not see each other', () => {
  const first = created();
  const second = created(first.path.filePath, '00000000-0000-0000-0000-000000000002');
  expect([first.add(), second.add()]).toEqual(['S_OK', 'S_OK']);
  second.storage.deleteRecord(everyone);
  expect([first, second].map(({ storage }) => storage.getDatabaseSize().totalRecordCount)).toEqual([1, 0]);
});

test('bad arguments have their codes', () => {
  const { storage, add } = created();
  for (const changes of [
    { identity: WILDCARD },
    { identity: NO_IDENTITY },
    { subFactor: 0 },
    { subFactor: ANY_FINGER },
    { templateBlob: new Uint8Array(0) },
  ]) {
    expect(add(changes)).toBe('E_INVALIDARG');
  }
  expect(add({ indexVector: [1] })).toBe('DATABASE_BAD_INDEX_VECTOR');
  expect(name(storage.queryByContent({ subFactor: 2, indexVector: [] }))).toBe('DATABASE_BAD_INDEX_VECTOR');
  expect(name(storage.queryByContent({ subFactor: 0, indexVector: [1, 2] }))).toBe('E_INVALIDARG');
  expect(name(storage.deleteRecord({ identity: ann, subFactor: 0 }))).toBe('E_INVALIDARG');
  expect(
    name(storage.deleteRecord({ ...everyone, identity: { type: IdentityType.WILDCARD, value: new Uint8Array(4) } })),
  ).toBe('E_INVALIDARG');
});

test('the cursor starts on the first record, stops on the last, and goes with the result set', () => {
  const { storage, add } = created();
  const current = () => storage.getCurrentRecord().recordContents.subFactor;
  add({ subFactor: 0xf5 });
  add({ subFactor: 0xf6 });
  storage.queryBySubject(everyone);
  expect([current(), current()]).toEqual([0xf5, 0xf5]);
  expect([name(storage.nextRecord()), name(storage.nextRecord()), current()]).toEqual([
    'S_OK',
    'DATABASE_NO_MORE_RECORDS',
    0xf6,
  ]);
  storage.firstRecord();
  expect(current()).toBe(0xf5);
  for (const drop of [() => storage.clearContext(), () => storage.queryBySubject({ identity: ann, subFactor: 1 })]) {
    storage.queryBySubject(everyone);
    drop();
    for (const call of ['getRecordCount', 'firstRecord', 'nextRecord', 'getCurrentRecord'])
      expect(name(storage[call]())).toBe('DATABASE_NO_RESULTS');
  }
});

test('a record that another process deletes during a walk is passed over', () => {
  const { storage, path, add } = created();
  for (const subFactor of [1, 2, 3]) add({ subFactor });
  const query = storage.queryBySubject(everyone);
  const other = attached();
  other.openDatabase(path);
  other.deleteRecord({ identity: ann, subFactor: 2 });
  expect(Array.from(recordsOf(storage, query), ({ subFactor }) => subFactor)).toEqual([1, 3]);
});

test('any series of adds, deletes and queries agrees with a list', async () => {
  const { storage } = created();
  const identity = fc.constantFrom(ann, identityOf('Bo'), identityOf('{00000000-0000-0000-0000-000000000009}'));
  const subFactor = fc.integer({ min: 1, max: 2 });
  const indexVector = fc.constantFrom([1, 2], [2, 0xffffffff]);
  const subject = fc.record({
    identity: fc.oneof(identity, fc.constant(WILDCARD)),
    subFactor: fc.oneof(subFactor, fc.constant(ANY_FINGER)),
  });
  const step = fc.record({
    added: fc.record({
      identity,
      subFactor,
      indexVector,
      templateBlob: fc.uint8Array({ minLength: 1 }),
      payloadBlob: fc.uint8Array(),
    }),
    asked: subject,
    indexVector,
    deletes: fc.boolean(),
  });
  const hasFinger = (asked, stored) => asked.subFactor === ANY_FINGER || asked.subFactor === stored.subFactor;
  const covers = (asked, stored) =>
    (asked.identity === WILDCARD || sameIdentity(asked.identity, stored.identity)) && hasFinger(asked, stored);
  await fc.assert(
    fc.property(fc.array(step), (steps) => {
      storage.deleteRecord(everyone);
      let model = [];
      for (const { added, asked, indexVector, deletes } of steps) {
        const isNew = !model.some((stored) => covers(added, stored));
        expect(storage.addRecord({ recordContents: added }).hr).toBe(
          isNew ? HR.S_OK : HR.WINBIO_E_DUPLICATE_ENROLLMENT,
        );
        if (isNew) model.push({ ...added });
        const found = model.filter((stored) => covers(asked, stored));
        expect([...recordsOf(storage, storage.queryBySubject(asked))]).toEqual(found);
        const similar = model.filter((stored) => hasFinger(asked, stored) && stored.indexVector === indexVector);
        expect([...recordsOf(storage, storage.queryByContent({ subFactor: asked.subFactor, indexVector }))]).toEqual(
          similar,
        );
        if (!deletes) continue;
        expect(storage.deleteRecord(asked).hr).toBe(found.length ? HR.S_OK : HR.WINBIO_E_DATABASE_NO_SUCH_RECORD);
        model = model.filter((stored) => !found.includes(stored));
      }
    }),
    { numRuns: 40 },
  );
});
