/** Bad usage or input: the user can put it right. The command line exits with 2. */
export class InputError extends Error {
  override name = 'InputError';
}

/** A broken device, adapter or database. The command line exits with 3. A rejected sample or "no match" is never a fault. */
export class Fault extends Error {
  override name = 'Fault';
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
