import type { SecureEnrollments } from '../../../database/secure-enrollments.ts';
import type { Args, StorageAdapter } from '../../../winbio/adapters.ts';
import { OK } from '../../../winbio/base-adapter.ts';
import { failed, HR } from '../../../winbio/hresult.ts';
import { IdentityType, isSubject, secureId } from '../../../winbio/identity.ts';
import { recordsOf } from '../../../winbio/result-set.ts';
import type { Outcome, StorageRecord } from '../../../winbio/slot.ts';
import { ANY_FINGER } from '../../../winbio/sub-factor.ts';

type Subject = Args<StorageAdapter['queryBySubject']>;

const NO_RESULTS: Outcome = { hr: HR.WINBIO_E_DATABASE_NO_RESULTS };
const NO_SUCH_RECORD = HR.WINBIO_E_DATABASE_NO_SUCH_RECORD;

/** A secure sensor's storage as the workflows need it. A template that another system enrolled is reached only by its id. */
export function accountsStorage(storage: StorageAdapter, enrollments: SecureEnrollments): StorageAdapter {
  let results: StorageRecord[] = [];
  let cursor = 0;

  const owned = (record: StorageRecord): StorageRecord => ({
    ...record,
    ...enrollments.ownerOf(record.identity.value),
  });

  function moveTo(index: number): Outcome {
    if (index >= results.length) return index ? { hr: HR.WINBIO_E_DATABASE_NO_MORE_RECORDS } : NO_RESULTS;
    cursor = index;
    return OK;
  }

  /** The sensor is asked about each of an account's ids, because another system may have deleted it. */
  function query(subject: Subject): Outcome {
    const identities = isSubject(subject.identity)
      ? enrollments.idsOf(subject).map(({ id }) => secureId(id))
      : [subject.identity];
    results = [];
    for (const identity of identities) {
      const queried = storage.queryBySubject({ identity, subFactor: ANY_FINGER });
      if (queried.hr === HR.E_NOTIMPL) return queried;
      results.push(...Array.from(recordsOf(storage, queried), owned));
    }
    return moveTo(0);
  }

  function remove(subject: Subject): Outcome {
    if (subject.identity.type === IdentityType.WILDCARD) return storage.deleteRecord(subject);
    const isId = subject.identity.type === IdentityType.SECURE_ID;
    let outcome: Outcome = { hr: NO_SUCH_RECORD };
    for (const { id, isHere } of isId ? [{ id: subject.identity.value, isHere: true }] : enrollments.idsOf(subject)) {
      const deleted = storage.deleteRecord({ identity: secureId(id), subFactor: ANY_FINGER });
      if (failed(deleted.hr) && deleted.hr !== NO_SUCH_RECORD) return deleted;
      if (isHere || !failed(deleted.hr)) enrollments.remove(id);
      if (!failed(deleted.hr)) outcome = deleted;
    }
    return outcome;
  }

  return {
    ...storage,
    queryBySubject: query,
    deleteRecord: remove,
    getRecordCount: () => ({ ...OK, recordCount: results.length }),
    firstRecord: () => moveTo(0),
    nextRecord: () => moveTo(cursor + 1),
    getCurrentRecord: () => ({ ...OK, recordContents: results[cursor] }),
  };
}
