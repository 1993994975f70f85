import { closeSync, existsSync, openSync, rmSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import Database from 'better-sqlite3';
import { APPLICATION_ID } from '../system/files/spared.ts';
import { makeFolder, OWNER_ONLY } from '../system/files/write.ts';
import { Fault } from '../winbio/errors.ts';
import { HR } from '../winbio/hresult.ts';
import { databaseFault } from './faults.ts';
import { MIGRATIONS } from './schema.ts';

const LOCK_WAIT_MS = 20_000;
const OWNER_WRITE = 0o200;
const UNWRITABLE: unknown[] = [HR.WINBIO_E_DATABASE_WRITE_ERROR, HR.WINBIO_E_DATABASE_FULL];

/** An open database file, at the current version. Whatever goes wrong in it is thrown as a Fault. */
export class Connection {
  readonly path: string;
  #db: Database.Database;
  /** Why an older file could not be migrated. It is then read from a migrated copy in memory, and never written. */
  #unwritable?: Fault;
  readonly #statements = new Map<string, Database.Statement>();

  /** Creates the file if it is missing. */
  constructor(path: string, migrations: readonly string[] = MIGRATIONS) {
    // Resolved, so that SQLite takes no name for ":memory:" or a URI.
    this.path = resolve(path);
    this.#db = this.#guard(() => {
      if (!existsSync(this.path)) createPrivateFile(this.path);
      return new Database(this.path, { timeout: LOCK_WAIT_MS, readonly: !(statSync(this.path).mode & OWNER_WRITE) });
    });
    try {
      // The journal stays a rollback journal: a write-ahead log would keep deleted prints, and cannot be shared with Wine.
      this.#guard(() =>
        this.#db.exec('PRAGMA secure_delete = ON; PRAGMA foreign_keys = ON; PRAGMA synchronous = EXTRA'),
      );
      this.#bringUpToDate(migrations);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.#guard(() => this.#statement(sql).all(...values) as Row[]);
  }

  get<Row>(sql: string, ...values: unknown[]): Row | undefined {
    return this.#guard(() => this.#statement(sql).get(...values) as Row | undefined);
  }

  run(sql: string, ...values: unknown[]): Database.RunResult {
    if (this.#unwritable) throw this.#unwritable;
    return this.#guard(() => this.#statement(sql).run(...values));
  }

  /** Takes the write lock first, so that two processes queue and do not deadlock. */
  transaction<T>(work: () => T): T {
    return this.#guard(() => this.#db.transaction(work).immediate());
  }

  close(): void {
    this.#db.close();
  }

  #statement(sql: string): Database.Statement {
    const statement = this.#statements.get(sql) ?? this.#db.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  #guard<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw databaseFault(this.path, error);
    }
  }

  #bringUpToDate(migrations: readonly string[]): void {
    try {
      this.#guard(() => this.#migrate(migrations));
    } catch (error) {
      if (!(error instanceof Fault && UNWRITABLE.includes(error.hr))) throw error;
      const version = this.#version(migrations.length);
      if (version === 0) throw error;
      const copy = this.#guard(() => new Database(this.#db.serialize()).exec(migrations.slice(version).join('')));
      this.#db.close();
      this.#statements.clear();
      this.#db = copy;
      this.#unwritable = error;
    }
  }

  #migrate(migrations: readonly string[]): void {
    const found = this.#version(migrations.length);
    if (found === migrations.length) return;
    // SQLite would say so only after the backup.
    if (this.#db.readonly) throw Object.assign(new Error(), { code: 'SQLITE_READONLY' });
    this.transaction(() => {
      // Another process may have got here first.
      const version = this.#version(migrations.length);
      if (version > 0 && version < migrations.length) this.#backUp(`${this.path}.v${version}.backup`);
      for (const step of migrations.slice(version)) this.#db.exec(step);
      this.#db.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${migrations.length}`);
    });
  }

  /** Through a second connection, because SQLite cannot make a copy inside a transaction. */
  #backUp(path: string): void {
    rmSync(path, { force: true });
    createPrivateFile(path);
    const reader = new Database(this.path, { readonly: true });
    try {
      reader.prepare('VACUUM INTO ?').run(path);
    } catch (error) {
      rmSync(path, { force: true });
      throw error;
    } finally {
      reader.close();
    }
  }

  #version(newest: number): number {
    const [{ owner, version, tables }] = this.all<{ owner: number; version: number; tables: number }>(
      `SELECT application_id AS owner, user_version AS version, (SELECT count(*) FROM sqlite_schema) AS tables
       FROM pragma_application_id, pragma_user_version`,
    );
    if (owner !== APPLICATION_ID && (owner || version || tables))
      throw databaseFault(this.path, Object.assign(new Error(), { code: 'SQLITE_NOTADB' }));
    if (version <= newest) return version;
    throw new Fault(
      `The database ${this.path} is from a newer Ridgebench (format ${version}, where this one reads up to ${newest}). It was left as it is: update Ridgebench.`,
      HR.WINBIO_E_DATABASE_CANT_OPEN,
    );
  }
}

/** SQLite gives the journal the permissions of this file. */
function createPrivateFile(path: string): void {
  makeFolder(dirname(path));
  closeSync(openSync(path, 'a', OWNER_ONLY.file));
}
