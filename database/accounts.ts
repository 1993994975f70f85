import { createHash } from 'node:crypto';
import { concatBytes } from '../winbio/bytes.ts';
import { InputError } from '../winbio/errors.ts';
import { formatIdentity, type Identity, IdentityType, parseIdentity } from '../winbio/identity.ts';
import type { Connection } from './connection.ts';

const MAX_NAME_LENGTH = 256;

/** S-1-5-21 with five sub-authorities: the form of a local Windows account's SID. */
const ACCOUNT_PREFIX = [1, 5, 0, 0, 0, 0, 0, 5, 21, 0, 0, 0];

const tidy = (who: string): string => who.trim().normalize();

/** A GUID or a SID is itself. A name stands for a SID made from it, as an account's does, so it works in a secure identify too. */
export function identityOf(who: string): Identity {
  const name = tidy(who);
  if (!name || name.length > MAX_NAME_LENGTH)
    throw new InputError(`An identity is a GUID, a SID, or a name of 1 to ${MAX_NAME_LENGTH} characters.`);
  const digest = createHash('sha256').update(name).digest();
  return parseIdentity(name) ?? { type: IdentityType.SID, value: concatBytes(ACCOUNT_PREFIX, digest.subarray(0, 16)) };
}

/** The way back from an identity to what the user typed. */
export class Accounts {
  readonly #db: Connection;

  constructor(db: Connection) {
    this.#db = db;
  }

  remember(who: string): void {
    this.#db.run('INSERT OR REPLACE INTO names VALUES (?, ?)', formatIdentity(identityOf(who)), tidy(who));
  }

  /** The name stays while any engine's template in this file, or any secure enrollment, has that identity. */
  forget(identity: Identity): void {
    this.#db.run(
      `DELETE FROM names WHERE identity = ? AND (?, ?) NOT IN (
         SELECT identity_type, identity FROM records UNION ALL SELECT identity_type, identity FROM secure_enrollments)`,
      formatIdentity(identity),
      identity.type,
      identity.value,
    );
  }

  /** By the identities as they are written. */
  names(): Map<string, string> {
    const rows = this.#db.all<{ identity: string; name: string }>('SELECT identity, name FROM names');
    return new Map(rows.map(({ identity, name }) => [identity, name]));
  }

  nameOf(identity: Identity): string | undefined {
    return this.#db.get<{ name: string }>('SELECT name FROM names WHERE identity = ?', formatIdentity(identity))?.name;
  }
}
