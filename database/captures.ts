import type { Connection } from './connection.ts';

/** One touch and what came of it. Codes and fingers are kept by name. */
export interface Capture {
  id: number;
  /** ISO 8601, in UTC. */
  time: string;
  sensor: string;
  purpose: 'capture' | 'enroll' | 'identify' | 'verify';
  identity?: string;
  finger?: string;
  quality?: number;
  result: string;
  rejectDetail?: string;
  score?: number;
  /** The BIR's length. 0 when the sensor gave none. */
  size: number;
}

export type NewCapture = Omit<Capture, 'id' | 'time' | 'size'>;

const DEFAULT_LIMIT = 10_000;

const COLUMNS = `id, time, sensor, purpose, identity, finger, quality, result, reject_detail AS rejectDetail, score,
  ifnull(length(bir), 0) AS size`;

const withoutNulls = (row: Capture): Capture =>
  Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)) as Capture;

/** The capture history. */
export class Captures {
  readonly #db: Connection;

  constructor(db: Connection) {
    this.#db = db;
  }

  /** How many of the newest captures are kept. With 0, none is. */
  get limit(): number {
    return (
      this.#db.get<{ value: number }>(`SELECT value FROM settings WHERE name = 'capture_limit'`)?.value ?? DEFAULT_LIMIT
    );
  }

  setLimit(limit: number): void {
    this.#db.transaction(() => {
      this.#db.run(`INSERT OR REPLACE INTO settings VALUES ('capture_limit', ?)`, limit);
      this.#trim();
    });
  }

  /** Gives nothing when the history is turned off. */
  add(capture: NewCapture, bir?: Uint8Array): Capture | undefined {
    if (this.limit === 0) return undefined;
    const { sensor, purpose, identity, finger, quality, result, rejectDetail, score } = capture;
    return this.#db.transaction(() => {
      const { lastInsertRowid } = this.#db.run(
        'INSERT INTO captures VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
        ...[new Date().toISOString(), sensor, purpose, identity, finger, quality, result, rejectDetail, score, bir].map(
          (value) => value ?? null,
        ),
      );
      this.#trim();
      return this.get(Number(lastInsertRowid));
    });
  }

  /** Oldest first. */
  list(): Capture[] {
    return this.#db.all<Capture>(`SELECT ${COLUMNS} FROM captures ORDER BY id`).map(withoutNulls);
  }

  get(id: number): Capture | undefined {
    return this.#db.all<Capture>(`SELECT ${COLUMNS} FROM captures WHERE id = ?`, id).map(withoutNulls)[0];
  }

  /** Exactly as the sensor adapter gave it. */
  bir(id: number): Uint8Array | undefined {
    const bir = this.#db.get<{ bir: Buffer | null }>('SELECT bir FROM captures WHERE id = ?', id)?.bir;
    return bir ? new Uint8Array(bir) : undefined;
  }

  /** Gives the number that were deleted. */
  delete(ids: number[]): number {
    return this.#db.run('DELETE FROM captures WHERE id IN (SELECT value FROM json_each(?))', JSON.stringify(ids))
      .changes;
  }

  #trim(): void {
    this.#db.run(
      'DELETE FROM captures WHERE id <= (SELECT id FROM captures ORDER BY id DESC LIMIT 1 OFFSET ?)',
      BigInt(this.limit),
    );
  }
}
