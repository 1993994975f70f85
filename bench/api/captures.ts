import { Captures } from '../../database/captures.ts';
import { Connection } from '../../database/connection.ts';

/** The history is in the database file, so it is there even when the unit has stopped. */
export async function withCaptures<T>(db: string, work: (captures: Captures) => T): Promise<Awaited<T>> {
  const connection = new Connection(db);
  try {
    return await work(new Captures(connection));
  } finally {
    connection.close();
  }
}
