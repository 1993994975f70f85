import type { StorageAdapter } from './adapters.ts';
import { Fault } from './errors.ts';
import { failed, HR, hresultMeaning } from './hresult.ts';
import type { Outcome, StorageRecord } from './slot.ts';

/**
 * The records that a query found. "No results" is an empty set, whether the storage adapter reports it from the query
 * or from the cursor. Any other failure is thrown.
 */
export function* recordsOf(storage: StorageAdapter, query: Outcome): Generator<StorageRecord> {
  const found = ({ hr, cause }: Outcome): boolean => {
    if (hr === HR.WINBIO_E_DATABASE_NO_RESULTS || hr === HR.WINBIO_E_DATABASE_NO_MORE_RECORDS) return false;
    if (failed(hr))
      throw new Fault(cause ?? `The storage adapter could not list its records. ${hresultMeaning(hr)}`, hr);
    return true;
  };
  if (!found(query)) return;
  const counted = storage.getRecordCount();
  // The count also bounds the walk, in case the cursor never ends.
  for (let i = 0; found(counted) && i < (counted.recordCount ?? 0); i++) {
    if (!found(i === 0 ? storage.firstRecord() : storage.nextRecord())) return;
    const current = storage.getCurrentRecord();
    // Another process may have deleted it since the query.
    if (current.hr !== HR.WINBIO_E_DATABASE_NO_SUCH_RECORD && found(current) && current.recordContents)
      yield current.recordContents;
  }
}
