// The storage adapter's databases and records.

import { existsSync } from 'node:fs';
import { checked } from '../../../unit/process/checked.ts';
import type { StorageAdapter } from '../../../winbio/adapters.ts';
import { NO_BYTES } from '../../../winbio/bytes.ts';
import { NULL_GUID } from '../../../winbio/guid.ts';
import { failed, HR } from '../../../winbio/hresult.ts';
import { WILDCARD } from '../../../winbio/identity.ts';
import type { StorageRecord } from '../../../winbio/slot.ts';
import { ANY_FINGER, NO_FINGER, UNNAMED_FINGER } from '../../../winbio/sub-factor.ts';
import { storesOnChip } from '../allowances.ts';
import { type Check, must, observed, should } from '../check.ts';
import { doubt, E_INVALIDARG, implemented, refuses, returns, S_OK, same, skipUnless } from '../expect.ts';
import {
  ALICE_OTHER,
  createDatabase,
  type Database,
  expectRecord,
  expectStored,
  FORMAT,
  NOBODY,
  queried,
  recordOf,
  STOCK,
  stocked,
  withDatabase,
} from '../records.ts';
import type { Rig } from '../rig.ts';
import { EVERYONE } from '../steps.ts';
import { ALICE, BOB, CAROL } from '../subjects.ts';
import { stateChecks } from './pointers.ts';

const NO_RESULTS = HR.WINBIO_E_DATABASE_NO_RESULTS;
const CANT_FIND = HR.WINBIO_E_DATABASE_CANT_FIND;
const BAD_INDEX = HR.WINBIO_E_DATABASE_BAD_INDEX_VECTOR;
const ALWAYS_OPEN = "A chip's database always exists, and need not be opened.";

/** Attached, with no database open. A chip's is always there. */
function unopened(rig: Rig): StorageAdapter {
  const { storage } = rig.attach();
  skipUnless(!storesOnChip(rig), ALWAYS_OPEN);
  return storage;
}

function closed(rig: Rig): Database {
  skipUnless(!rig.onChip, ALWAYS_OPEN);
  const database = stocked(rig);
  skipUnless(!storesOnChip(rig), ALWAYS_OPEN);
  checked('StorageAdapterCloseDatabase', database.storage.closeDatabase());
  return database;
}

