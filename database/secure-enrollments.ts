import type { Identity } from '../winbio/identity.ts';
import { ANY_FINGER } from '../winbio/sub-factor.ts';
import type { Connection } from './connection.ts';

interface Owner {
  identity: Identity;
  subFactor: number;
}

/** The ids that the bench enrolled on one secure sensor, each with its account and finger. */
export class SecureEnrollments {
  readonly #db: Connection;
  readonly #sensor: string;

  constructor(db: Connection, sensor: string) {
    this.#db = db;
    this.#sensor = sensor;
  }

  add(id: Uint8Array, { identity, subFactor }: Owner): void {
    const row = [id, this.#sensor, identity.type, identity.value, subFactor];
    this.#db.run('INSERT OR REPLACE INTO secure_enrollments VALUES (?, ?, ?, ?, ?)', ...row);
  }

  /** An id is unique, so it is known even if the sensor now goes by another name, as through another driver. */
  ownerOf(id: Uint8Array): Owner | undefined {
    const row = this.#db.get<Identity & { subFactor: number }>(
      'SELECT identity_type AS type, identity AS value, sub_factor AS subFactor FROM secure_enrollments WHERE id = ?',
      id,
    );
    return row && { identity: { type: row.type, value: new Uint8Array(row.value) }, subFactor: row.subFactor };
  }

  /** On any sensor. `isHere` says that it was enrolled on this one. */
  idsOf({ identity, subFactor }: Owner): { id: Uint8Array; isHere: boolean }[] {
    const rows = this.#db.all<{ id: Uint8Array; sensor: string }>(
      `SELECT id, sensor FROM secure_enrollments WHERE identity_type = ? AND identity = ? AND ? IN (sub_factor, ${ANY_FINGER})`,
      identity.type,
      identity.value,
      subFactor,
    );
    return rows.map(({ id, sensor }) => ({ id: new Uint8Array(id), isHere: sensor === this.#sensor }));
  }

  remove(id: Uint8Array): void {
    this.#db.run('DELETE FROM secure_enrollments WHERE id = ?', id);
  }

  removeAll(): void {
    this.#db.run('DELETE FROM secure_enrollments WHERE sensor = ?', this.#sensor);
  }
}
