// Made-up records, and the databases that the storage checks keep them in.

import { checked } from '../../unit/process/checked.ts';
import type { Subject } from '../../unit/process/workflows.ts';
import type { StorageAdapter } from '../../winbio/adapters.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { TYPE_FINGERPRINT } from '../../winbio/constants.ts';
import { failed, hresultName } from '../../winbio/hresult.ts';
import { formatIdentity } from '../../winbio/identity.ts';
import { recordsOf } from '../../winbio/result-set.ts';
import type { Outcome, StorageRecord } from '../../winbio/slot.ts';
import { storesOnChip } from './allowances.ts';
import { returns, S_OK, same, skipUnless } from './expect.ts';
import type { Rig } from './rig.ts';
import { EVERYONE, needsEmptyDatabase } from './steps.ts';
import { ALICE, BOB, CAROL, PAYLOAD } from './subjects.ts';

export const FORMAT = '0381f0a7-19a7-4d94-8c2e-5249444745b0';
export const ALICE_OTHER: Subject = { ...ALICE, subFactor: BOB.subFactor };
export const NOBODY: Subject = { ...BOB, subFactor: 9 };
/** Two fingers of one identity, two identities for each finger, and both kinds of identity. */
export const STOCK = [ALICE, ALICE_OTHER, BOB, CAROL];

export const labelOf = ({ identity, subFactor }: Subject): string => `${formatIdentity(identity)}/${subFactor}`;

/** The template differs with the subject. Every record has the same index vector, so one query can find them all. */
export const recordOf = ({ identity, subFactor }: Subject, indexLength = 0): StorageRecord => ({
  identity,
  subFactor,
  indexVector: Array.from({ length: indexLength }, (_, i) => 0x1001 + i),
  templateBlob: new TextEncoder().encode(`${labelOf({ identity, subFactor })}\0`.repeat(9)),
  payloadBlob: subFactor === ALICE.subFactor ? PAYLOAD : NO_BYTES,
});

export interface Database {
  storage: StorageAdapter;
  indexLength: number;
}

export const createDatabase = (rig: Rig, indexElementCount: number, path = rig.database): Outcome =>
  rig.pipeline.storage.createDatabase({
    ...path,
    factor: TYPE_FINGERPRINT,
    format: FORMAT,
    indexElementCount,
    initialSize: 32,
  });

/** An empty, open database that the engine has not seen. Its index is as long as the engine's, unless a length is given. */
export function withDatabase(rig: Rig, wanted?: number): Database {
  const { engine, storage } = rig.onChip ? rig.start() : rig.attach();
  const { indexElementCount: usual = 0 } = engine.queryIndexVectorSize();
  const indexLength = wanted ?? usual;
  if (!rig.onChip) {
    const created = createDatabase(rig, indexLength);
    const refusal = `The adapter makes no database with an index of ${indexLength}: ${hresultName(created.hr)}.`;
    skipUnless(indexLength === usual || !failed(created.hr), refusal);
    // The service opens first, so an adapter that makes its database in OpenDatabase works on Windows.
    if (failed(created.hr) && failed(storage.openDatabase(rig.database).hr))
      checked('StorageAdapterCreateDatabase', created);
    storage.pipelineInit();
    storage.activate();
  }
  skipUnless(indexLength === usual || !rig.onChip, "A chip's database has the index that it has.");
  needsEmptyDatabase(rig);
  return { storage, indexLength };
}

/** A database that holds the STOCK. */
export function stocked(rig: Rig, wanted?: number): Database {
  const database = withDatabase(rig, wanted);
  for (const subject of STOCK) {
    const added = database.storage.addRecord({ recordContents: recordOf(subject, database.indexLength) });
    skipUnless(!storesOnChip(rig) || !failed(added.hr), 'The chip takes no made-up record.');
    checked('StorageAdapterAddRecord', added);
  }
  return database;
}

/** Whose records a query found. They are sorted, because no order is promised. */
export const found = (storage: StorageAdapter, query: Outcome): string[] =>
  Array.from(recordsOf(storage, query), labelOf).sort();

export const labelsOf = (...subjects: Subject[]): string[] => subjects.map(labelOf).sort();

export function expectStored(storage: StorageAdapter, ...subjects: Subject[]): void {
  same('the records', found(storage, storage.queryBySubject(EVERYONE)), labelsOf(...subjects));
}

export function expectRecord(storage: StorageAdapter, record: StorageRecord): void {
  returns(storage.queryBySubject(record), S_OK);
  storage.firstRecord();
  expectContents(returns(storage.getCurrentRecord(), S_OK).recordContents, record);
}

export function expectContents(actual: StorageRecord | undefined, expected: StorageRecord): void {
  for (const [field, value] of Object.entries(expected)) same(field, actual?.[field as keyof StorageRecord], value);
}

/** With all four records in the result set. */
export function queried(rig: Rig): StorageAdapter {
  const { storage } = stocked(rig);
  checked('StorageAdapterQueryBySubject', storage.queryBySubject(EVERYONE));
  return storage;
}

/** A chip need not keep the position. */
export function expectSubject(rig: Rig, { identity, subFactor }: Partial<Subject>, expected: Subject): void {
  same('Identity', identity && formatIdentity(identity), formatIdentity(expected.identity));
  if (!rig.onChip) same('SubFactor', subFactor, expected.subFactor);
}