const databaseChecks: Check[] = [
  must('storage.create-database.opens', 'CreateDatabase succeeds, and leaves an empty database open.', (rig) => {
    const storage = unopened(rig);
    returns(createDatabase(rig, rig.pipeline.engine.queryIndexVectorSize().indexElementCount ?? 0), S_OK);
    returns(storage.queryBySubject(EVERYONE), [NO_RESULTS, S_OK]);
  }),
  should('storage.create-database.exists', 'Creating a database that exists gives ALREADY_EXISTS.', (rig) =>
    returns(createDatabase(rig, closed(rig).indexLength), HR.WINBIO_E_DATABASE_ALREADY_EXISTS),
  ),
  should(
    'storage.create-database.unicode',
    'A path is UTF-16, so two that differ only beyond ASCII are two databases.',
    (rig) => {
      const storage = unopened(rig);
      const length = rig.pipeline.engine.queryIndexVectorSize().indexElementCount ?? 0;
      // The two letters have the same low byte.
      const [path, other] = ['ū', 'ɫ'].map((letter) => ({ ...rig.database, filePath: rig.database.filePath + letter }));
      returns(createDatabase(rig, length, path), S_OK);
      storage.closeDatabase();
      refuses(storage.openDatabase(other));
      returns(storage.openDatabase(path), S_OK);
    },
  ),
  must('storage.open-database.missing', 'Opening a database that does not exist gives CANT_FIND.', (rig) =>
    refuses(unopened(rig).openDatabase(rig.database), CANT_FIND),
  ),
  should('storage.open-database.twice', 'Opening a database while one is open is refused.', (rig) => {
    const { storage } = closed(rig);
    checked('StorageAdapterOpenDatabase', storage.openDatabase(rig.database));
    refuses(storage.openDatabase(rig.database));
  }),
  must('storage.close-database.flushes', 'The records are there after Close, Detach, Attach and Open.', (rig) => {
    const { storage, indexLength } = stocked(rig);
    returns(storage.closeDatabase(), S_OK);
    const instead = 'sequence.enroll.restart checks this with a real template.';
    skipUnless(!storesOnChip(rig), `The records live on a chip, which need not keep made-up ones. ${instead}`);
    rig.stop();
    const opened = rig.attach().storage.openDatabase(rig.database);
    const areBack = !failed(opened.hr) && storage.queryBySubject(ALICE).hr === S_OK;
    skipUnless(areBack || existsSync(rig.database.filePath), `The adapter keeps no file. ${instead}`);
    returns(opened, S_OK);
    for (const subject of STOCK) expectRecord(storage, recordOf(subject, indexLength));
  }),
  must('storage.close-database.drops-results', 'A result set ends with CloseDatabase.', (rig) => {
    const storage = queried(rig);
    storage.closeDatabase();
    refuses(storage.getCurrentRecord());
  }),
  must('storage.erase-database.erases', 'After EraseDatabase the records are gone.', (rig) => {
    const { storage } = closed(rig);
    returns(storage.eraseDatabase(rig.database), S_OK);
    const opened = returns(storage.openDatabase(rig.database), CANT_FIND, [S_OK, HR.WINBIO_E_DATABASE_CANT_OPEN]);
    if (opened.hr === S_OK) expectStored(storage);
  }),
  should('storage.erase-database.missing', 'Erasing a database that does not exist gives CANT_FIND or S_OK.', (rig) =>
    returns(unopened(rig).eraseDatabase(rig.database), [CANT_FIND, S_OK]),
  ),
  must('storage.erase-database.wrong-id', 'A file that holds another database is not erased.', (rig) =>
    refuses(
      closed(rig).storage.eraseDatabase({ ...rig.database, databaseId: FORMAT }),
      HR.WINBIO_E_DATABASE_CORRUPTED,
      CANT_FIND,
    ),
  ),
  must('storage.get-data-format.succeeds', 'GetDataFormat gives the format of the open database.', (rig) => {
    const { format = NULL_GUID } = returns(
      (rig.onChip ? rig.start() : withDatabase(rig)).storage.getDataFormat(),
      S_OK,
    );
    if (!rig.onChip && format !== FORMAT) doubt(`the format given at creation, ${FORMAT}`, format);
  }),
  must('storage.get-database-size.counts', 'TotalRecordCount is the records in use, and not the capacity.', (rig) => {
    const { storage } = stocked(rig);
    const before = returns(storage.getDatabaseSize(), S_OK);
    same('TotalRecordCount', before.totalRecordCount, STOCK.length);
    checked('StorageAdapterDeleteRecord', storage.deleteRecord(BOB));
    same('TotalRecordCount after a deletion', storage.getDatabaseSize().totalRecordCount, STOCK.length - 1);
  }),
];

function refusedRecord(rig: Rig, change: Partial<StorageRecord>): void {
  const { storage, indexLength } = withDatabase(rig);
  const added = storage.addRecord({ recordContents: { ...recordOf(ALICE, indexLength), ...change } });
  refuses(rig.onChip ? implemented(added) : added, E_INVALIDARG);
}

