import { existsSync } from 'node:fs';
import type { Args, Returned, StorageAdapter } from '../winbio/adapters.ts';
import { BAD_STATE, BaseAdapter, INVALID_ARGUMENT, OK, reportingFaults } from '../winbio/base-adapter.ts';
import { TYPE_FINGERPRINT } from '../winbio/constants.ts';
import type { Guid } from '../winbio/guid.ts';
import { HR } from '../winbio/hresult.ts';
import { type Identity, isSubject, sameIdentity, WILDCARD } from '../winbio/identity.ts';
import { EXTENDED_STORAGE_INFO } from '../winbio/layouts.ts';
import type { Outcome } from '../winbio/slot.ts';
import { ANY_FINGER, isOneFinger, NO_FINGER } from '../winbio/sub-factor.ts';
import { Connection } from './connection.ts';

type In<F extends keyof StorageAdapter> = Args<StorageAdapter[F]>;
type Out<F extends keyof StorageAdapter> = Returned<StorageAdapter[F]>;
type Filter = [where: string, ...values: unknown[]];

interface Store {
  db: Connection;
  id: Guid;
  format: Guid;
  indexLength: number;
}

interface RecordRow {
  type: number;
  value: Buffer;
  subFactor: number;
  indexVector: string;
  template: Buffer;
  payload: Buffer;
}

/** SQLite has no fixed number of slots, so GetDatabaseSize counts down from the most that a signed 32-bit caller can hold. */
const CAPACITY = 2 ** 31 - 1;
const NO_RESULTS: Outcome = { hr: HR.WINBIO_E_DATABASE_NO_RESULTS };
const NO_SUCH_RECORD: Outcome = { hr: HR.WINBIO_E_DATABASE_NO_SUCH_RECORD };
const BAD_INDEX_VECTOR: Outcome = { hr: HR.WINBIO_E_DATABASE_BAD_INDEX_VECTOR };
const CANT_FIND: Outcome = { hr: HR.WINBIO_E_DATABASE_CANT_FIND };

/** The storage adapter on SQLite. One file holds any number of the framework's databases, each under its id. */
export class SqliteStorage extends BaseAdapter implements StorageAdapter {
  #store?: Store;
  /** The result set, as row ids. */
  #results: number[] = [];
  #cursor = 0;
  #ownChanges = 0;

  /** Changes whenever another process adds or deletes a record of the open database. Not part of the contract. */
  get revision(): number | undefined {
    const row = this.#store?.db.get<{ revision: number }>('SELECT revision FROM stores WHERE id = ?', this.#store.id);
    return row && row.revision - this.#ownChanges;
  }

  /** Every record's subject and size, without reading a template. Not part of the contract. */
  listing(): { identity: Identity; subFactor: number; size: number }[] | undefined {
    const sql = `SELECT identity_type AS type, identity AS value, sub_factor AS subFactor, length(template) AS size
      FROM records WHERE +store = ? ORDER BY id`;
    const rows = this.#store?.db.all<Identity & { subFactor: number; size: number }>(sql, this.#store.id);
    return rows?.map(({ type, value, subFactor, size }) => ({ identity: { type, value }, subFactor, size }));
  }

  protected override release(): void {
    this.#store?.db.close();
    this.#store = undefined;
    this.#results = [];
  }

  clearContext(): Outcome {
    this.#results = [];
    return this.attached ? OK : BAD_STATE;
  }

  /** Every query reads the file, so there is nothing to forget. */
  notifyDatabaseChange(): Outcome {
    return this.#store ? OK : BAD_STATE;
  }

