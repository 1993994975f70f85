import { z } from 'zod';
import { InputError } from '../../winbio/errors.ts';

/** A function that the window may call. Its argument is checked first, because the window is not trusted. */
export function method<Schema extends z.ZodType, Result>(
  schema: Schema,
  run: (args: z.output<Schema>) => Result,
): (args: z.input<Schema>) => Promise<Awaited<Result>> {
  return async (args): Promise<Awaited<Result>> => {
    const parsed = schema.safeParse(args);
    if (!parsed.success) throw new InputError(z.prettifyError(parsed.error));
    return await run(parsed.data);
  };
}

export const nothing = z.void();
export const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'Expected bytes');
export const path = z.string().min(1).max(4096);