const recordChecks: Check[] = [
  must('storage.add-record.stores', 'A record comes back as it was added, under a SID or a GUID.', async (rig) => {
    const { storage, indexLength } = withDatabase(rig);
    skipUnless(!rig.onChip, 'A chip makes its own records.');
    const records = STOCK.map((subject) => recordOf(subject, indexLength));
    for (const recordContents of records) returns(storage.addRecord({ recordContents }), S_OK);
    for (const record of records) expectRecord(storage, record);
  }),
  should('storage.add-record.large', 'A template of 256 kB, as some engines make, is stored whole.', (rig) => {
    const { storage, indexLength } = withDatabase(rig);
    const templateBlob = Uint8Array.from({ length: 1 << 18 }, (_, i) => i % 251);
    const recordContents = { ...recordOf(ALICE, indexLength), templateBlob };
    returns(storage.addRecord({ recordContents }), S_OK);
    expectRecord(storage, recordContents);
  }),
  must('storage.add-record.copies', "AddRecord keeps no pointer into the caller's record.", (rig) => {
    const { storage, indexLength } = stocked(rig);
    const recordContents = recordOf({ ...BOB, subFactor: ALICE.subFactor }, indexLength);
    const { outcome, poisonInputs } = rig.probe('storage', 'addRecord', { recordContents });
    checked('StorageAdapterAddRecord', outcome);
    poisonInputs();
    expectRecord(storage, recordContents);
  }),
  must('storage.add-record.duplicate', 'A second record for one identity and finger is refused.', (rig) => {
    const { storage, indexLength } = stocked(rig);
    for (const subject of [ALICE, CAROL]) {
      const recordContents = { ...recordOf(BOB, indexLength), ...subject };
      returns(storage.addRecord({ recordContents }), HR.WINBIO_E_DUPLICATE_ENROLLMENT);
      expectRecord(storage, recordOf(subject, indexLength));
    }
  }),
  observed('storage.add-record.unnamed-fingers', 'Positions from 0xF5, which Windows uses, are accepted.', (rig) => {
    const { storage, indexLength } = stocked(rig);
    for (const subFactor of [UNNAMED_FINGER, UNNAMED_FINGER + 1, 0xfe]) {
      const recordContents = recordOf({ ...ALICE, subFactor }, indexLength);
      returns(storage.addRecord({ recordContents }), S_OK);
      expectRecord(storage, recordContents);
    }
  }),
  must('storage.add-record.index-length', 'An index vector of the wrong length gives BAD_INDEX_VECTOR.', (rig) => {
    const { storage, indexLength } = withDatabase(rig);
    returns(storage.addRecord({ recordContents: recordOf(ALICE, indexLength + 1) }), BAD_INDEX);
  }),
  should('storage.add-record.wildcard', 'A wildcard identity gives E_INVALIDARG.', (rig) =>
    refusedRecord(rig, { identity: WILDCARD }),
  ),
  should('storage.add-record.no-finger', 'Finger 0 gives E_INVALIDARG.', (rig) =>
    refusedRecord(rig, { subFactor: NO_FINGER }),
  ),
  should('storage.add-record.any-finger', 'Finger 0xFF gives E_INVALIDARG.', (rig) =>
    refusedRecord(rig, { subFactor: ANY_FINGER }),
  ),
  should('storage.add-record.empty', 'An empty template gives E_INVALIDARG.', (rig) =>
    refusedRecord(rig, { templateBlob: NO_BYTES }),
  ),
  must('storage.delete-record.one', 'DeleteRecord deletes that record and no other.', (rig) => {
    const { storage } = stocked(rig);
    returns(storage.deleteRecord(ALICE_OTHER), S_OK);
    expectStored(storage, ALICE, BOB, CAROL);
  }),
  must('storage.delete-record.any-finger', "Finger 0xFF deletes all of one identity's records.", (rig) => {
    const { storage } = stocked(rig);
    returns(storage.deleteRecord({ ...ALICE, subFactor: ANY_FINGER }), S_OK);
    expectStored(storage, BOB, CAROL);
  }),
  must('storage.delete-record.all', 'A wildcard identity with finger 0xFF deletes every record.', (rig) => {
    const { storage } = stocked(rig);
    returns(storage.deleteRecord(EVERYONE), S_OK);
    expectStored(storage);
  }),
  must('storage.delete-record.missing', 'Deleting what is not there gives NO_SUCH_RECORD.', (rig) =>
    returns(
      (rig.onChip ? rig.start() : stocked(rig)).storage.deleteRecord(NOBODY),
      HR.WINBIO_E_DATABASE_NO_SUCH_RECORD,
    ),
  ),
  should('storage.delete-record.bad-subject', 'Finger 0, or a wildcard without its value, deletes nothing.', (rig) => {
    const { storage } = stocked(rig);
    returns(storage.deleteRecord({ ...ALICE, subFactor: NO_FINGER }), E_INVALIDARG);
    returns(storage.deleteRecord({ ...EVERYONE, identity: { ...WILDCARD, value: new Uint8Array(4) } }), E_INVALIDARG);
    expectStored(storage, ...STOCK);
  }),
];

const RECORD_FUNCTIONS = {
  addRecord: [],
  deleteRecord: [],
  queryBySubject: [],
  queryByContent: [],
  getRecordCount: [NO_RESULTS],
  firstRecord: [NO_RESULTS],
  nextRecord: [NO_RESULTS],
  getCurrentRecord: [NO_RESULTS],
};

export const storageChecks: Check[] = [
  ...databaseChecks,
  ...recordChecks,
  ...stateChecks(
    'storage',
    { name: 'no-context', words: 'before Attach', enter: (rig) => rig.attach('storage') },
    {
      clearContext: [],
      createDatabase: [],
      openDatabase: [],
      eraseDatabase: [CANT_FIND],
      getDataFormat: [],
      getDatabaseSize: [],
      ...RECORD_FUNCTIONS,
    },
  ),
  ...stateChecks('storage', { name: 'no-database', words: 'with no database open', enter: unopened }, RECORD_FUNCTIONS),
];