  createDatabase({ databaseId, factor, format, filePath, indexElementCount }: In<'createDatabase'>): Outcome {
    return this.#open(filePath, databaseId, (db) => {
      const sql = 'INSERT INTO stores (id, factor, format, index_length) VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING';
      return db.run(sql, databaseId, factor, format, indexElementCount).changes
        ? OK
        : { hr: HR.WINBIO_E_DATABASE_ALREADY_EXISTS };
    });
  }

  openDatabase({ databaseId, filePath }: In<'openDatabase'>): Outcome {
    return this.attached && !this.#store && !existsSync(filePath)
      ? CANT_FIND
      : this.#open(filePath, databaseId, () => OK);
  }

  closeDatabase(): Outcome {
    if (!this.#store) return BAD_STATE;
    this.release();
    return OK;
  }

  eraseDatabase({ databaseId, filePath }: In<'eraseDatabase'>): Outcome {
    if (!this.attached) return BAD_STATE;
    if (!existsSync(filePath)) return CANT_FIND;
    return reportingFaults(() => {
      const db = new Connection(filePath);
      try {
        if (!db.run('DELETE FROM stores WHERE id = ?', databaseId).changes) return CANT_FIND;
        if (this.#store?.id === databaseId && this.#store.db.path === db.path) this.release();
        return OK;
      } finally {
        db.close();
      }
    });
  }

  getDataFormat(): Out<'getDataFormat'> {
    return this.#withStore(({ format }) => ({ hr: HR.S_OK, format, version: { majorVersion: 1, minorVersion: 0 } }));
  }

  getDatabaseSize(): Out<'getDatabaseSize'> {
    return this.#withStore(({ db, id }) => {
      const [{ count }] = db.all<{ count: number }>('SELECT count(*) AS count FROM records WHERE store = ?', id);
      return { hr: HR.S_OK, availableRecordCount: CAPACITY - count, totalRecordCount: count };
    });
  }

  addRecord({
    recordContents: { identity, subFactor, indexVector, templateBlob, payloadBlob },
  }: In<'addRecord'>): Outcome {
    return this.#withStore(({ db, id, indexLength }) => {
      if (!isSubject(identity) || !isOneFinger(subFactor) || templateBlob.length === 0) return INVALID_ARGUMENT;
      if (indexVector.length !== indexLength) return BAD_INDEX_VECTOR;
      const { changes } = db.run(
        'INSERT INTO records VALUES (NULL, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING',
        id,
        identity.type,
        identity.value,
        subFactor,
        JSON.stringify(indexVector),
        payloadBlob,
        templateBlob,
      );
      this.#ownChanges += changes;
      return changes ? OK : { hr: HR.WINBIO_E_DUPLICATE_ENROLLMENT };
    });
  }

  deleteRecord(subject: In<'deleteRecord'>): Outcome {
    return this.#withStore(({ db, id }) => {
      const [where, ...values] = subjectFilter(subject) ?? [];
      if (!where) return INVALID_ARGUMENT;
      const { changes } = db.run(`DELETE FROM records WHERE store = ? AND ${where}`, id, ...values);
      this.#ownChanges += changes;
      return changes ? OK : NO_SUCH_RECORD;
    });
  }

  queryBySubject(subject: In<'queryBySubject'>): Outcome {
    return this.#withStore((store) => this.#query(store, subjectFilter(subject)));
  }

  /** A record is found when its index vector equals the one given. */
  queryByContent({ subFactor, indexVector }: In<'queryByContent'>): Outcome {
    return this.#withStore((store) => {
      if (subFactor === NO_FINGER) return INVALID_ARGUMENT;
      if (indexVector.length !== store.indexLength) return BAD_INDEX_VECTOR;
      return this.#query(store, [`${FINGER_FILTER} AND index_vector = ?`, subFactor, JSON.stringify(indexVector)]);
    });
  }

  getRecordCount(): Out<'getRecordCount'> {
    return this.#withResults(() => ({ hr: HR.S_OK, recordCount: this.#results.length }));
  }

  firstRecord(): Outcome {
    return this.#withResults(() => {
      this.#cursor = 0;
      return OK;
    });
  }

  nextRecord(): Outcome {
    return this.#withResults(() => {
      if (this.#cursor + 1 === this.#results.length) return { hr: HR.WINBIO_E_DATABASE_NO_MORE_RECORDS };
      this.#cursor++;
      return OK;
    });
  }

  getCurrentRecord(): Out<'getCurrentRecord'> {
    return this.#withResults(({ db }) => {
      const row = db.get<RecordRow>(
        `SELECT identity_type AS type, identity AS value, sub_factor AS subFactor, index_vector AS indexVector, template, payload
         FROM records WHERE id = ?`,
        this.#results[this.#cursor],
      );
      // It was deleted after the query.
      if (!row) return NO_SUCH_RECORD;
      const [value, templateBlob, payloadBlob] = [row.value, row.template, row.payload].map(
        (blob) => new Uint8Array(blob.buffer, blob.byteOffset, blob.length),
      );
      const indexVector: number[] = JSON.parse(row.indexVector);
      return {
        hr: HR.S_OK,
        recordContents: {
          identity: { type: row.type, value },
          subFactor: row.subFactor,
          indexVector,
          templateBlob,
          payloadBlob,
        },
      };
    });
  }

  queryExtendedInfo({ storageInfoSize }: In<'queryExtendedInfo'>): Out<'queryExtendedInfo'> {
    if (storageInfoSize < EXTENDED_STORAGE_INFO.size) return INVALID_ARGUMENT;
    return { hr: HR.S_OK, storageInfo: { genericStorageCapabilities: 0, factor: TYPE_FINGERPRINT, capabilities: 0 } };
  }

  #open(path: string, id: Guid, prepare: (db: Connection) => Outcome): Outcome {
    if (!this.attached || this.#store) return BAD_STATE;
    return reportingFaults(() => {
      const db = new Connection(path);
      try {
        const prepared = prepare(db);
        if (prepared !== OK) return prepared;
        const row = db.get<Omit<Store, 'db'>>(
          'SELECT id, format, index_length AS indexLength FROM stores WHERE id = ?',
          id,
        );
        this.#store = row && { db, ...row };
        return row ? OK : CANT_FIND;
      } finally {
        if (!this.#store) db.close();
      }
    });
  }

  #query({ db, id }: Store, filter: Filter | undefined): Outcome {
    if (!filter) return INVALID_ARGUMENT;
    const [where, ...values] = filter;
    this.#results = [];
    this.#cursor = 0;
    this.#results = db
      .all<{ id: number }>(`SELECT id FROM records WHERE store = ? AND ${where} ORDER BY id`, id, ...values)
      .map((row) => row.id);
    return this.#results.length ? OK : NO_RESULTS;
  }

  #withStore<R extends Outcome>(work: (store: Store) => R): R | Outcome {
    const store = this.#store;
    return store ? reportingFaults(() => work(store)) : BAD_STATE;
  }

  #withResults<R extends Outcome>(work: (store: Store) => R): R | Outcome {
    return this.#withStore((store) => (this.#results.length ? work(store) : NO_RESULTS));
  }
}

const FINGER_FILTER = `? IN (sub_factor, ${ANY_FINGER})`;

/** A wildcard identity and any finger each widen the filter. A subject that is not valid gives none. */
function subjectFilter({ identity, subFactor }: In<'queryBySubject'>): Filter | undefined {
  if (subFactor === NO_FINGER) return undefined;
  if (sameIdentity(identity, WILDCARD)) return [FINGER_FILTER, subFactor];
  return isSubject(identity)
    ? [`identity_type = ? AND identity = ? AND ${FINGER_FILTER}`, identity.type, identity.value, subFactor]
    : undefined;
}
