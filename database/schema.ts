/** Step n takes a database from version n to n + 1. A released step never changes. */
export const MIGRATIONS: readonly string[] = [
  `
  -- One row for each database of the framework's. Each engine has its own, so their templates never mix.
  CREATE TABLE stores (
    id TEXT PRIMARY KEY,
    factor INTEGER NOT NULL,
    format TEXT NOT NULL,
    index_length INTEGER NOT NULL,
    -- Counts the changes to its records, so that a unit can tell when another process made one.
    revision INTEGER NOT NULL DEFAULT 0
  ) STRICT;

  CREATE TABLE records (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    store TEXT NOT NULL REFERENCES stores ON DELETE CASCADE,
    identity_type INTEGER NOT NULL,
    identity BLOB NOT NULL,
    sub_factor INTEGER NOT NULL,
    index_vector TEXT NOT NULL,
    payload BLOB NOT NULL,
    template BLOB NOT NULL,
    UNIQUE (store, identity_type, identity, sub_factor)
  ) STRICT;

  CREATE TRIGGER record_added AFTER INSERT ON records
    BEGIN UPDATE stores SET revision = revision + 1 WHERE id = NEW.store; END;
  CREATE TRIGGER record_deleted AFTER DELETE ON records
    BEGIN UPDATE stores SET revision = revision + 1 WHERE id = OLD.store; END;

  -- What the user typed for an identity.
  CREATE TABLE names (identity TEXT PRIMARY KEY, name TEXT NOT NULL) STRICT;

  CREATE TABLE captures (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    time TEXT NOT NULL,
    sensor TEXT NOT NULL,
    purpose TEXT NOT NULL,
    identity TEXT,
    finger TEXT,
    quality INTEGER,
    result TEXT NOT NULL,
    reject_detail TEXT,
    score REAL,
    bir BLOB
  ) STRICT;

  CREATE TABLE settings (name TEXT PRIMARY KEY, value ANY NOT NULL) STRICT;
  `,
  `
  -- A secure sensor knows a template only by its enrollment id. This says whose it is, and that the bench enrolled it.
  CREATE TABLE secure_enrollments (
    id BLOB PRIMARY KEY,
    sensor TEXT NOT NULL,
    identity_type INTEGER NOT NULL,
    identity BLOB NOT NULL,
    sub_factor INTEGER NOT NULL
  ) STRICT;
  `,
];
