// A unit sees its own engine's templates only. These let a user list and delete the rest without loading each engine.
import type { Guid } from '../winbio/guid.ts';
import type { Identity } from '../winbio/identity.ts';
import { ANY_FINGER } from '../winbio/sub-factor.ts';
import type { Connection } from './connection.ts';

interface Row extends Identity {
  engine: Guid;
  subFactor: number;
  size: number;
}

export const templatesOfOtherEngines = (db: Connection, own: Guid): Row[] =>
  db.all(
    `SELECT store AS engine, identity_type AS type, identity AS value, sub_factor AS subFactor, length(template) AS size
     FROM records WHERE store IN (SELECT id FROM stores WHERE id != ?) ORDER BY id`,
    own,
  );

/** Gives the number that were deleted. */
export const deleteFromOtherEngines = (
  db: Connection,
  own: Guid,
  { type, value }: Identity,
  subFactor: number,
): number =>
  db.run(
    `DELETE FROM records WHERE store != ? AND identity_type = ? AND identity = ? AND ? IN (sub_factor, ${ANY_FINGER})`,
    own,
    type,
    value,
    subFactor,
  ).changes;
