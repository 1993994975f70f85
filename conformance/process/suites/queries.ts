// The storage adapter's queries, and the cursor on their results.

import { checked } from '../../../unit/process/checked.ts';
import type { Subject } from '../../../unit/process/workflows.ts';
import { capitalise, type StorageAdapter } from '../../../winbio/adapters.ts';
import { failed, HR } from '../../../winbio/hresult.ts';
import { NO_IDENTITY, WILDCARD } from '../../../winbio/identity.ts';
import { ANY_FINGER, NO_FINGER } from '../../../winbio/sub-factor.ts';
import { kebab } from '../../rule.ts';
import { type Check, must, should } from '../check.ts';
import { doubt, E_INVALIDARG, refuses, returns, S_OK, Skip, same, succeeds } from '../expect.ts';
import {
  ALICE_OTHER,
  type Database,
  expectContents,
  expectStored,
  found,
  labelOf,
  labelsOf,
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
import { UNKNOWN_CONTROL } from './adapter.ts';

const NO_RESULTS = HR.WINBIO_E_DATABASE_NO_RESULTS;
const BAD_INDEX = HR.WINBIO_E_DATABASE_BAD_INDEX_VECTOR;
const INDEX_LENGTH = 3;

function current(storage: StorageAdapter): string {
  const { recordContents } = returns(storage.getCurrentRecord(), S_OK);
  return recordContents ? labelOf(recordContents) : 'none';
}

/** With an index vector, if the adapter takes one. */
function indexed(rig: Rig): Database {
  const { indexElementCount } = rig.attach('storage').engine.queryIndexVectorSize();
  rig.stop();
  return stocked(rig, indexElementCount || INDEX_LENGTH);
}

const subjectQuery = (name: string, rule: string, query: Subject, ...expected: Subject[]): Check =>
  must(`storage.query-by-subject.${name}`, rule, async (rig) => {
    const { storage } = stocked(rig);
    const records = await succeeds('a result set', () => found(storage, returns(storage.queryBySubject(query), S_OK)));
    same('the records found', records, labelsOf(...expected));
  });

function expectContentQuery({ storage, indexLength }: Database): void {
  const { indexVector } = recordOf(ALICE, indexLength);
  const query = (subFactor: number): string[] =>
    found(storage, returns(storage.queryByContent({ subFactor, indexVector }), S_OK));
  same('the records for any finger', query(ANY_FINGER), labelsOf(...STOCK));
  same(`the records for finger ${BOB.subFactor}`, query(BOB.subFactor), labelsOf(ALICE_OTHER, BOB));
}

export const queryChecks: Check[] = [
  subjectQuery('exact', 'An identity and a finger find their one record.', ALICE, ALICE),
  subjectQuery('guid', 'A GUID finds its record, as a SID does.', CAROL, CAROL),
  subjectQuery(
    'any-finger',
    "Finger 0xFF finds all of an identity's.",
    { ...EVERYONE, identity: ALICE.identity },
    ALICE,
    ALICE_OTHER,
  ),
  subjectQuery(
    'wildcard',
    "A wildcard finds everyone's for one finger.",
    { ...ALICE, identity: WILDCARD },
    ALICE,
    CAROL,
  ),
  subjectQuery('all', 'A wildcard with finger 0xFF finds every record.', EVERYONE, ...STOCK),
  must('storage.query-by-subject.nothing', 'A query that finds nothing leaves no record to read.', (rig) => {
    const storage = queried(rig);
    // One part of the page has NO_RESULTS, and another has success with an empty set.
    const { hr } = returns(storage.queryBySubject(NOBODY), NO_RESULTS, [S_OK]);
    if (hr === S_OK) refuses(storage.getCurrentRecord());
    else if (!failed(storage.getCurrentRecord().hr)) doubt('no current record', 'a record of the query before');
  }),
  must('storage.query-by-subject.replaces', 'A query replaces the result set.', (rig) => {
    const storage = queried(rig);
    storage.queryBySubject(BOB);
    same('RecordCount', storage.getRecordCount().recordCount, 1);
  }),
  must('storage.query-by-subject.rewinds', 'A query puts the cursor on the first record.', (rig) => {
    const storage = queried(rig);
    expectRewinds(storage, () => storage.queryBySubject(EVERYONE));
  }),
  should('storage.query-by-subject.bad-subject', 'Finger 0, or an identity of no type, gives E_INVALIDARG.', (rig) => {
    const { storage } = rig.onChip ? rig.start() : stocked(rig);
    returns(storage.queryBySubject({ ...ALICE, identity: NO_IDENTITY }), E_INVALIDARG);
    returns(storage.queryBySubject({ ...ALICE, subFactor: NO_FINGER }), E_INVALIDARG);
  }),
  must('storage.query-by-content.no-index', 'In a database without an index, only the finger filters.', (rig) =>
    expectContentQuery(stocked(rig, 0)),
  ),
  should('storage.query-by-content.null-vector', 'In a database without an index, the vector may be NULL.', (rig) => {
    stocked(rig, 0);
    returns(rig.probe('storage', 'queryByContent', { subFactor: ANY_FINGER, indexVector: [] }).outcome, S_OK);
  }),
  must('storage.query-by-content.index', 'An index vector finds the records that were stored with it.', (rig) =>
    expectContentQuery(indexed(rig)),
  ),
  must(
    'storage.query-by-content.index-length',
    'An index vector of the wrong length gives BAD_INDEX_VECTOR.',
    (rig) => {
      const { storage, indexLength } = stocked(rig);
      const { indexVector } = recordOf(ALICE, indexLength + 1);
      returns(storage.queryByContent({ subFactor: ANY_FINGER, indexVector }), BAD_INDEX);
    },
  ),
  must('storage.query-by-content.nothing', 'A finger that nobody has enrolled finds nothing.', (rig) => {
    const { storage, indexLength } = stocked(rig);
    const query = storage.queryByContent({ ...NOBODY, indexVector: recordOf(ALICE, indexLength).indexVector });
    same('the records found', found(storage, returns(query, NO_RESULTS, [S_OK])), []);
  }),
  must('storage.query-by-content.rewinds', 'A query puts the cursor on the first record.', (rig) => {
    const { storage, indexLength } = stocked(rig);
    const query = () => storage.queryByContent({ ...EVERYONE, indexVector: recordOf(ALICE, indexLength).indexVector });
    checked('StorageAdapterQueryByContent', query());
    expectRewinds(storage, query);
  }),
];

function expectRewinds(storage: StorageAdapter, rewind: () => { hr: number }): void {
  storage.firstRecord();
  const first = current(storage);
  storage.nextRecord();
  returns(rewind(), S_OK);
  same('the current record', current(storage), first);
}

export const cursorChecks: Check[] = [
  must('storage.get-record-count.counts', 'GetRecordCount gives the size of the result set.', (rig) => {
    const storage = queried(rig);
    same('RecordCount', returns(storage.getRecordCount(), S_OK).recordCount, STOCK.length);
    storage.queryBySubject({ ...ALICE, subFactor: ANY_FINGER });
    same('RecordCount', returns(storage.getRecordCount(), S_OK).recordCount, 2);
  }),
  must('storage.first-record.rewinds', 'FirstRecord rewinds the cursor.', (rig) => {
    const storage = queried(rig);
    expectRewinds(storage, () => storage.firstRecord());
  }),
  must('storage.next-record.advances', 'NextRecord visits each record once.', (rig) => {
    const storage = queried(rig);
    const visited = STOCK.map(
      (_, i) => returns(i ? storage.nextRecord() : storage.firstRecord(), S_OK) && current(storage),
    );
    same('the records visited', visited.sort(), labelsOf(...STOCK));
  }),
  must('storage.next-record.last', 'On the last record, NextRecord gives NO_MORE_RECORDS.', (rig) => {
    const storage = queried(rig);
    for (const _ of STOCK.slice(1)) storage.nextRecord();
    returns(storage.nextRecord(), HR.WINBIO_E_DATABASE_NO_MORE_RECORDS);
  }),
  must('storage.get-current-record.stays', 'GetCurrentRecord leaves the cursor where it is.', (rig) => {
    const storage = queried(rig);
    const first = current(storage);
    same('the record at the second call', current(storage), first);
  }),
  must('storage.get-current-record.lifetime', "A record's pointers last until the next database operation.", (rig) => {
    const { storage, indexLength } = indexedIfPossible(rig);
    checked('StorageAdapterQueryBySubject', storage.queryBySubject(ALICE));
    const { outcome, reread } = rig.probe('storage', 'getCurrentRecord');
    returns(outcome, S_OK);
    rig.pipeline.sensor.queryStatus();
    rig.pipeline.engine.queryPreferredFormat();
    storage.controlUnit(UNKNOWN_CONTROL);
    expectContents(reread().recordContents, recordOf(ALICE, indexLength));
  }),
  must('storage.clear-context.drops-results', 'ClearContext drops the result set, and keeps the records.', (rig) => {
    const storage = queried(rig);
    returns(storage.clearContext(), S_OK);
    refuses(storage.getCurrentRecord());
    expectStored(storage, ...STOCK);
  }),
  ...(['getRecordCount', 'firstRecord', 'nextRecord', 'getCurrentRecord'] as const).map((slot) =>
    must(
      `storage.${kebab(slot)}.no-results`,
      `With an empty result set, ${capitalise(slot)} gives NO_RESULTS.`,
      (rig) => {
        const { storage } = withDatabase(rig);
        storage.queryBySubject(EVERYONE);
        returns(storage[slot](), NO_RESULTS, slot === 'nextRecord' ? [HR.WINBIO_E_DATABASE_NO_MORE_RECORDS] : []);
      },
    ),
  ),
];

function indexedIfPossible(rig: Rig): Database {
  try {
    return indexed(rig);
  } catch (error) {
    if (!(error instanceof Skip)) throw error;
    rig.stop();
    return stocked(rig);
  }
}
